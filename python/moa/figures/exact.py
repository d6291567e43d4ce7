"""Runs with an exact solution: vacuum and matter oscillations, and the bipolar pendulum."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from .. import style
from ..errors import NoData
from ..reader import Run
from .common import FLAVOR_SYMBOLS


def _compared(ax: Axes, run: Run, method: str) -> tuple[Any, dict[str, NDArray[np.float64]]]:
    """Labels the horizontal axis. Returns its values, and the other columns of `moa curves`."""
    columns = run.curves.get("exact", {}).get(run[method].name)
    if not columns:
        raise NoData(f"the {method} run has no exact solution to be set against")
    table = {name: np.array(values) for name, values in columns.items()}
    if "r_cm" in table:
        size, unit = style.length_unit(table["r_cm"][-1])
        position = table.pop("r_cm") / size
        ax.set_xlabel(f"$r$ ({unit})")
    else:
        size, unit = style.time_unit(table["t_s"][-1])
        position = table.pop("t_s") / size
        ax.set_xlabel(f"$t$ ({unit})")
    ax.margins(x=0)
    return position, table


def _fraction_lines(table: dict[str, Any]) -> dict[str, dict[str, Any]]:
    lines: dict[str, dict[str, Any]] = {}
    for name in table:
        if match := re.fullmatch(r"N(bar)?_(\w+)\2", name):
            symbol = r"\bar{N}" if match[1] else "N"
            label = f"${symbol}_{{{2 * FLAVOR_SYMBOLS[match[2]]}}}$"
            lines[name] = style.nth_line(len(lines)) | {"label": label, "gid": name}
    return lines


def _legend_above_curves(ax: Axes) -> None:
    ax.legend(loc="upper center", ncols=5, columnspacing=0.8, handlelength=1.5, handletextpad=0.4)


def flavor_fractions(ax: Axes, run: Run, method: str) -> None:
    """Each flavor's share over its exact value. Vertical lines are a pendulum's exact period."""
    position, table = _compared(ax, run, method)
    for i, (name, line) in enumerate(_fraction_lines(table).items()):
        exact: dict[str, Any] = {"label": None if i else "Exact", "gid": f"exact_{name}"}
        ax.plot(position, table[f"exact_{name}"], color="0.82", lw=3, zorder=1, **exact)
        ax.plot(position, table[name], **line)
    if period_s := run[method].seed_metrics.get("analytic", {}).get("period_s"):
        end_s = float(run[method].series["t_s"][-1])
        for time_s in np.arange(period_s, end_s, period_s)[:50]:
            ax.axvline(time_s / style.time_unit(end_s)[0], color=style.GREY, ls=":", lw=0.8)
    ax.set_ylim(-0.03, 1.3)
    ax.set_yticks([0, 0.25, 0.5, 0.75, 1])
    ax.set_ylabel(r"$N_{aa}\,/\,\mathrm{Tr}\,N$")
    _legend_above_curves(ax)


def exact_errors(ax: Axes, run: Run, method: str) -> None:
    """The errors of the electron fractions, and the drifts of the polarization's length."""
    position, table = _compared(ax, run, method)
    errors = [
        (np.abs(table[name] - table[f"exact_{name}"]), line)
        for name, line in _fraction_lines(table).items()
        if name.endswith("_ee")
    ]
    for name, label, index in (
        ("polarization_drift", r"$|\mathbf{P}|$", 4),
        ("polarization_drift_bar", r"$|\bar{\mathbf{P}}|$", 6),
    ):
        if name in table:
            line = style.nth_line(index) | {"label": label, "gid": name, "lw": 0.8}
            errors.append((np.abs(table[name]), line))
    for values, line in errors:
        ax.plot(position, values, **line)
    largest = max(1e-16, *(values.max() for values, _ in errors))
    ax.set_ylim(max(1e-17, 1e-8 * largest), 100 * largest)
    ax.set_yscale("log", nonpositive="mask")
    ax.set_ylabel("Error")
    _legend_above_curves(ax)
