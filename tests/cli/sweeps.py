"""A small gas to sweep, and readers of what sweeps store."""

import csv
import json
from pathlib import Path

from runs import datasets

GAS = {
    "name": "Gas",
    "neutrinos": {
        "e": {"density_per_cm3": 1.4e33, "flux_factor": [0, 0, 0.1]},
        "ebar": {"density_per_cm3": 1.2e33, "flux_factor": [0, 0, -0.3]},
        "x": {"density_per_cm3": 4e32, "flux_factor": [0, 0, 0.05]},
    },
}
# The same off the axis, so that a 1D run is turned.
OBLIQUE = GAS | {
    "neutrinos": GAS["neutrinos"]
    | {
        "e": {"density_per_cm3": 1.4e33, "flux_factor": [0.1, 0, 0.05]},
        "ebar": {"density_per_cm3": 1.1e33, "flux_factor": [-0.25, 0.15, 0]},
    }
}
EBAR = "neutrinos.ebar.density_per_cm3"
# A run that ends as planned, without going on until it has settled.
SHORT = {"time.latest_end_s": 1e-15}


def write_case(case=GAS, name="gas.json"):
    Path(name).write_text(json.dumps(case), encoding="utf-8")
    return name


def write_rows(rows, name="rows.csv"):
    with open(name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return name


def rows_of(directory):
    with open(Path(directory, "sweep.csv"), newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assert_same_sweep(expected, actual):
    assert Path(actual, "sweep.csv").read_bytes() == Path(expected, "sweep.csv").read_bytes()
    wanted, found = (datasets(Path(directory, "sweep.h5")) for directory in (expected, actual))
    assert found.keys() == wanted.keys()
    for name, values in wanted.items():
        if values.dtype == object:
            assert found[name].tolist() == values.tolist(), name
        else:
            assert found[name].tobytes() == values.tobytes(), name
