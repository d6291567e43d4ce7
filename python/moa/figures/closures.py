"""The paper's pressure diagnostic, and closures beside the PIC."""

import numpy as np
from matplotlib.axes import Axes

from .. import style
from ..closures import ClosureScores
from ..errors import NoData
from ..reader import Run
from .common import FLAVOR_SYMBOLS, initial_trace
from .evolution import TimeAxis, draw_survival

GROWTH_GOAL = 0.15
ASYMPTOTE_GOAL = 0.03
MARKERS = "os^vDPX"

# For each method and column of the CSV: the label, and the line's place in the palette.
PRESSURE_CURVES = {
    ("pic", "along_flux"): ("PIC", 0),
    ("pic", "classical"): ("PIC, classical closure", 4),
    ("moment", "traced"): ("Moments, traced closure", 1),
    ("moment", "classical"): ("Moments, classical closure", 2),
}


def pressure(ax: Axes, *runs: Run, flavor: str = "e") -> None:
    """P/N of one flavor along its flux, for the methods of the runs that have `output.pressure`.

    The times count from saturation if every method reaches it.
    """
    element = flavor + flavor
    methods = [
        method
        for run in runs
        for method in run.methods.values()
        if f"P_{element}_along_flux" in method.series
    ]
    if not methods:
        raise NoData("the run has no pressure diagnostic: output.pressure adds it")
    saturated = all(method.seed_metrics.get("saturation_time_s") is not None for method in methods)
    axis = TimeAxis(ax, methods, saturated)
    for method in methods:
        density = np.asarray(method.series[f"N_{element}"])
        # An empty flavor has no direction.
        density = np.where(density > 1e-6 * initial_trace(method), density, np.nan)
        for (name, column), (label, index) in PRESSURE_CURVES.items():
            if name == method.name:
                ratio = np.asarray(method.series[f"P_{element}_{column}"]) / density
                time = axis.place(method, method.series["t_s"])
                ax.plot(time, ratio, label=label, gid=f"{name}-{column}", **style.nth_line(index))
    symbols = 2 * FLAVOR_SYMBOLS[flavor]
    ax.set_ylabel(rf"$\langle P^\parallel_{{{symbols}}}\rangle\,/\,\langle N_{{{symbols}}}\rangle$")
    ax.legend()


def closure_survival(ax: Axes, scores: ClosureScores, case: int = 0) -> None:
    """N_ee of the PIC and of every closure that finished its run, on one case of a study."""
    blocks = scores.entries[case]["closures"]
    names = [name for name in blocks if "reason" not in blocks[name]]
    pic = scores.run(case, "pic")["pic"]
    axis = TimeAxis(ax, [pic], False)
    draw_survival(ax, axis, pic, color=style.BLACK, lw=1.6, label="PIC", gid="pic", zorder=3)
    for name in names:
        line = style.nth_line(scores.closures.index(name)) | {"label": _label(name), "gid": name}
        draw_survival(ax, axis, scores.run(case, name)["moment"], **line)
    ax.legend()


def closure_errors(ax: Axes, scores: ClosureScores) -> None:
    """Each run's errors in the growth rate and the asymptote, around the goal for both.

    A cross lies over each run that is flagged, or whose PIC run is.
    """
    flagged = [
        (100 * block["growth_error"], block["asymptote_error"])
        for entry in scores.entries
        for block in entry["closures"].values()
        if (block.get("flags") or entry["pic"].get("flags"))
        and None not in (block.get("growth_error"), block.get("asymptote_error"))
    ]
    for index, name in enumerate(scores.closures):
        blocks = [entry["closures"].get(name, {}) for entry in scores.entries]
        pairs = [(block.get("growth_error"), block.get("asymptote_error")) for block in blocks]
        points = np.array([pair for pair in pairs if None not in pair])
        if len(points):
            look = {"color": style.nth_line(index)["color"], "mfc": "none", "gid": name}
            marker = MARKERS[index % len(MARKERS)]
            ax.plot(100 * points[:, 0], points[:, 1], marker, label=_label(name), **look)
    if not ax.lines:
        raise NoData("no run has both a growth rate and an asymptote")
    if flagged:
        ax.plot(*np.array(flagged).T, "x", color=style.BLACK, ms=3, label="Flagged", gid="flagged")
    across = 100 * GROWTH_GOAL * np.array([-1, 1])
    ax.fill_between(across, -ASYMPTOTE_GOAL, ASYMPTOTE_GOAL, color="#E4E4E4", lw=0, label="Goal")
    ax.set(xlabel="Error of the growth rate (%)", ylabel="Error of the asymptote")
    ax.legend()


def _label(name: str) -> str:
    """Matplotlib leaves a label that starts with _ out of the legend."""
    return f" {name}" if name.startswith("_") else name
