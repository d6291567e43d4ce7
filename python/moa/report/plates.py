"""The paper's figures, laid out for one run or for up to three side by side."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import figures, style
from ..errors import NoData
from ..figures.common import chosen_methods
from ..figures.spatial import PHASE_LABELS, PHASE_TICKS, phase_label
from ..reader import Run
from .section import Plate

Draw = Callable[[Axes, Run], None]

PHASES = ("start", "growth", "saturation", "end")
PRESSURE_CAPTION = (
    "The pressure along each flavor's flux, from domain means: the PIC's own, that of the "
    "flavor-traced closure, and that of the classical closure of this flavor alone."
)


def _gather_legends(figure: Figure) -> None:
    """One legend above all panels, which are too narrow for one each."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        if legend := ax.get_legend():
            handles, labels = ax.get_legend_handles_labels()
            entries.update(zip(labels, handles, strict=True))
            legend.remove()
    rows = 1 + (len(entries) - 1) // 6
    figure.legend(handles=entries.values(), loc="upper center", ncols=6, borderaxespad=0)
    engine: Any = figure.get_layout_engine()
    engine.set(rect=(0, 0, 1, 1 - (0.05 + 0.16 * rows) / figure.get_figheight()))


def _grid(runs: Sequence[Run], rows: Sequence[Draw], share_x: bool = False) -> Figure:
    """A column for each run. A panel without data says so, unless all are without."""
    width = style.COLUMN_WIDTH if len(runs) == 1 else style.PAGE_WIDTH
    figure = style.figure(width, 0.6 + 1.8 * len(rows))
    reasons = []
    for column, run in enumerate(runs):
        above = None
        for row, draw in enumerate(rows):
            ax = figure.add_subplot(
                len(rows),
                len(runs),
                row * len(runs) + column + 1,
                projection="polar" if draw is figures.angular_polar else None,
            )
            try:
                draw(ax, run)
            except NoData as reason:
                reasons.append(reason)
                ax.clear()
                ax.set_axis_off()
                ax.text(0.5, 0.5, "No data", ha="center", transform=ax.transAxes)
            if above is None:
                style.title(ax, run.name)
            elif share_x:
                above.set_xlabel("")
                above.tick_params(labelbottom=False)
            above = ax
    if len(reasons) == len(runs) * len(rows):
        raise reasons[0]
    # A spectrum's legend gives its own times.
    if len(runs) > 1 and figures.spectrum not in rows:
        _gather_legends(figure)
    return figure


def pressure_panels(*runs: Run) -> Figure:
    """The electron flavor above, and the first heavy one below."""
    figure = style.figure(style.COLUMN_WIDTH, 4.9)
    axes: Any = figure.subplots(2, sharex=True)
    for ax, flavor in zip(axes, chosen_methods(runs[0], None)[0].flavors, strict=False):
        figures.pressure(ax, *runs, flavor=flavor)
        ax.get_legend().remove()
    axes[0].set_xlabel("")
    style.title(axes[0], runs[0].name)
    axes[1].legend(loc="upper center", bbox_to_anchor=(0.5, -0.22))
    return figure


def _phases(run: Run) -> Figure:
    methods = [method for method in run.methods.values() if method.fields]
    if not methods:
        raise NoData("the run stored no fields")
    phases = [[p for p in PHASES if any(one.phase == p for one in m.fields)] for m in methods]
    columns = max(1, *map(len, phases))
    width = style.PAGE_WIDTH if columns > 2 else style.COLUMN_WIDTH
    figure = style.figure(width, 0.15 + 1.85 * len(methods))
    grid: Any = figure.subplots(len(methods), columns, squeeze=False, sharey=True)
    image = None
    for method, stored, row in zip(methods, phases, grid, strict=True):
        for ax, phase in zip(row, stored, strict=False):
            image = figures.phase(ax, method, phase)
        for ax in row[1:]:
            ax.set_ylabel("")
        for ax in row[len(stored) :]:
            ax.set_axis_off()
    if image is not None:
        bar = figure.colorbar(image, ax=grid, label=phase_label(methods[0]), shrink=0.8, pad=0.02)
        bar.set_ticks(PHASE_TICKS, labels=PHASE_LABELS)
    return figure


