"""Cases with open faces that have an exact solution, and a run's error against it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from exact_transport import (
    LIGHT_CM_PER_S,
    Array,
    absorbed_beam,
    radiating_sphere,
    survival_in_matter,
)
from moa.fields import Snapshot
from moa.shells import Shells

Json = dict[str, Any]

DENSITY_PER_CM3 = 1e30
BEAM = {"density_per_cm3": DENSITY_PER_CM3, "flux_factor": [0, 0, 1]}
PULSE_WIDTH_CM = 6
SPHERE_RADIUS_CM = 1e6  # these two are those of the shipped case
SPHERE_DEPTH = 10


def _line(cells: int, length_cm: float, faces: list[str], light_crossings: float) -> Json:
    end_s = light_crossings * length_cm / LIGHT_CM_PER_S
    return {
        "self_interaction": False,
        "domain": {"cells": cells, "length_cm": length_cm, "boundaries": {"z": faces}},
        "time": {"end_s": end_s, "sample_every_s": end_s / 25},
        "perturbation": {"amplitude": 0},
        "pic": {"directions": 8, "direction_set": "axisymmetric"},
    }


def beam_case(cells: int) -> Json:
    """A beam through an absorber of the optical depth 4."""
    return _line(cells, 100, ["inflow", "vacuum"], 2.5) | {
        "neutrinos": {"e": BEAM | {"equilibrium_density_per_cm3": 0}},
        "profile": {"z_cm": [0, 50, 100], "neutrinos.e.absorption_per_cm": [0.03, 0.06, 0.01]},
    }


def beam_error(case: Json, final: Mapping[str, Array]) -> float:
    knots_cm, opacity_per_cm = map(np.array, case["profile"].values())
    exact = absorbed_beam(final["z_cm"], knots_cm, opacity_per_cm)
    return float(np.abs(final["N_ee"] / DENSITY_PER_CM3 - exact).max())


def matter_case(cells: int, flavors: int = 2) -> Json:
    """Beams of both kinds through a falling density, which has a resonance."""
    vacuum = {"delta_m21_squared_eV2": 6.9e-4, "theta12_rad": 0.29}
    if flavors == 3:
        vacuum |= {"delta_m31_squared_eV2": 1.1e-3, "theta13_rad": 0.2, "theta23_rad": 0.7}
        vacuum |= {"delta_cp_rad": 1.0}
    return _line(cells, 1e6, ["inflow", "vacuum"], 2) | {
        "flavors": flavors,
        "neutrinos": {"energy_MeV": 1, "e": BEAM, "ebar": BEAM},
        "vacuum": vacuum,
        "matter": {"electron_fraction": 0.5},
        "profile": {"z_cm": [0, 5e5, 1e6], "matter.density_g_per_cm3": [2e4, 7e3, 0]},
    }


def matter_error(case: Json, final: Mapping[str, Array]) -> float:
    errors = [
        final[name] / DENSITY_PER_CM3 - survival_in_matter(final["z_cm"], case, anti)
        for name, anti in (("N_ee", False), ("Nbar_ee", True))
    ]
    return float(np.abs(errors).max())


def _pulse(z_cm: Array, width_cm: float) -> Array:
    return np.asarray(PULSE_WIDTH_CM / width_cm * np.exp(-(((z_cm - 50) / width_cm) ** 2) / 2))


def diffusion_case(cells: int) -> Json:
    """A Gaussian pulse that spreads from 6 to 10 mean free paths."""
    z_cm = np.linspace(0, 100, 401)
    densities = DENSITY_PER_CM3 * _pulse(z_cm, PULSE_WIDTH_CM)
    return _line(cells, 100, ["vacuum", "vacuum"], 0.96) | {
        "neutrinos": {"e": {"scattering_per_cm": 1}},
        "profile": {"z_cm": z_cm.tolist(), "neutrinos.e.density_per_cm3": densities.tolist()},
    }


def diffusion_error(case: Json, final: Mapping[str, Array]) -> float:
    """Over the pulse's height."""
    diffusion_cm2_per_s = LIGHT_CM_PER_S / (3 * case["neutrinos"]["e"]["scattering_per_cm"])
    width_cm = np.sqrt(PULSE_WIDTH_CM**2 + 2 * diffusion_cm2_per_s * case["time"]["end_s"])
    exact = _pulse(final["z_cm"], width_cm)
    return float(np.abs(final["N_ee"] / DENSITY_PER_CM3 - exact).max() / exact.max())


def exact_shells(snapshot: Snapshot) -> dict[str, Array]:
    """What `shell_means` would give, if each cell held the sphere's exact values at its centre."""
    shells = Shells(snapshot)
    radii = shells.radius_cm / SPHERE_RADIUS_CM
    table = np.linspace(radii.min() / 2, radii.max(), 5000) + 1e-9
    density, flux, eddington = (
        np.interp(radii, table, values) for values in radiating_sphere(table, SPHERE_DEPTH)
    )
    return {
        "r_cm": shells.mean(shells.radius_cm),
        "flux_factor": shells.mean(density * flux) / shells.mean(density),
        "eddington_factor": shells.mean(density * eddington) / shells.mean(density),
    }
