"""A sweep's results against its parameters, and its models against its reference."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from numpy.typing import NDArray

from .. import style
from ..errors import InputError, NoData
from ..sweeps import Sweep
from .common import cell_edges, legend_above

MOST_JOINED_POINTS = 60
NO_VALUE_COLOR = "#BBBBBB"

METRIC_LABELS = {
    "asymptotic_survival": "Final $N_{ee}/N_{ee}(0)$",
    "crossing_depth": r"Depth $I_\mathrm{small}/I_\mathrm{large}$",
    "growth_rate_per_s": r"$\mathrm{Im}\,\Omega$ ($\mathrm{s}^{-1}$)",
    "k_max_per_cm": r"$k_\mathrm{max}$ ($\mathrm{cm}^{-1}$)",
    "saturation_time_s": r"$t_\mathrm{sat}$ (s)",
}
_SPECIES = {"e": "e", "x": "x", "mu": r"\mu", "tau": r"\tau"}
_FLAGGED: dict[str, Any] = {"marker": "x", "ls": "", "color": style.BLACK, "mew": 0.6, "ms": 3}


def _label(name: str) -> str:
    moment = re.fullmatch(
        r"(neutrinos|initial|final)\.(e|x|mu|tau)(bar)?\.(?:density_per_cm3|flux_factor\.([012]))",
        name,
    )
    if moment is None:
        return METRIC_LABELS.get(name, style.literal(name))
    state, flavor, bar, axis = moment.groups()
    start = "Final " if state == "final" else ""
    species = (r"\bar" if bar else "") + rf"\nu_{{{_SPECIES[flavor]}}}"
    if axis is None:
        return rf"{start}$n({species})$ ($\mathrm{{cm}}^{{-3}}$)"
    return rf"{start}$f_{'xyz'[int(axis)]}({species})$"


def _column(columns: Mapping[str, NDArray[Any]], name: str) -> NDArray[Any]:
    if name not in columns:
        raise InputError(f"the sweep has no column {name!r}, only {', '.join(columns)}")
    return np.asarray(columns[name])


def _parameter(sweep: Sweep, name: str) -> NDArray[Any]:
    return _column({"point": np.arange(len(sweep))} | sweep.gas | sweep.points, name)


def _chosen(sweep: Sweep, where: Mapping[str, Any] | None) -> NDArray[np.bool_]:
    chosen = np.ones(len(sweep), dtype=bool)
    for name, value in (where or {}).items():
        column = _parameter(sweep, name)
        is_null = column.dtype != object and (value is None or value != value)
        chosen &= np.isnan(column) if is_null else column == value
    return chosen


def _has_flag(results: Mapping[str, NDArray[Any]], metric: str) -> NDArray[np.bool_]:
    """A run that has not settled still has a sound growth."""
    harmless = [""] if metric.startswith(("asymptotic", "final")) else ["", "not_settled"]
    return ~np.isin(results["flags"], harmless)


def _is_logarithmic(values: NDArray[Any]) -> bool:
    """Whether they span decades, and lie more evenly in the logarithm."""
    if values.dtype == object:
        return False
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) < 3 or distinct[0] <= 0 or distinct[-1] < 20 * distinct[0]:
        return False
    return bool(np.median(distinct) < distinct[-1] / 4)


def _positions(ax: Axes, axis: str, name: str, values: NDArray[Any]) -> NDArray[np.float64]:
    """Sets up the axis "x" or "y". Texts stand at 0, 1, 2 and so on."""
    line = ax.xaxis if axis == "x" else ax.yaxis
    line.set_label_text(_label(name))
    if values.dtype != object:
        if _is_logarithmic(values):
            ax.set(**{f"{axis}scale": "log"})
        return values.astype(float)
    places = {text: place for place, text in enumerate(dict.fromkeys(values))}
    if len(places) <= 12:
        line.set_ticks(range(len(places)), [style.literal(text, 14) for text in places])
        ax.tick_params(axis=axis, labelrotation=30)  # type: ignore[arg-type]
    return np.array([places[text] for text in values], dtype=float)


def sweep_metric(
    ax: Axes,
    sweep: Sweep,
    parameter: str,
    metric: str = "asymptotic_survival",
    methods: Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
) -> None:
    """A metric of each method against a key, a label or a column of the gas.

    `where` maps other parameters to the values at which to cut a grid. A cross marks each flag.
    """
    chosen = _chosen(sweep, where)
    values = {name: _column(sweep[name], metric)[chosen] for name in methods or sweep.methods}
    values = {name: column for name, column in values.items() if np.isfinite(column).any()}
    if not values:
        raise NoData(f"no method has a value of {metric}")
    given = _parameter(sweep, parameter)[chosen]
    x = _positions(ax, "x", parameter, given)
    order = np.argsort(x, kind="stable")
    is_curve = given.dtype != object and len(np.unique(x)) == len(x) and parameter not in sweep.gas
    flagged: list[tuple[float, float]] = []
    for name, y in values.items():
        look = style.method_line(name) | {"marker": style.method_marker(name), "mfc": "none"}
        if not is_curve:
            look |= {"linestyle": "", "mew": 0.6}
        elif len(x) > MOST_JOINED_POINTS:
            # A point between two gaps has no line to show it.
            known = np.pad(np.isfinite(y[order]), 1)
            look["markevery"] = known[1:-1] & ~known[:-2] & ~known[2:]
        ax.plot(x[order], y[order], **look)
        has_flag = _has_flag(sweep[name], metric)[chosen] & np.isfinite(y)
        flagged += zip(x[has_flag], y[has_flag], strict=True)
    if flagged:
        ax.plot(*np.array(flagged).T, label="Flagged", gid="flagged", **_FLAGGED)
    every = np.concatenate(list(values.values()))
    if (
        not (every < 0).any()
        and (every > 0).any()
        and np.nanmax(every) > 1e3 * every[every > 0].min()
    ):
        ax.set_yscale("log", nonpositive="mask")
    ax.set_ylabel(_label(metric))
    legend_above(ax, ax.get_legend_handles_labels()[0])


def sweep_map(
    ax: Axes,
    sweep: Sweep,
    x: str,
    y: str,
    metric: str = "asymptotic_survival",
    method: str | None = None,
    where: Mapping[str, Any] | None = None,
) -> None:
    """A metric in colour over two parameters: as cells if they form a grid, and else as dots.

    The method is by default the reference, or else the first.
    """
    method = method or sweep.reference or next(iter(sweep.methods))
    chosen = _chosen(sweep, where)
    across, up = (
        _positions(ax, axis, name, _parameter(sweep, name)[chosen])
        for axis, name in (("x", x), ("y", y))
    )
    placed = np.isfinite(across + up)
    across, up = across[placed], up[placed]
    values = _column(sweep[method], metric)[chosen][placed]
    if not np.isfinite(values).any():
        raise NoData(f"{method} has no value of {metric}")
    (xs, column), (ys, row) = (np.unique(line, return_inverse=True) for line in (across, up))
    if len(set(zip(column, row, strict=True))) < len(values):
        raise NoData("several points lie at one place. `where` chooses among them")
    colors = {"cmap": "YlOrRd_r" if "survival" in metric else "YlOrRd", "gid": metric}
    missing = np.isnan(values)
    if len(xs) * len(ys) <= 10 * len(values) and len(values) > max(len(xs), len(ys)):
        edges = [
            np.exp(cell_edges(np.log(line))) if scale == "log" else cell_edges(line)
            for line, scale in ((xs, ax.get_xscale()), (ys, ax.get_yscale()))
        ]
        grid, gaps = np.full((2, len(ys), len(xs)), np.nan)
        grid[row, column], gaps[row[missing], column[missing]] = values, 1
        ax.pcolormesh(*edges, gaps, cmap=ListedColormap([NO_VALUE_COLOR]), rasterized=True)
        painted: Any = ax.pcolormesh(*edges, grid, rasterized=True, **colors)  # type: ignore[arg-type]
    else:
        ax.scatter(across[missing], up[missing], 12, NO_VALUE_COLOR)
        painted = ax.scatter(across, up, 12, values, edgecolors="0.4", lw=0.3, **colors)  # type: ignore[arg-type]
    entries: list[Any] = [Patch(color=NO_VALUE_COLOR, label="No value")] if missing.any() else []
    if (has_flag := _has_flag(sweep[method], metric)[chosen][placed]).any():
        entries += ax.plot(across[has_flag], up[has_flag], label="Flagged", **_FLAGGED)
    legend_above(ax, entries)
    label = f"{_label(metric)}, {style.method_line(method)['label']}"
    ax.figure.colorbar(painted, ax=ax, label=label)


def sweep_models(
    ax: Axes,
    sweep: Sweep,
    metric: str = "asymptotic_survival",
    methods: Sequence[str] | None = None,
) -> None:
    """Each method's value against the reference's, where that is not stable."""
    if sweep.reference is None:
        raise NoData("the sweep has no reference")
    reference = sweep[sweep.reference]
    x = np.where(reference["status"] != "stable", _column(reference, metric), np.nan)
    flagged: list[tuple[float, float]] = []
    for name in methods or [name for name in sweep.methods if name != sweep.reference]:
        y = _column(sweep[name], metric)
        if (both := np.isfinite(x + y)).any():
            look = style.method_line(name) | {"linestyle": "", "mfc": "none", "mew": 0.6}
            ax.plot(x[both], y[both], marker=style.method_marker(name), **look)
            has_flag = both & (_has_flag(reference, metric) | _has_flag(sweep[name], metric))
            flagged += zip(x[has_flag], y[has_flag], strict=True)
    if not ax.lines:
        raise NoData(f"no other method has a value of {metric} where {sweep.reference} has one")
    if flagged:
        ax.plot(*np.array(flagged).T, label="Flagged", gid="flagged", **_FLAGGED | {"ms": 2})
    limits = min(ax.get_xlim() + ax.get_ylim()), max(ax.get_xlim() + ax.get_ylim())
    ax.plot(limits, limits, color=style.GREY, lw=0.5, zorder=0)
    ax.set(xlim=limits, ylim=limits, ylabel=_label(metric))
    ax.set_xlabel(f"{_label(metric)}, {style.method_line(sweep.reference)['label']}")
    ax.legend()
