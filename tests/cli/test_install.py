"""An installed Moa works away from the build, and serves separate CMake projects."""

import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from builds import BUILD, cached, call
from conftest import EXECUTABLE, ROOT
from runs import BRIEF, datasets, read_csv

from moa import launcher


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that was then moved, to a path with a space."""
    folder = tmp_path_factory.mktemp("install")
    # With a component, the manifest of the user's own installation stays as it is.
    options = ("--prefix", folder / "first", "--component", "Unspecified")
    call(cached("CMAKE_COMMAND"), "--install", BUILD, *options)
    return (folder / "first").rename(folder / "moved here")


def build_example(prefix, name):
    shutil.copytree(prefix / "share/doc/moa/examples" / name, name)
    same = [f"-D{key}={cached(key)}" for key in ("CMAKE_CXX_COMPILER", "CMAKE_CXX_FLAGS")]
    cmake = (cached("CMAKE_COMMAND"), "-G", cached("CMAKE_GENERATOR"))
    call(*cmake, "-S", name, "-B", "built", f"-DCMAKE_PREFIX_PATH={prefix}", *same)
    call(cmake[0], "--build", "built")
    return Path("built").absolute()


def test_installed_program_runs_a_shipped_case_and_finds_its_python(moa, prefix):
    environment = moa.environment | {"MOA_PYTHON": sys.executable, "PYTHONPATH": ""}
    settings = [f"--set={key}={value}" for key, value in BRIEF.items()]
    call(prefix / "bin/moa", "compare", "fiducial", "--out", "run", *settings, env=environment)
    assert len(read_csv("run/pic.csv")["t_s"]) == 11
    refusal = call(prefix / "bin/moa", "report", "absent", code=2, env=environment)
    assert "not the directory of a run" in refusal.stderr
    assert (prefix / "share/moa/case.schema.json").read_text() == moa("schema").stdout
    assert {file.name for file in (prefix / "include/moa").iterdir()} <= {
        "closure.hpp",
        "closure2.hpp",
        "simulation.hpp",
    }


def test_installed_package_finds_its_library_without_the_executable_on_the_path(moa, prefix):
    program = (
        "import moa; print(moa.stability('fiducial', k=[0, 0, 2])['crossing']);"
        "print(moa.library.load()._name)"
    )
    environment = {"PYTHONPATH": str(prefix / "share/moa/python"), "PATH": ""}
    found = call(sys.executable, "-B", "-c", program, env=environment)
    assert found.stdout.splitlines() == ["True", str(prefix / "lib/moa/libmoa_python.so")]


def test_separate_project_defines_a_closure(moa, prefix):
    plugin = build_example(prefix, "closure") / "levermore.so"
    settings = ["--set=moment.scheme=invariant", "--set=moment.closure=levermore"]
    found = call(
        prefix / "bin/moa", "stability", "fiducial", "--along=z", f"--plugin={plugin}", *settings
    )
    assert "levermore" in found.stdout


def test_separate_project_drives_both_solvers(moa, prefix):
    if cached("MOA_LIBRARY").upper() in ("OFF", "FALSE", "NO", "0"):
        pytest.skip("this build has MOA_LIBRARY=OFF")
    driver = build_example(prefix, "driver") / "driver"
    settings = BRIEF | {"perturbation.amplitude": 0.1}
    moa("compare", "fiducial", "--out", "run", settings=settings)
    for method in ("moment", "pic"):
        words = [f"{key}={value}" for key, value in settings.items()]
        Path("driven.csv").write_text(call(driver, "fiducial", method, *words).stdout)
        driven = read_csv("driven.csv")
        assert np.allclose(driven["N_ee"], read_csv(f"run/{method}.csv")["N_ee"], rtol=1e-9)
        stored = datasets(f"run/{method}.h5", "data")
        last = max(int(name.split("/")[0]) for name in stored)
        for column, record, sign in (
            ("Nbar_ex_im", "Nbar_ex_im", 1),
            ("F_xe_z_im", "F_ex_im/z", -1),
        ):
            expected = sign * stored[f"{last}/meshes/{record}"].mean()
            assert driven[column][-1] == pytest.approx(expected, rel=1e-6)
    assert "flavors is 4" in call(driver, "fiducial", "pic", "flavors=4", code=2).stderr


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("com", "compare"),
        ("snapshot sc", "scan"),
        ("snapshot scan --dee", "--deepest"),
        ("run --quiet fid", "fiducial fiducial_3d"),
        ("run fiducial --method ", "moment pic theory box smooth overshoot maximal equilibrium"),
        ("run fiducial --out ", ""),
    ],
)
def test_shell_completes(moa, prefix, line, expected):
    script = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _moa "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}" """
    file = prefix / "share/bash-completion/completions/moa"
    found = call("bash", "-c", script, "bash", file, prefix / "bin/moa", *line.split(" "))
    assert found.stdout.strip() == expected


def test_missing_run_time_library_is_named_with_its_package(moa):
    assert launcher.missing_libraries(EXECUTABLE) == ""
    Path("moa").write_bytes(EXECUTABLE.read_bytes().replace(b"libfftw3.so.3\0", b"libfftw3.so.0\0"))
    os.chmod("moa", 0o700)
    message = launcher.missing_libraries(Path("moa").absolute())
    assert "libfftw3.so.0: `sudo apt install libfftw3-dev`" in message


def test_wheel_asks_for_the_requirements_of_the_checkout():
    wanted = ", ".join(
        f'"{line}"' for line in (ROOT / "python/requirements.txt").read_text().split()
    )
    assert f"dependencies = [{wanted}]" in (ROOT / "pyproject.toml").read_text()
