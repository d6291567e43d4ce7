"""The section about the scan of a snapshot."""

from functools import partial
from pathlib import Path

from .. import figures
from ..executable import Json
from ..scan import AXES, Scan, open_scan
from .section import Plate, Section, html_table, single_panel

MOST_ROWS = 20
COLUMNS = {
    "depth": "depth",
    "rate_scale_per_s": "rate scale (1/s)",
    "box_survival": "box survival",
    "growth_rate_per_s": "growth rate (1/s)",
}


def _cell_table(caption: str, cells: list[Json]) -> list[str]:
    keys = [key for key in COLUMNS if cells and key in cells[0]]
    rows = [[",".join(map(str, c["cell"])), *(c[key] for key in keys)] for c in cells[:MOST_ROWS]]
    return [html_table(caption, ["cell", *(COLUMNS[key] for key in keys)], rows)] if rows else []


def _plates(scan: Scan) -> list[Plate]:
    # The paper's polar slice, unless the snapshot is a plane or growth rates were sought elsewhere.
    thin = [axis for axis, cells in zip(AXES, scan.summary["shape"], strict=True) if cells == 1]
    axis = thin[0] if thin else "y"
    chosen = scan.summary.get("growth", {}).get("slice")
    axis, index = (chosen["axis"], chosen["index"]) if chosen else (axis, scan.middle(axis))
    where = f"on the slice of {axis} index {index}"
    captions = {
        "depth": f"The depth of the crossings {where}.",
        "box_survival": f"The box estimate of the final state {where}.",
    }
    for model in scan.summary.get("models", []):
        captions.setdefault(f"{model}_survival", f"The final state by the {model} model {where}.")
    if chosen:
        captions["growth_rate_per_s"] = (
            f"The fastest multi-angle mode {where}. Pale blue cells have a crossing, but were not "
            "sampled or gave no rate."
        )
    return [
        Plate(
            "crossings",
            f"Where the electron lepton number has a crossing, {where}. Any contours are the "
            "density of matter.",
            partial(single_panel, figures.crossing_map, 2.3, scan, axis, index),
        ),
        *(
            Plate(
                name.removesuffix("_per_s"),
                caption,
                partial(single_panel, figures.crossing_quantity, 3.0, scan, name, axis, index),
            )
            for name, caption in captions.items()
        ),
    ]


def scan_section(path: Path) -> Section:
    scan = open_scan(path)
    summary = scan.summary
    section = Section(
        f"{Path(summary['snapshot']).stem} scan",
        f"{summary['crossing_cells']} of {summary['cells']} cells have a crossing, and "
        f"{summary['empty_cells']} are empty.",
        tables=_cell_table("The deepest crossings.", summary["deepest"])
        + _cell_table("The fastest cells visited.", summary.get("growth", {}).get("cells", [])),
        plates=_plates(scan),
        provenance={
            "Directory": str(path),
            "Snapshot": f"{summary['snapshot']}, in the {summary['frame']} frame",
            "Moa version": summary["moa_version"],
            "Commit": summary["moa_commit"],
        },
    )
    if invalid := summary["invalid_cells"]:
        reasons = ", ".join(f"{key}: {n}" for key, n in summary["invalid_reasons"].items() if n)
        section.warnings.append(
            f"Cells that are invalid, and so neither stable nor unstable: {invalid} ({reasons}). "
            "The maps show them in grey."
        )
    return section
