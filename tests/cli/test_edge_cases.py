"""Unusual input that is good, and every shipped case."""

from pathlib import Path

import numpy as np
import pytest
from runs import BRIEF, DIVERGING, FIDUCIAL, METHODS, SATURATING, datasets, read_csv, read_json

ENTROPY = {"neutrinos.angular_shape": "maximum_entropy"}
EDGES = {
    "one cell": {"domain.cells": 1},
    "two cells": {"domain.cells": 2},
    "narrower than the stencils": {
        "domain.cells": [2, 3, 2],
        "moment.reconstruction": "weno5",
        "pic.shape_order": 3,
    },
    "odd sizes": {"domain.cells": [3, 1, 13], "pic.directions": 17},
    "along x": {"domain.cells": [11, 1, 1], "domain.length_cm": [2, 1, 1]},
    "no antineutrinos": {"neutrinos.ebar": None},
    "no neutrinos": {"neutrinos.e.density_per_cm3": 0},
    "no flux": {"neutrinos.e.flux_factor": [0, 0, 0], "neutrinos.ebar.flux_factor": [0, 0, 0]},
    "nearly a beam": ENTROPY | {"neutrinos.e.flux_factor": [0, 0, 0.999999]},
    "an oblique beam": ENTROPY | {"neutrinos.e.flux_factor": [0.6, 0, 0.8]},
    "no energy": {"neutrinos.energy_MeV": None},
    "no perturbation": {"perturbation.amplitude": 0},
    "no term at all": {"domain.cells": 1, "self_interaction": False},
    "one interval": {"time.sample_every_s": 1},
}
SHIPPED = sorted(path.stem for path in FIDUCIAL.parent.glob("*.json"))


@pytest.mark.parametrize("scheme", ["paper", "invariant"])
@pytest.mark.parametrize("edge", EDGES)
def test_edge_runs_and_conserves_number(moa, edge, scheme):
    settings = BRIEF | {"moment.scheme": scheme} | EDGES[edge]
    result = moa.json("compare", FIDUCIAL, "--out", "run", settings=settings)
    for method in METHODS:
        assert result["methods"][method]["number_error"] < 1e-10
        assert read_csv(f"run/{method}.csv")["t_s"][-1] == pytest.approx(1e-10, rel=1e-9, abs=0)


def test_a_case_without_a_crossing_is_stable(moa):
    settings = SATURATING | {"neutrinos.ebar.density_per_cm3": 0}
    for block in moa.json("compare", FIDUCIAL, settings=settings)["methods"].values():
        assert block["status"] == "stable"
        for key in ("growth_rate_per_s", "k_max_per_cm", "saturation_time_s"):
            assert block[key] is None
            assert block["null_reasons"][key]


def test_a_coarse_grid_steps_stably_and_warns(moa):
    settings = SATURATING | {"domain.cells": 8, "domain.length_cm": 800}
    result = moa.json("compare", FIDUCIAL, "--out", "run", settings=settings)
    for method, block in result["methods"].items():
        assert any("too coarse" in warning for warning in block["warnings"])
        assert read_csv(f"run/{method}.csv")["polarization"].max() < 1.001 * 4.89e32


def test_nan_says_when_and_where_and_keeps_the_samples(moa):
    outcome = moa("compare", FIDUCIAL, "--json", "--out", "run", settings=DIVERGING, code=1)
    assert outcome.stdout == ""
    for words in ("NaN", "at t = ", "in cell (", "run/moment.csv"):
        assert words in outcome.stderr
    times = read_csv("run/moment.csv")["t_s"]
    assert len(times) > 2
    np.testing.assert_array_equal(datasets("run/moment.h5", "spectra")["t_s"], times)
    assert not Path("run/result.json").exists()


@pytest.mark.parametrize("flavors", [2, 3])
@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_case_runs_briefly(moa, name, flavors):
    case = moa.json("check", moa.case(name))["case"]
    end_s = 3 * case["time"]["sample_every_s"]
    settings = {"flavors": flavors, "time.end_s": end_s}
    settings["time.sample_every_s"] = case["time"]["sample_every_s"]
    if name == "code_comparison":
        settings |= {"domain.scale": 1 / 32, "perturbation.modes": 16}
    if name == "sphere":
        settings["domain.cells"] = 18
    result = moa.json("compare", moa.case(name), "--out", "run", settings=settings)
    assert result["case"] == read_json(moa.case(name))["name"]
    tables = [read_csv(f"run/{method}.csv") for method in METHODS]
    assert [len(table["t_s"]) for table in tables] == [4, 4]
    diagonal = [key for key in tables[0] if key.startswith(("N_", "Nbar_"))]
    assert len(diagonal) >= 2 * flavors
    total = sum(tables[0][key] for key in diagonal).max()
    # The sphere shines into an empty box, where a closure is wrong from the start.
    allowed = 0.15 if name == "sphere" else 1e-3
    for key in diagonal:
        assert np.abs(tables[0][key] - tables[1][key]).max() < allowed * total
