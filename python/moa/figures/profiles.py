"""The late state along a box with open faces or a profile."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from .. import style
from ..errors import NoData
from ..reader import Method, Run
from .common import FLAVOR_SYMBOLS, chosen_methods, power_of_ten

Array = NDArray[np.float64]

# A layer with less than this share of the fullest one's density has no flavor to speak of.
EMPTY_LAYER = 1e-6


def _axis_of(method: Method) -> str:
    return next(iter(method.late_profile))[0]


def _trace(method: Method, moment: str) -> Array:
    return np.asarray(sum(method.late_profile[f"{moment}_{a}{a}"] for a in method.flavors))


def _draw(ax: Axes, methods: Sequence[Method], values: Callable[[Method], Array]) -> None:
    axis = _axis_of(methods[0])
    centers_cm = methods[0].late_profile[f"{axis}_cm"]
    length_cm = centers_cm[0] + centers_cm[-1]
    size, unit = style.length_unit(length_cm)
    for method in methods:
        ax.plot(centers_cm / size, values(method), **style.method_line(method.name))
    ax.set_xlim(0, length_cm / size)
    ax.set_xlabel(f"${axis}$ ({unit})")
    ax.legend()


def _draw_densities(
    ax: Axes, methods: Sequence[Method], values: Callable[[Method], Array], symbol: str
) -> None:
    size, power = power_of_ten(max(np.abs(values(method)).max() for method in methods))
    _draw(ax, methods, lambda method: values(method) / size)
    ax.update_datalim([(0, 0)])
    ax.autoscale_view(scalex=False)
    ax.set_ylabel(rf"${symbol}$ (${power}\mathrm{{cm}}^{{-3}}$)")


def density_profile(ax: Axes, run: Run, *, methods: Sequence[str] | None = None) -> None:
    """The late density of all species together."""

    def total(method: Method) -> Array:
        return _trace(method, "N") + _trace(method, "Nbar")

    _draw_densities(ax, chosen_methods(run, methods), total, r"\mathrm{Tr}\,(N + \bar{N})")


def flavor_profile(
    ax: Axes, run: Run, *, antineutrinos: bool = False, methods: Sequence[str] | None = None
) -> None:
    """The late share of the electron flavor."""
    moment, symbol = ("Nbar", r"\bar{N}") if antineutrinos else ("N", "N")
    chosen = chosen_methods(run, methods)
    if not any(_trace(method, moment).any() for method in chosen):
        raise NoData(f"the run has no {'anti' if antineutrinos else ''}neutrinos")

    def share(method: Method) -> Any:
        trace = _trace(method, moment)
        filled = np.where(trace > EMPTY_LAYER * trace.max(), trace, np.nan)
        return method.late_profile[f"{moment}_ee"] / filled

    _draw(ax, chosen, share)
    ax.set_ylim(-0.03, 1.03)
    ax.set_ylabel(rf"${symbol}_{{ee}}\,/\,\mathrm{{Tr}}\,{symbol}$")


def lepton_flux_profile(ax: Axes, run: Run, *, methods: Sequence[str] | None = None) -> None:
    """The late ∫v G along the profile, of the electron flavor against the first heavy one."""
    chosen = chosen_methods(run, methods)
    axis, heavy = _axis_of(chosen[0]), chosen[0].flavors[1]

    def flux(method: Method) -> Array:
        columns = method.late_profile
        electron, other = (
            columns[f"F_{a}{a}_{axis}"] - columns[f"Fbar_{a}{a}_{axis}"] for a in ("e", heavy)
        )
        return np.asarray(electron - other)

    _draw_densities(ax, chosen, flux, rf"\int v_{axis}\,G_{{e{FLAVOR_SYMBOLS[heavy]}}}")
