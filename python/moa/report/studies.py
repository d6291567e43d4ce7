"""The section about a convergence study."""

from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from .. import figures, style
from ..errors import NoData
from ..executable import Json
from ..figures.convergence import METRIC_LABELS
from ..reader import flags_on
from ..study import Study, open_study
from .runs import provenance_of
from .section import Plate, Section, html_table


def _runs(study: Study, method: str) -> Figure:
    figure = style.figure(style.COLUMN_WIDTH, 4.2)
    axes: Any = figure.subplots(2, sharex=True)
    figures.convergence_runs(axes[0], study, method, "survival")
    figures.convergence_runs(axes[1], study, method, "coherence")
    axes[0].get_legend().remove()
    axes[0].set_xlabel("")
    style.title(axes[0], f"{study.runs['base'].name}, {style.method_line(method)['label']}")
    return figure


def _metrics(study: Study) -> Figure:
    figure = style.figure(style.PAGE_WIDTH, 4)
    axes: Any = figure.subplots(2, 3, sharey=True)
    drawn, reasons = [], []
    for ax, key in zip(axes.flat, METRIC_LABELS, strict=True):
        try:
            figures.convergence_metric(ax, study, key)
            drawn.append(ax)
        except NoData as reason:
            reasons.append(reason)
            ax.set_axis_off()
    if not drawn:
        raise reasons[0]
    drawn[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    return figure


def _verdict_table(method: str, judged: Json) -> str:
    metrics = judged["metrics"]
    variations = list(next(iter(metrics.values()))["variations"])
    rows = [
        [key, metric["value"], metric["error"]]
        + [metric["variations"][name]["value"] for name in variations]
        + [", ".join([metric["verdict"], *flags_on(judged, key)])]
        for key, metric in metrics.items()
    ]
    verdict = "converged" if judged["converged"] else "not converged"
    return html_table(f"{method}: {verdict}.", ["", "base", "error", *variations, "verdict"], rows)


def study_section(path: Path) -> Section:
    study = open_study(path)
    base = study.runs["base"]
    section = Section(
        f"{base.name} convergence",
        provenance=provenance_of(base, path / "base"),
        documents={"The base case": base.case or {}},
    )
    if study.verdicts is None:
        section.warnings.append("The study is unfinished. `moa converge --resume` continues it.")
    else:
        section.notes = study.verdicts["notes"]
        for method, judged in study.verdicts["methods"].items():
            section.tables.append(_verdict_table(method, judged))
            section.warnings += [f"{method}: {s}" for s in judged["problems"] + judged["warnings"]]
    section.plates = [
        Plate(
            f"runs-{method}",
            "The mean density and coherence in each variation of the numerics.",
            partial(_runs, study, method),
        )
        for method in base.methods
        if base[method].takes_steps
    ]
    section.plates.append(
        Plate(
            "metrics",
            "The metrics in each variation. Bands are the tolerance around the base, and bars its "
            "spread over seeds. Open symbols have not converged.",
            partial(_metrics, study),
        )
    )
    return section
