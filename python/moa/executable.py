"""Finding and calling the `moa` executable."""

import json
import os
import shutil
import subprocess
from collections.abc import Collection
from pathlib import Path
from typing import Any

from .errors import InputError, MoaError
from .launcher import missing_libraries

PathLike = str | os.PathLike[str]
Json = dict[str, Any]

BAD_INPUT = 2
STOPPED = 3
NOT_LOADED = 127

plugins: list[Path] = []

# The names of closures that only this process can call, and the executable cannot.
python_closures: set[str] = set()


def find() -> Path:
    """MOA_EXECUTABLE, or else the first that exists of a wheel's, a checkout's and PATH's."""
    if chosen := os.environ.get("MOA_EXECUTABLE"):
        if found := shutil.which(chosen):
            return Path(found).absolute()
        raise MoaError(f"MOA_EXECUTABLE is {chosen!r}, but that is not an executable file")
    package = Path(__file__).resolve().parent
    for candidate in (package / "bin/moa", package.parent.parent / "build/bin/moa", "moa"):
        if found := shutil.which(candidate):
            return Path(found).absolute()
    raise MoaError(
        "the moa executable was not found. Build it with `scripts/moa --version`, or set "
        "MOA_EXECUTABLE"
    )


def load_plugin(file: PathLike) -> None:
    """Gives every later command a closure of your own, as --plugin does."""
    path = Path(file).absolute()
    if not path.is_file():
        raise InputError(f"{file}: there is no such plug-in")
    if path not in plugins:
        plugins.append(path)


def call(*arguments: PathLike, accept: Collection[int] = (), progress: bool = False) -> str:
    """Runs a command and returns its standard output.

    An exit code that is neither 0 nor in `accept` raises Moa's own message. With `progress`,
    standard error is passed on instead, so the message appears there.
    """
    loaded = [word for file in plugins for word in ("--plugin", os.fspath(file))]
    with subprocess.Popen(
        [find(), *arguments, *loaded],
        # A task of a launcher may start MPI only once, and this process needs the whole answer.
        env={"MOA_MPI": "0", **os.environ},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=None if progress else subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            output, messages = process.communicate()
        except KeyboardInterrupt:
            process.terminate()  # Moa then writes a checkpoint
            process.communicate()
            raise
    code = process.returncode
    if code == 0 or (code in accept and output):
        return output
    if code == NOT_LOADED and (missing := missing_libraries(find())):
        raise MoaError(missing)
    message = (messages or f"moa {arguments[0]} ended with exit code {code}").strip()
    raise (InputError if code == BAD_INPUT else MoaError)(message.removeprefix("moa: "))


def call_json(*arguments: PathLike, accept: Collection[int] = (), progress: bool = False) -> Any:
    """The same with --json, and its document."""
    command, *rest = arguments
    return json.loads(call(command, "--json", *rest, accept=accept, progress=progress))


def as_argument(path: PathLike) -> str:
    """A path that cannot be taken for an option."""
    text = os.fspath(path)
    return f"./{text}" if text.startswith("-") else text
