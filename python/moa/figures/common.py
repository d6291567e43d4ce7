"""What the figures share."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..errors import NoData
from ..reader import Method, Run

FLAVOR_SYMBOLS = {"e": "e", "x": "x", "mu": r"\mu ", "tau": r"\tau "}


class Scale(NamedTuple):
    """What densities are divided by."""

    per_cm3: float
    symbol: str


def chosen_methods(run: Run, names: Sequence[str] | None) -> list[Method]:
    """Those that have samples."""
    methods = [run[name] for name in names or run.methods if run[name].takes_steps]
    if not methods:
        raise NoData("its methods take no steps" if run.methods else "the run has no samples yet")
    return methods


def initial_trace(method: Method) -> float:
    return float(sum(method.series[f"N_{a}{a}"][0] for a in method.flavors))


def density_scale(method: Method) -> Scale:
    """The initial N_ee as in the paper, or where there is none, the initial trace."""
    electron, trace = float(method.series["N_ee"][0]), initial_trace(method)
    if electron > 1e-9 * trace:
        return Scale(electron, "N_{ee}(0)")
    if trace > 0:
        return Scale(trace, r"\mathrm{Tr}\,N(0)")
    raise NoData("the run starts without neutrinos")


def coherence_symbol(method: Method) -> str:
    return f"N_{{e{FLAVOR_SYMBOLS[method.flavors[1]]}}}"


def power_of_ten(largest: float) -> tuple[float, str]:
    """A unit for an axis that reaches `largest`, and the start of its name in mathtext."""
    exponent = math.floor(math.log10(largest)) if largest > 0 else 0
    return 10.0**exponent, rf"10^{{{exponent}}}\," if exponent else ""


def cell_edges(centres: Any) -> Any:
    if len(centres) == 1:
        return centres + np.array([-0.5, 0.5])
    extended = np.r_[2 * centres[0] - centres[1], centres, 2 * centres[-1] - centres[-2]]
    return (extended[1:] + extended[:-1]) / 2


def legend_above(ax: Axes, entries: Sequence[Any]) -> None:
    """A legend that covers no data, and neither the frame nor an axis's power of ten."""
    if entries:
        place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1.02), "borderpad": 0}
        ax.legend(
            handles=entries,
            ncols=3 if len(entries) < 4 else 2,
            handlelength=1.3,
            columnspacing=1,
            borderaxespad=0,
            frameon=False,
            **place,
        )


def missing(methods: Sequence[Method], key: str) -> NoData:
    """The error for a metric that is null, with the result's own reason."""
    reasons = methods[0].seed_metrics.get("null_reasons", {})
    return NoData(reasons.get(key, f"the run has no {key}"))