def _exact(run: Run, method: str) -> Figure:
    rows = [
        partial(draw, method=method) for draw in (figures.flavor_fractions, figures.exact_errors)
    ]
    figure = _grid([run], rows, share_x=True)
    style.title(figure.axes[0], f"{run.name}, {style.method_line(method)['label']}")
    return figure


def has_exact_fractions(run: Run) -> bool:
    return any("fraction_error" in block.get("analytic", {}) for block in run.metrics.values())


def side_by_side(runs: Sequence[Run]) -> list[Plate]:
    evolution = (figures.survival, figures.coherence)
    shifted = [partial(draw, from_saturation=True) for draw in evolution]
    return [
        Plate(
            "evolution",
            "The mean electron neutrino density and flavor coherence against time.",
            partial(_grid, runs, evolution, share_x=True),
        ),
        Plate(
            "saturation",
            "The mean density and coherence against the time from each method's own saturation.",
            partial(_grid, runs, shifted, share_x=True),
        ),
        Plate(
            "angular",
            "The initial distributions, against the angle from the net lepton flux. Dotted lines "
            "mark crossings, arrows the fluxes (black: ELN − XLN), and triangles any beams. A "
            "long table of directions is smoothed.",
            partial(_grid, runs, (figures.angular_polar, figures.angular_cartesian)),
        ),
        Plate(
            "spectrum",
            "The spectrum of the coherence before saturation, at the end of the fit window. Dotted "
            "lines mark the fastest modes.",
            partial(_grid, runs, (figures.spectrum,)),
        ),
    ]


def _shells(run: Run) -> Figure:
    quantities = ["N", "flux_factor"]
    if (run.case or {})["output"]["pressure"]:
        quantities.append("eddington_factor")
    rows = [partial(figures.shell_profile, quantity=quantity) for quantity in quantities]
    return _grid([run], rows, share_x=True)


def _late_profiles(run: Run) -> Figure:
    rows: list[Draw] = [
        figures.density_profile,
        figures.flavor_profile,
        partial(figures.flavor_profile, antineutrinos=True),
        figures.lepton_flux_profile,
    ]
    return _grid([run], rows, share_x=True)


def _spatial_plates(run: Run) -> list[Plate]:
    """Those of a box with open faces or a profile."""
    if not any("transport" in block for block in run.metrics.values()):
        return []
    profile = (run.case or {}).get("profile")
    if isinstance(profile, dict) and "r_cm" in profile:
        caption = "The electron neutrinos at the end, as means over shells around the centre."
        return [Plate("shells", caption, partial(_shells, run))]
    caption = (
        "The late state along the box: the density, the shares of electron flavor, and the flux "
        "of lepton number. Each is a mean over a layer and over the last part of the run."
    )
    return [Plate("profile", caption, partial(_late_profiles, run))]


def plates_of(run: Run) -> list[Plate]:
    if has_exact_fractions(run):
        return [
            Plate(
                f"exact-{method}",
                "Flavor fractions over the exact solution. Below, their errors and the relative "
                "drift of the polarization's length.",
                partial(_exact, run, method),
            )
            for method in run.methods
            if run[method].takes_steps
        ]
    pressure = Plate("pressure", PRESSURE_CAPTION, partial(pressure_panels, run))
    directions = Plate(
        "directions",
        "Each direction's survival probability in the PIC's final state, against its initial "
        "lepton number. Any curves are the subgrid models.",
        partial(_grid, [run], (figures.direction_survival,)),
    )
    spatial = _spatial_plates(run)
    # The pressure's plate is of domain means, which say nothing of a box that has structure.
    has_pressure = (run.case or {}).get("output", {}).get("pressure") and not spatial
    return [
        *spatial,
        *side_by_side([run]),
        Plate(
            "dispersion",
            "Each Fourier mode's own growth rate, over linear theory. The flux limit of the paper "
            "scheme couples all modes, so it need not follow its closure's theory.",
            partial(_grid, [run], (figures.dispersion,)),
        ),
        Plate(
            "phase",
            "The phase of the coherence in space. A box is cut through its middle.",
            partial(_phases, run),
        ),
        *([directions] if "pic" in run.methods else []),
        *([pressure] if has_pressure else []),
    ]
