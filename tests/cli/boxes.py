"""Small cases with open faces and profiles."""

import json
from pathlib import Path

import h5py
import numpy as np
from runs import METHODS

GAS = {
    "e": {"density_per_cm3": 4e32, "flux_factor": [0.1, 0, 0.3]},
    "ebar": {"density_per_cm3": 3e32, "flux_factor": [0, 0.1, -0.3]},
    "x": {"density_per_cm3": 1e32},
}
RANGES = {
    "neutrinos.e.density_per_cm3": (0, 5e32),
    "neutrinos.ebar.flux_factor.2": (-0.6, 0.5),
    "neutrinos.e.absorption_per_cm": (0, 2),
    "neutrinos.e.equilibrium_density_per_cm3": (0, 4e32),
    "neutrinos.x.scattering_per_cm": (0, 2),
    "matter.density_g_per_cm3": (0, 1e9),
}


def box(cells=(1, 1, 16), **boundaries):
    """Six samples on cells of a millimetre, with a coherence large enough for an error to show."""
    return {
        "neutrinos": GAS,
        "matter": {"density_g_per_cm3": 0, "electron_fraction": 0.5},
        "domain": {
            "cells": list(cells),
            "length_cm": [count / 10 for count in cells],
            "boundaries": boundaries,
        },
        "time": {"end_s": 6e-11, "sample_every_s": 1e-11},
        "perturbation": {"amplitude": 0.01},
        "pic": {"directions": 12},
    }


def random_values(shape, seed=1):
    """Of every kind of key that can vary."""
    random = np.random.default_rng(seed)
    return {key: random.uniform(*bounds, shape) for key, bounds in RANGES.items()}


def random_table(coordinate, knots_cm):
    values = random_values(len(knots_cm))
    return {coordinate: knots_cm} | {key: column.tolist() for key, column in values.items()}


def write_datasets(path, values):
    with h5py.File(path, "w") as file:
        for key, array in values.items():
            file[key] = array
    return str(path)


def write_case(case, path="case.json"):
    Path(path).write_text(json.dumps(case), encoding="utf-8")
    return path


def compare(moa, case, out="run", methods=METHODS, **options):
    """The methods' blocks of the result."""
    arguments = ["--method", ",".join(methods), "--out", out, "--overwrite"]
    return moa.json("run", write_case(case), *arguments, **options)["methods"]
