"""The directory that `moa closures` writes. docs/closures.md describes it."""

from dataclasses import dataclass
from pathlib import Path

from . import executable, reader
from .errors import InputError, NoData
from .executable import Json, PathLike


@dataclass(frozen=True)
class ClosureScores:
    directory: Path
    entries: list[Json]  # one for each case, as `moa closures --json` prints them

    @property
    def closures(self) -> list[str]:
        return list(dict.fromkeys(name for entry in self.entries for name in entry["closures"]))

    def run(self, case: int, name: str) -> reader.Run:
        """The run of "pic" or of a closure, on the case at this place in `entries`."""
        entry = self.entries[case]
        block = entry["pic"] if name == "pic" else entry["closures"].get(name)
        if block is None or "reason" in block:
            raise NoData(f"{entry['case']} has no finished run of {name}")
        return reader.open(self.directory / entry["folder"] / name)


def is_closure_study(directory: Path) -> bool:
    return (directory / "closures.json").is_file()


def open_closures(directory: PathLike) -> ClosureScores:
    """Opens a study of closures, with the cases that it has finished."""
    path = Path(directory).absolute()
    if not is_closure_study(path):
        raise InputError(f"{directory}: this is not a directory that `moa closures` wrote")
    return ClosureScores(path, executable.call_json("closures", path))
