"""The section about a run, and the overview of several."""

import dataclasses
import shlex
from collections.abc import Sequence
from pathlib import Path

from .. import executable, reader
from ..executable import Json
from ..reader import Run
from .plates import has_exact_fractions, plates_of, side_by_side
from .section import Section, html_table

RUNS_SIDE_BY_SIDE = 3


def paper_tables(runs: Sequence[Run], paths: Sequence[Path], *options: str) -> str:
    """The executable's tables, with the optional columns that any of the runs can fill."""
    flags = [f"--{key}" for key in ("published", "theory") if any(key in r.result for r in runs)]
    arguments = [executable.as_argument(path) for path in paths]
    return executable.call("table", "--format=html", *flags, *options, *arguments)


def _reference_option(run: Run) -> list[str]:
    return ["--reference", run.result["reference"]] if "reference" in run.result else []


def provenance_of(run: Run, path: Path) -> dict[str, str]:
    case = run.case or {}
    seeds = run.result.get("seeds", 1)
    plugin = run.result.get("plugin")
    entries = {
        "Directory": str(path),
        "Moa version": run.result.get("moa_version"),
        "Commit": run.result.get("moa_commit"),
        "Origin": case.get("origin"),
        "Seeds": case and f"{seeds}, from {case['perturbation']['seed']}",
        "Plug-in": plugin and f"{plugin['file']}, CRC-32 {plugin['crc32']}",
        "Automatic set-up": run.result.get("automatic_setup"),
        "Published values": run.result.get("published", {}).get("source"),
    }
    if case and "emu" not in run.methods:
        manifest = reader.read_json(run.directory / "run.json") or {}
        methods = manifest.get("methods", list(run.methods))
        words = ["compare" if len(methods) > 1 else "run"]
        words += [] if methods == ["moment", "pic"] else ["--method", ",".join(methods)]
        words += _reference_option(run)
        words += [executable.as_argument(path / "case.json")]
        words += ["--seeds", str(seeds)] if seeds > 1 else []
        words += ["--plugin", plugin["file"]] if plugin else []
        entries["To repeat it"] = shlex.join(["moa", *words])
    return {name: str(value) for name, value in entries.items() if value}


def _by_method(sentences: dict[str, list[str]]) -> list[str]:
    """Each sentence once, after the methods that it holds for."""
    methods: dict[str, dict[str, None]] = {}
    for method, texts in sentences.items():
        for text in texts:
            methods.setdefault(text, {})[method] = None
    return [f"{', '.join(names)}: {text}" for text, names in methods.items()]


def _numerics_table(run: Run) -> str:
    blocks = [block | block.get("analytic", {}) for block in run.metrics.values()]
    labels = {
        "number_error": "Drift of the total number",
        "lepton_number_error": "Drift of the electron lepton number",
        "fraction_error": "Flavor error, neutrinos",
        "fraction_error_bar": "Flavor error, antineutrinos",
        "polarization_drift": "Drift of the polarization",
        "period_error": "Relative error of the period",
        "growth_error": "Relative error of the growth rate",
        "time_s": "Last sample (s)",
        "steps": "Steps",
        "stepping_s": "Wall time in steps (s)",
    }
    rows = [
        [label, *(block.get(key) for block in blocks)]
        for key, label in labels.items()
        if any(block.get(key) is not None for block in blocks)
    ]
    return html_table("Errors and cost.", ["", *run.methods], rows)


def _transport_tables(run: Run) -> list[str]:
    blocks = {name: m["transport"] for name, m in run.metrics.items() if "transport" in m}
    if not blocks:
        return []
    words = {True: "yes", False: "no", None: None}
    rows: list[list[object]] = [
        ["Steady", *(words[block["steady"]] for block in blocks.values())],
        ["Drift of the profile", *(block["profile_drift"] for block in blocks.values())],
        ["Variation of ∫v G", *(block["lepton_flux_variation"] for block in blocks.values())],
    ]
    leaving: dict[str, dict[str, float]] = {}
    for method, block in blocks.items():
        for face, fluxes in block["faces"].items():
            for species, flux in fluxes["leaving_per_cm2_s"].items():
                leaving.setdefault(f"Leaves by {face}: {species} (1/cm²/s)", {})[method] = flux
    rows += [[label, *map(fluxes.get, blocks)] for label, fluxes in leaving.items()]
    return [html_table("The late state.", ["", *blocks], [row for row in rows if any(row[1:])])]


def _warnings_of(block: Json) -> list[str]:
    """Those of the first release lack the reasons of its flags."""
    reasons = [flag["reason"] for flag in block.get("flag_details", [])]
    return list(dict.fromkeys(block.get("warnings", []) + reasons))


def run_section(path: Path) -> Section:
    run = reader.open(path)
    metrics = run.metrics
    notes = _by_method(
        {
            name: [
                f"values are missing, as {why}."
                for key, why in block.get("null_reasons", {}).items()
                if key != "lepton_number_error"  # its row is left out, not empty
            ]
            for name, block in metrics.items()
        }
    )
    if run.result.get("seeds", 1) > 1:
        notes.append("The tables give means over the seeds, and the figures show the first seed.")
    warnings = _by_method({name: _warnings_of(block) for name, block in metrics.items()})
    if not run.finished:
        warnings.insert(0, "The run is unfinished. `moa resume` continues it.")
    only = [] if run.case else ["--only=results,times"]
    differences = _reference_option(run) if run.finished else []
    return Section(
        title=run.name,
        summary=(run.case or {}).get("description", ""),
        tables=[
            paper_tables([run], [path], *only, *differences),
            *_transport_tables(run),
            _numerics_table(run),
        ],
        warnings=warnings,
        notes=notes + run.result.get("theory", {}).get("notes", []),
        plates=plates_of(run),
        provenance=provenance_of(run, path),
        documents={"The resolved case": run.result["resolved_case"]} if run.case else {},
    )


def overview(paths: Sequence[Path]) -> Section:
    """All runs in one set of tables, and in the paper's figures of three columns."""
    runs = [reader.open(path) for path in paths]
    drawn = [run for run in runs if not has_exact_fractions(run)]
    plates = []
    for first in range(0, len(drawn) if len(drawn) > 1 else 0, RUNS_SIDE_BY_SIDE):
        number = first // RUNS_SIDE_BY_SIDE + 1
        plates += [
            dataclasses.replace(plate, name=f"{plate.name}-{number}")
            for plate in side_by_side(drawn[first : first + RUNS_SIDE_BY_SIDE])
        ]
    return Section("All runs", tables=[paper_tables(runs, paths)], plates=plates)
