"""What a step costs with each closure, over one with `flavor_traced`: a table of the manual.

OMP_NUM_THREADS sets the threads. The closures take turns, and each value is a median.
"""

import argparse
import os
import runpy
import statistics
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

from closure_scores import print_table
from measure import NO_OUTPUT, ROOT

sys.path.insert(0, str(ROOT / "python"))
import moa  # noqa: E402

CLOSURES = ("flavor_traced", "joint", "linearized", "two_ring", "cpp_copy", "numpy_copy")
DOUBLE = {"moment.precision": "double"}
SET_UPS: dict[str, dict[str, object]] = {
    "`high_order`, single precision": {},
    "`high_order`, double": {**DOUBLE},
    "`high_order`, single, three flavors": {"flavors": 3},
    "`invariant`, double": {**DOUBLE, "moment.scheme": "invariant"},
}


def load_copies(folder: Path) -> None:
    examples = ROOT / "examples/closure"
    flags = ["-std=c++17", "-O3", "-march=native", "-fno-math-errno", "-shared", "-fPIC"]
    files = [f"-I{ROOT / 'include'}", str(examples / "traced_copy.cpp"), f"-o{folder}/copy.so"]
    subprocess.run([os.environ.get("CXX", "c++"), *flags, *files], check=True)
    moa.load_plugin(folder / "copy.so")
    runpy.run_path(str(examples / "traced_copy.py"))


def step_s(closure: str, set_up: dict[str, object], folder: Path) -> float:
    settings = NO_OUTPUT | set_up | {"moment.closure": closure, "time.end_s": 2.4e-10}
    run = moa.run("fiducial_3d", method="moment", settings=settings, out=folder, overwrite=True)
    metrics = run["moment"].metrics
    return float(metrics["stepping_s"] / metrics["steps"])


def row_of(title: str, repeats: int, folder: Path) -> list[str]:
    set_up = SET_UPS[title]
    names = [name for name in CLOSURES if name != "joint" or "moment.scheme" not in set_up]
    rounds = [{name: step_s(name, set_up, folder) for name in names} for _ in range(repeats)]
    first = statistics.median(times[CLOSURES[0]] for times in rounds)
    ratios = {
        name: f"{statistics.median(times[name] / times[CLOSURES[0]] for times in rounds):.1f}"
        for name in names
    }
    return [title, f"{1e3 * first:.1f} ms", *(ratios.get(name, "") for name in CLOSURES[1:])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    warnings.simplefilter("ignore", moa.MoaWarning)
    with tempfile.TemporaryDirectory() as folder:
        load_copies(Path(folder))
        rows = [row_of(title, repeats, Path(folder, "run")) for title in SET_UPS]
    print_table([["Scheme", *(f"`{name}`" for name in CLOSURES)], *rows])


if __name__ == "__main__":
    main()
