"""The number of MPI ranks changes the memory of each, and not the answer."""

import sys
from pathlib import Path

import pytest
from runs import (
    BOX,
    BRIEF,
    COLLIDING,
    FIDUCIAL,
    METHODS,
    TWO_GROUPS,
    assert_close,
    assert_same_bits,
    messages,
    read_json,
    without_times,
)

WIDE_STENCILS = {"moment.scheme": "invariant", "moment.reconstruction": "weno5"}
WIDE_STENCILS |= {"pic.shape_order": 3}
WAVES = {"kind": "spectrum", "modes": 2, "amplitude": 0.01}
LAYOUTS = {
    "box on 2": (2, BOX),
    "box on 3": (3, BOX),
    "box on 4": (4, BOX),
    "three flavors": (3, BOX | {"flavors": 3, "domain.cells": [4, 3, 5]}),
    "two groups": (2, BOX | {"neutrinos": TWO_GROUPS, "domain.cells": [4, 3, 5]}),
    "collisions and a spectrum of waves": (
        3,
        BOX | {"neutrinos": COLLIDING, "perturbation": WAVES, "domain.cells": [6, 5, 7]},
    ),
    "blocks of one cell": (4, BOX | WIDE_STENCILS | {"domain.cells": [2, 1, 2]}),
    "line of one cell each": (3, BOX | WIDE_STENCILS | {"domain.cells": 3}),
    "line": (2, BOX | {"domain.cells": 21, "moment.refine": 2}),
    "plane": (3, BOX | {"domain.cells": [1, 5, 11]}),
}
# Runs a command, and adds its peak memory in kB to the file "peaks".
MEASURED = """import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], close_fds=False)
_, status, usage = os.wait4(child.pid, 0)
with open("peaks", "a") as file: print(usage.ru_maxrss, file=file)
sys.exit(os.waitstatus_to_exitcode(status))"""


@pytest.mark.parametrize("layout", LAYOUTS)
def test_ranks_agree_with_one(moa, layout):
    ranks, settings = LAYOUTS[layout]
    moa("compare", FIDUCIAL, "--out", "one", settings=settings)
    result = moa.json("compare", FIDUCIAL, "--out", "many: ν", settings=settings, ranks=ranks)
    assert result == read_json("many: ν/result.json")
    assert_close("one", "many: ν")


def test_planned_memory_falls_with_the_rank_count(moa):
    settings = {"domain.dimensions": 3}
    plans = [moa.json("check", FIDUCIAL, "--ranks", n, settings=settings) for n in (1, 2, 3, 4)]
    for method in METHODS:
        memory = [plan["methods"][method]["memory_bytes"] for plan in plans]
        for ranks in (2, 3, 4):
            assert memory[0] / ranks < memory[ranks - 1] < 1.2 * memory[0] / ranks


def test_measured_memory_falls_with_the_rank_count_as_planned(moa):
    settings = BOX | {"domain.cells": [16, 24, 32], "pic.directions": 96, "time.end_s": 1e-13}
    settings |= {"output.fields": False, "output.final_checkpoint": False}
    peaks = []
    for ranks in (1, 3):
        options = {"settings": settings, "ranks": ranks}
        moa("run", FIDUCIAL, "--method", "pic", wrapper=[sys.executable, "-c", MEASURED], **options)
        peaks.append(1024 * max(map(int, Path("peaks").read_text().split())))
        Path("peaks").unlink()
        plan = moa.json("check", FIDUCIAL, "--ranks", ranks, settings=settings)
        # The MPI library's own memory is not in the plan.
        assert -20e6 < peaks[-1] - plan["methods"]["pic"]["memory_bytes"] < 60e6
    assert peaks[1] < 0.7 * peaks[0]


def test_a_rank_count_that_the_grid_cannot_take(moa):
    outcome = moa("compare", FIDUCIAL, settings={"domain.cells": [2, 2, 2]}, ranks=3, code=2)
    (message,) = messages(outcome)
    assert "3 ranks" in message
    assert message.endswith("1, 2, 4")
    assert not Path("results").exists()


def test_ranks_share_out_the_whole_runs_of_an_ensemble(moa):
    command = ("compare", FIDUCIAL, "--seeds", 3)
    one = moa.json(*command, "--out", "one", settings=BRIEF)
    two = moa.json(*command, "--out", "two", settings=BRIEF, ranks=2)
    assert without_times(two["methods"]) == without_times(one["methods"])
    for member in (".", "seed-2", "seed-3"):
        assert_same_bits(f"one/{member}", f"two/{member}")


def test_an_ensemble_with_more_ranks_than_its_grids_can_take(moa):
    command = ("compare", FIDUCIAL, "--seeds", 2)
    settings = BOX | {"domain.cells": 1}
    moa(*command, "--out", "one", settings=settings)
    moa(*command, "--out", "three", settings=settings, ranks=3)
    for member in (".", "seed-2"):
        assert_close(f"one/{member}", f"three/{member}")
