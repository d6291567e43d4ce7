"""Domain means against time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import style
from ..errors import NoData
from ..reader import Method, Run
from .common import chosen_methods, coherence_symbol, density_scale, initial_trace, missing


class TimeAxis:
    """Labels the horizontal axis, and places each method's times on it."""

    def __init__(self, ax: Axes, methods: Sequence[Method], from_saturation: bool) -> None:
        self._from_saturation = from_saturation
        self.methods = [
            method
            for method in methods
            if not from_saturation or method.seed_metrics.get("saturation_time_s") is not None
        ]
        if not self.methods:
            raise missing(methods, "saturation_time_s")
        end_s = max(float(method.series["t_s"][-1]) for method in self.methods)
        if end_s == 0:
            raise NoData("the run has only its first sample")
        self._unit_s, unit = style.time_unit(end_s)
        start = min(self.place(method, 0.0) for method in self.methods)
        end = max(self.place(method, method.series["t_s"][-1]) for method in self.methods)
        # Around saturation the long tail would hide the rise.
        ax.set_xlim(start, min(end, -2.5 * start) if from_saturation else end)
        ax.set_xlabel(rf"$t - t_\mathrm{{sat}}$ ({unit})" if from_saturation else f"$t$ ({unit})")

    def place(self, method: Method, time_s: Any) -> Any:
        origin_s = method.seed_metrics["saturation_time_s"] if self._from_saturation else 0
        return (time_s - origin_s) / self._unit_s


def draw_survival(ax: Axes, axis: TimeAxis, method: Method, **line: Any) -> None:
    scale = density_scale(method)
    ax.plot(axis.place(method, method.series["t_s"]), method.series["N_ee"] / scale.per_cm3, **line)
    ax.set_ylabel(rf"$\langle N_{{ee}}\rangle\,/\,{scale.symbol}$")


def draw_coherence(ax: Axes, axis: TimeAxis, method: Method, **line: Any) -> Any:
    """Returns the curve's points."""
    scale = density_scale(method)
    # A run that samples the coherence of the flux has its metrics from that.
    name, symbol = method.coherence_name, coherence_symbol(method)
    if f"abs_F{name[1:]}" in method.series:
        name, symbol = f"F{name[1:]}", f"F{symbol[1:]}"
    values = method.series[f"abs_{name}"] / scale.per_cm3
    (curve,) = ax.plot(axis.place(method, method.series["t_s"]), values, **line)
    if (values > 0).any():
        ax.set_yscale("log", nonpositive="mask")
    ax.set_ylabel(rf"$\langle|{symbol}|\rangle\,/\,{scale.symbol}$")
    return curve.get_xydata()


def survival(
    ax: Axes, run: Run, *, from_saturation: bool = False, methods: Sequence[str] | None = None
) -> None:
    """N_ee against t or t − t_sat, with the level at which all flavors would be equal.

    A method that takes no steps is a horizontal line at its asymptote.
    """
    axis = TimeAxis(ax, chosen_methods(run, methods), from_saturation)
    for method in axis.methods:
        draw_survival(ax, axis, method, **style.method_line(method.name))
    for name in methods or run.methods:
        asymptote = run[name].metrics.get("asymptotic_survival")
        if not run[name].takes_steps and asymptote is not None:
            ax.plot(ax.get_xlim(), [asymptote] * 2, **style.method_line(name))
    first = axis.methods[0]
    if "transport" in first.metrics and first.metrics["asymptotic_survival"] is None:
        ax.legend()  # streaming changes the trace, so the start gives no level
        return
    level = initial_trace(first) / len(first.flavors) / density_scale(first).per_cm3
    ax.axhline(level, color=style.GREY, ls=":", lw=0.9, label="Full mixing", gid="full-mixing")
    # A line at the very edge would hide in the frame.
    low, high = ax.get_ylim()
    margin = max(0.05 * (high - low), 0.01)
    ax.set_ylim(min(low, level - margin), max(high, level + margin))
    ax.legend()


def coherence(
    ax: Axes, run: Run, *, from_saturation: bool = False, methods: Sequence[str] | None = None
) -> None:
    """|N_ex| against t or t − t_sat, with the window of the growth rate's fit."""
    axis = TimeAxis(ax, chosen_methods(run, methods), from_saturation)
    band: dict[str, Any] = {"lw": 5, "alpha": 0.3, "solid_capstyle": "butt"}
    fitted = False
    for method in axis.methods:
        line = style.method_line(method.name)
        line["label"] += " (rms)" if method.name == "emu" else ""
        points = draw_coherence(ax, axis, method, **line)
        if window := method.seed_metrics.get("fit_window_s"):
            time_s = np.asarray(method.series["t_s"])
            inside = points[(time_s >= window[0]) & (time_s <= window[1])]
            ax.plot(*inside.T, color=line["color"], gid=f"{method.name}-fit", **band)
            fitted = True
    low, high = ax.get_ylim()
    if ax.get_yscale() == "log" and high < 100 * low:  # so that two decades are labelled
        ax.set_ylim(np.sqrt(low * high) / 10, np.sqrt(low * high) * 10)
    if fitted:
        ax.plot([], [], color=style.GREY, label="Fit window", **band)
    ax.legend(loc="lower right" if fitted else "best")
