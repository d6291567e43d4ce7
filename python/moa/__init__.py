"""Read, run and plot Moa's cases. docs/python.md has examples.

The physics and the metrics are the executable's: this package only asks for them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, MoaError, NoData
from .executable import load_plugin

if TYPE_CHECKING:
    from . import figures, style
    from .closures import ClosureScores, open_closures
    from .fields import Snapshot, Spectra
    from .reader import Method, Run, open
    from .runner import run
    from .scan import Scan, open_scan
    from .study import Study, open_study
    from .units import Quantity

__all__ = [
    "ClosureScores",
    "InputError",
    "Method",
    "MoaError",
    "NoData",
    "Quantity",
    "Run",
    "Scan",
    "Snapshot",
    "Spectra",
    "Study",
    "figures",
    "load_plugin",
    "open",
    "open_closures",
    "open_scan",
    "open_study",
    "run",
    "style",
]

# Loaded on first use, so that a wheel's `moa` command does not wait for NumPy or Matplotlib.
_MODULE_OF = {
    "ClosureScores": "closures",
    "Method": "reader",
    "Quantity": "units",
    "Run": "reader",
    "Scan": "scan",
    "Snapshot": "fields",
    "Spectra": "fields",
    "Study": "study",
    "open": "reader",
    "open_closures": "closures",
    "open_scan": "scan",
    "open_study": "study",
    "run": "runner",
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
