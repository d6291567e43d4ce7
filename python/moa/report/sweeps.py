"""The section about a sweep."""

import re
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import executable, figures
from ..sweeps import Sweep, open_sweep
from .section import Plate, Section, single_panel

HEIGHT = 3.0
MOST_ERRORS_SHOWN = 10
MOST_UNFOLDED_ROWS = 40
METRICS = {
    "asymptotic_survival": ("survival", "final survival"),
    "growth_rate_per_s": ("growth", "growth rate"),
}


def _varies(column: Any) -> bool:
    return len(set(column if column.dtype == object else column[np.isfinite(column)])) > 1


def _parameter_of_rows(sweep: Sweep) -> str:
    """The only key that varies, or else a label such as a radius, or else the depth."""
    names = [n for n, c in sweep.points.items() if n not in sweep.summary["vary"] and _varies(c)]
    keys = [name for name in names if name in sweep.summary["keys"]]
    labels = [name for name in names if name not in keys and sweep.points[name].dtype != object]
    if len(keys) == 1:
        return keys[0]
    for label in labels:
        # A snapshot's cells repeat their coordinates, and a label that only counts is no parameter.
        values = np.unique(sweep.points[label])
        if len(values) >= sweep.summary["rows"] and (np.diff(values) != 1).any():
            return label
    return "crossing_depth"


def _plane_of_cells(sweep: Sweep) -> list[str]:
    """The two coordinates of a snapshot's slice. Empty for other points."""
    for names in (["x_cm", "y_cm", "z_cm"], ["i", "j", "k"]):
        varying = [name for name in names if name in sweep.points and _varies(sweep.points[name])]
        if len(varying) == 2:
            return varying
    return []


def _in_words(value: str | float) -> str:
    return (value or "null") if isinstance(value, str) else f"{value:g}".replace("nan", "null")


def _cut(sweep: Sweep, shown: list[str]) -> tuple[dict[str, Any], str]:
    """Each other varied key at its middle value, and the words that say so."""
    middle = np.ravel_multi_index([size // 2 for size in sweep.shape], sweep.shape)
    where = {key: sweep.points[key][middle] for key in sweep.summary["vary"] if key not in shown}
    values = [f"{key} = {_in_words(value)}" for key, value in where.items()]
    return where, f", at {' and '.join(values)}" if values else ""


def _plates(sweep: Sweep) -> list[Plate]:
    varied = [key for key, count in sweep.summary["vary"].items() if count > 1]
    parameters = ([_parameter_of_rows(sweep)] if sweep.summary["rows"] > 1 else []) + varied
    plane = _plane_of_cells(sweep) or [name for name in parameters if name in sweep.points][:2]
    plates = []
    for metric, (stem, words) in METRICS.items():
        having = [name for name in sweep.methods if np.isfinite(sweep[name][metric]).any()]
        # A subgrid model has a growth rate only where it is stable, and there it is zero.
        having = [name for name in having if np.nanmax(sweep[name][metric]) > 0]
        if not having:
            continue
        for parameter in parameters[:1] if sweep.summary["rows"] > 1 else parameters[:3]:
            where, at = _cut(sweep, [parameter])
            draw = partial(
                single_panel, figures.sweep_metric, HEIGHT, sweep, parameter, metric, having, where
            )
            plates.append(
                Plate(f"{stem} {parameter}", f"The {words} against {parameter}{at}.", draw)
            )
        if len(plane) == 2:
            where, at = _cut(sweep, plane)
            method = sweep.reference if sweep.reference in having else having[0]
            draw = partial(
                single_panel, figures.sweep_map, HEIGHT, sweep, *plane, metric, method, where
            )
            plates.append(Plate(f"{stem} map", f"The {words} by {method}{at}.", draw))
        others = [name for name in having if name != sweep.reference]
        if sweep.reference in having and others:
            caption = f"The {words} of each method against that of {sweep.reference}."
            draw = partial(single_panel, figures.sweep_models, HEIGHT, sweep, metric, others)
            plates.append(Plate(f"{stem} models", caption, draw))
    return plates


def _warnings(sweep: Sweep) -> list[str]:
    warnings = [] if sweep.finished else ["The sweep is unfinished. `moa resume` continues it."]
    errors = [error for error in sweep.gas["error"] if error]
    warnings += errors[:MOST_ERRORS_SHOWN]
    if len(errors) > MOST_ERRORS_SHOWN:
        warnings.append(f"{len(errors)} points have no result in all. sweep.csv says why.")
    for method, results in sweep.methods.items():
        counts = Counter(flag for flags in results["flags"] for flag in flags.split())
        warnings += [f"{method}: {n} of the points are {flag}." for flag, n in counts.items()]
    return warnings


def _tables(path: Path) -> list[str]:
    """A long list of points is folded, so that it does not bury the scores and the figures."""
    # Points that failed, were refused or are still open leave the tables of the others valid.
    html = executable.call("table", "--format=html", path.absolute(), accept=[1, 2, 3])
    return [
        f"<details><summary>Each point</summary>{table}</details>"
        if table.count("<tr") > MOST_UNFOLDED_ROWS
        else table
        for table in re.split(r'(?=<div class="table">)', html)
    ]


def sweep_section(path: Path) -> Section:
    sweep = open_sweep(path)
    summary = sweep.summary
    provenance = {
        "Directory": str(path),
        "Case": summary["case_file"],
        "Rows": summary["source"],
        "Settings": " ".join(summary["settings"]),
        "Moa version": summary["moa_version"],
        "Commit": summary["moa_commit"],
    }
    return Section(
        sweep.name if sweep.name.lower().endswith("sweep") else f"{sweep.name} sweep",
        f"{np.nansum(sweep.gas['crossing']):.0f} of {len(sweep)} points have a crossing.",
        tables=_tables(path) if (path / "sweep.jsonl").is_file() else [],
        warnings=_warnings(sweep),
        plates=_plates(sweep),
        provenance={name: value for name, value in provenance.items() if value},
    )
