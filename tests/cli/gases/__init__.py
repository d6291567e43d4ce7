"""Gases that leave their box and times to the automatic set-up."""

import json
from pathlib import Path

import numpy as np

GASES = Path(__file__).parent
CELL = GASES / "tutorial_cell.json"


def saved(neutrinos, name="gas", **keys):
    """Writes a case, and returns its file's name."""
    Path(f"{name}.json").write_text(json.dumps({"name": name, "neutrinos": neutrinos} | keys))
    return f"{name}.json"


def lobes(densities_per_cm3, flux_factors):
    """e, ebar and perhaps x, with their fluxes along z."""
    return {
        name: {"density_per_cm3": density, "flux_factor": [0, 0, flux]}
        for name, density, flux in zip(
            ("e", "ebar", "x"), densities_per_cm3, flux_factors, strict=False
        )
    }


def tabulated(density_per_cm3, rows):
    table = np.asarray(rows).tolist()
    return {"density_per_cm3": density_per_cm3, "shape": {"kind": "table", "table": table}}


def spiral(count):
    """Directions that cover the sphere evenly."""
    z = 1 - (2 * np.arange(count) + 1) / count
    angle = np.pi * (3 - np.sqrt(5)) * np.arange(count)
    return np.column_stack(
        [np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z]
    )


COSINES = np.linspace(-1, 1, 201)

# Antineutrinos outnumber neutrinos around both poles, and the fastest mode lies across the axis.
DOUBLE_CROSSING = {
    "e": tabulated(2e32, np.column_stack([COSINES, 1 - 0.75 * COSINES**2])),
    "ebar": tabulated(4e32, np.column_stack([COSINES, 0.25 + 0.75 * COSINES**2])),
    "x": {"density_per_cm3": 1e32},
}
# The moments have growing modes on both sides of k = 0, and a spurious one wins.
BEAMED = lobes([2e31, 1.6e31, 0.9e31], [0.80, 0.86, 0.92])
# The curve of the closure `linearized` has a shoulder at the physical mode, and no maximum.
SHOULDER = lobes([1e33, 0.6e33, 0.3e33], [0.1, -0.25, 0])
