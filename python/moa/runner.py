"""Running a case from Python."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from . import executable, reader
from .arguments import settings_list, to_json
from .errors import InputError
from .executable import PathLike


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
    `finished`.
    """
    options = [f"--seeds={seeds}"]
    for setting in settings_list(settings):
        options += ["--set", setting]
    if method is not None:
        options.append(f"--method={method if isinstance(method, str) else ','.join(method)}")
    if reference is not None:
        options.append(f"--reference={reference}")
    if out is not None:
        options.append(f"--out={os.fspath(out)}")
    if overwrite:
        options.append("--overwrite")
    if max_wall_s is not None:
        options.append(f"--max-wall={max_wall_s}")
    if not progress:
        options.append("--quiet")
    with TemporaryDirectory() as folder:
        if isinstance(case, Mapping):
            file: PathLike = Path(folder, "case.json")
            Path(file).write_text(to_json(case), encoding="utf-8")
        else:
            file = case
        try:
            result = executable.call_json(
                "compare" if method is None else "run",
                executable.as_argument(file),
                *options,
                accept=[executable.STOPPED],
                progress=progress,
            )
        except InputError as error:
            raise InputError(str(error).replace(f"{folder}/case.json", "the case")) from None
    return reader.Run(Path(result["directory"]).absolute(), result)
