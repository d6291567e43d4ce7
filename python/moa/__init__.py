"""Read, run and plot Moa's cases. docs/python.md has examples.

The physics and the metrics are in C++. This package asks the executable for them, or a library that
it loads.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, MoaError, MoaWarning, NoData
from .executable import load_plugin

if TYPE_CHECKING:
    from . import figures, style
    from .closures import ClosureScores, open_closures, score_closures
    from .fields import Snapshot, Spectra
    from .in_process import stability, sweep
    from .own_closure import Reference, closure
    from .reader import Method, Run, open
    from .runner import run
    from .scan import Scan, open_scan
    from .simulation import Simulation
    from .study import Study, open_study
    from .sweeps import Sweep, open_sweep
    from .units import Quantity

__all__ = [
    "ClosureScores",
    "InputError",
    "Method",
    "MoaError",
    "MoaWarning",
    "NoData",
    "Quantity",
    "Reference",
    "Run",
    "Scan",
    "Simulation",
    "Snapshot",
    "Spectra",
    "Study",
    "Sweep",
    "closure",
    "figures",
    "load_plugin",
    "open",
    "open_closures",
    "open_scan",
    "open_study",
    "open_sweep",
    "run",
    "score_closures",
    "stability",
    "style",
    "sweep",
]

# Loaded on first use, so that a wheel's `moa` command does not wait for NumPy or Matplotlib.
_MODULE_OF = {
    "ClosureScores": "closures",
    "Method": "reader",
    "Quantity": "units",
    "Reference": "own_closure",
    "Run": "reader",
    "Scan": "scan",
    "Simulation": "simulation",
    "Snapshot": "fields",
    "Spectra": "fields",
    "Study": "study",
    "Sweep": "sweeps",
    "closure": "own_closure",
    "open": "reader",
    "open_closures": "closures",
    "open_scan": "scan",
    "open_study": "study",
    "open_sweep": "sweeps",
    "run": "runner",
    "score_closures": "closures",
    "stability": "in_process",
    "sweep": "in_process",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in _MODULE_OF:
            return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
        if name in __all__:
            return import_module(f".{name}", __name__)
        raise AttributeError(f"module 'moa' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
