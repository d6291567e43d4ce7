"""The `moa` command of a wheel, which becomes the executable that the wheel holds."""

import os
import signal
import subprocess
import sys
from pathlib import Path

# By the start of a library's name, the Debian or Ubuntu package that brings it. The names of the
# packages with only the libraries change with each release, and these do not.
PACKAGES = {
    "libhdf5": "libhdf5-openmpi-dev",
    "libmpi": "libopenmpi-dev",
    "libfftw3_mpi": "libfftw3-mpi-dev",
    "libfftw3": "libfftw3-dev",
    "libfmt": "libfmt-dev",
    "libgomp": "libgomp1",
    "libomp": "libomp-dev",
    "libz.": "zlib1g",
}


def missing_libraries(executable: Path) -> str:
    """A message that names each library that the loader cannot find. Empty if it finds all."""
    listing = subprocess.run(
        [executable, "--version"],
        env=os.environ | {"LD_TRACE_LOADED_OBJECTS": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
        check=False,
    ).stdout
    names = dict.fromkeys(line.split()[0] for line in listing.splitlines() if "not found" in line)
    lines = []
    for name in names:
        package = next((one for start, one in PACKAGES.items() if name.startswith(start)), None)
        lines.append(f"  {name}" + (f": `sudo apt install {package}`" if package else ""))
    if not lines:
        return ""
    advice = "If this system has other versions of them, install Moa from its source instead."
    return "\n".join(["these system libraries are missing:", *lines, advice])


def main() -> None:
    executable = Path(__file__).parent / "bin/moa"
    if not executable.is_file():
        # An editable installation keeps it apart from the sources.
        from importlib.metadata import distribution

        executable = Path(str(distribution("moa").locate_file("moa/bin/moa")))
    if message := missing_libraries(executable):
        sys.exit(f"moa: {message}")
    if not os.environ.get("MOA_PYTHON"):
        os.environ["MOA_PYTHON"] = sys.executable
    # Python ignores this signal, and the executable would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(executable, ["moa", *sys.argv[1:]])
