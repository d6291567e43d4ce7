"""Each figure is a function that draws on the axes that it is given.

One that the run cannot support raises `moa.NoData`, with the reason. Each curve has a `gid`, such
as "pic", by which it can be found and restyled.
"""

from .angular import angular_cartesian, angular_polar
from .closures import closure_errors, closure_survival, pressure
from .convergence import convergence_metric, convergence_runs
from .crossings import crossing_map, crossing_quantity
from .directions import direction_survival
from .evolution import coherence, survival
from .exact import exact_errors, flavor_fractions
from .modes import dispersion
from .profiles import density_profile, flavor_profile, lepton_flux_profile
from .shells import shell_profile
from .spatial import phase
from .spectra import spectrum
from .sweeps import sweep_map, sweep_metric, sweep_models

__all__ = [
    "angular_cartesian",
    "angular_polar",
    "closure_errors",
    "closure_survival",
    "coherence",
    "convergence_metric",
    "convergence_runs",
    "crossing_map",
    "crossing_quantity",
    "density_profile",
    "direction_survival",
    "dispersion",
    "exact_errors",
    "flavor_fractions",
    "flavor_profile",
    "lepton_flux_profile",
    "phase",
    "pressure",
    "shell_profile",
    "spectrum",
    "survival",
    "sweep_map",
    "sweep_metric",
    "sweep_models",
]
