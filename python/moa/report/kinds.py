"""The kinds of paths that a report can show."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from .. import closures, reader, scan, study, sweeps
from ..errors import InputError
from .closures import closures_section
from .runs import run_section
from .scans import scan_section
from .section import Section
from .studies import study_section
from .sweeps import sweep_section


class Kind(NamedTuple):
    accepts: Callable[[Path], bool]
    section: Callable[[Path], Section]


# The first that accepts a path makes its section.
KINDS = [
    Kind(study.is_study, study_section),
    Kind(reader.is_run, run_section),
    Kind(scan.is_scan, scan_section),
    Kind(closures.is_closure_study, closures_section),
    Kind(sweeps.is_sweep, sweep_section),
]


def section_of(path: Path) -> Section:
    for kind in KINDS:
        if kind.accepts(path):
            return kind.section(path)
    if not path.is_dir():
        reason = "it is a file" if path.exists() else "it does not exist"
    else:
        reason = "it has no run.json or result.json of Moa's"
        if (path / "reduced0D.dat").is_file():
            reason = f"it is Emu's output. `moa analyze {path} --out DIR` makes a run of it"
        elif any(path.glob("*/run.json")):
            reason += f". For the runs below it, give {path / '*'}/"
    raise InputError(f"{path}: this is not the directory of a run: {reason}")
