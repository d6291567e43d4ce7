"""Running a case from Python."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from . import arguments, executable, library, reader
from .executable import Json, PathLike


def _by_executable(file: str, request: Json) -> Any:
    flags = {
        "--seeds": request["seeds"],
        "--method": request["methods"],
        "--reference": request["reference"],
        "--out": request["out"],
        "--max-wall": request["max_wall_s"],
    }
    options = [f"{flag}={value}" for flag, value in flags.items() if value is not None]
    for setting in request["settings"]:
        options += ["--set", setting]
    if request["overwrite"]:
        options.append("--overwrite")
    if not request["progress"]:
        options.append("--quiet")
    return executable.call_json(
        "compare" if request["methods"] is None else "run",
        executable.as_argument(file),
        *options,
        accept=[executable.STOPPED],
        progress=request["progress"],
    )


def run(
    case: Mapping[str, Any] | PathLike,
    *,
    method: str | Sequence[str] | None = None,
    reference: str | None = None,
    settings: Mapping[str, Any] | None = None,
    seeds: int = 1,
    out: PathLike | None = None,
    overwrite: bool = False,
    max_wall_s: float | None = None,
    progress: bool = False,
) -> reader.Run:
    """Runs a case, given as a dict or a file, and opens the result.

    The arguments are the options of `moa compare`. `method` is a name or a list of names.
    `settings` maps dotted keys to values, as --set does. A run that `max_wall_s` stopped is not
    `finished`. Once there is a `moa.closure`, runs are computed within this process.
    """
    request: Json = {
        "settings": arguments.settings_list(settings),
        "methods": arguments.name_list("method", method),
        "reference": reference,
        "seeds": seeds,
        "out": arguments.path_text("out", out),
        "overwrite": bool(overwrite),
        "max_wall_s": max_wall_s,
        "progress": bool(progress),
    }
    with arguments.case_files([case]) as (file,):
        if executable.python_closures:
            request["seeds"] = arguments.whole_number("seeds", seeds, arguments.MOST_SEEDS)
            request["max_wall_s"] = arguments.wall_time_s(max_wall_s)
            result = library.call("run", case_file=file, **request)
        else:
            result = _by_executable(file, request)
    return reader.Run(Path(result["directory"]).absolute(), result)
