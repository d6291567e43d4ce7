"""Finding and calling libmoa_python, which computes within this process.

api/python/binding.cpp is the other side.
"""

import ctypes
import json
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from . import executable
from .errors import InputError, MoaError, MoaWarning
from .executable import Json
from .launcher import missing_libraries

BINDING_VERSION = 2
FILE = "lib/moa/libmoa_python.so"

# Python handles Ctrl-C between two such waits.
_WAIT_S = 0.05

# The type of each function's result, and then those of its arguments.
_SIGNATURES: dict[str, list[Any]] = {
    "moa_start": [ctypes.c_void_p, ctypes.c_char_p],
    "moa_wait": [ctypes.c_char_p, ctypes.c_void_p, ctypes.c_double],
    "moa_array": [ctypes.POINTER(ctypes.c_double), ctypes.c_void_p, ctypes.c_size_t],
    "moa_end": [None, ctypes.c_void_p],
    "moa_drop_simulation": [None, ctypes.c_int],
}


def _prefixes() -> Iterator[Path]:
    """The chosen executable's, a wheel's, a checkout's, an installation's, an editable wheel's."""
    with suppress(MoaError):
        yield executable.find().resolve().parent.parent
    package = Path(__file__).resolve().parent
    yield package
    yield package.parent.parent / "build"
    yield from package.parents[3:4]
    with suppress(metadata.PackageNotFoundError):
        yield Path(str(metadata.distribution("moa").locate_file("moa")))


@cache
def load() -> ctypes.CDLL:
    prefix = next((one for one in _prefixes() if (one / FILE).is_file()), None)
    if prefix is None:
        raise MoaError(
            f"{FILE} was not found. Build it with `scripts/moa --version`, or set MOA_EXECUTABLE "
            "to the bin/moa beside it"
        )
    try:
        library = ctypes.CDLL(str(prefix / FILE))
    except OSError as error:
        missing = (prefix / "bin/moa").is_file() and missing_libraries(prefix / "bin/moa")
        raise MoaError(missing or f"{prefix / FILE} cannot be loaded: {error}") from error
    if library.moa_binding_version() != BINDING_VERSION:
        raise MoaError(f"{prefix / FILE} belongs to another version of Moa than this package")
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


class _Progress:
    """Announcements, and a line with the time left, on standard error."""

    def __init__(self) -> None:
        self.start_s: float | None = None

    def show(self, news: Json, has_ended: bool) -> None:
        for message in news.get("announcements", []):
            print(f"moa: {message}", file=sys.stderr)
        if "done" in news:
            self.start_s = self.start_s or time.monotonic()
            done, spent_s = news["done"], time.monotonic() - self.start_s
            left = f", {spent_s * (1 - done) / done:.0f} s left" if 0 < done < 1 else ""
            print(f"\r{done:4.0%}{left}".ljust(24), end="", file=sys.stderr, flush=True)
        if has_ended and self.start_s is not None:
            print(file=sys.stderr)


def _with_arrays(task: int, value: Json) -> Any:
    if value.keys() != {"array", "size"} or not isinstance(value["array"], int):
        return value
    return np.ctypeslib.as_array(load().moa_array(task, value["array"]), (value["size"],)).copy()


def _encoded(request: Json) -> bytes:
    try:
        return json.dumps(request, ensure_ascii=False, allow_nan=False).encode()
    except (TypeError, ValueError) as error:
        raise InputError(f"an argument is no finite number or valid text: {error}") from error


def call(function: str, **arguments: Any) -> Any:
    """The answer of a function of api/python/call.hpp. An argument that is None is left out.

    The interpreter's lock is free meanwhile. Ctrl-C ends the work, and raises as usual.
    """
    library = load()
    request = {key: value for key, value in arguments.items() if value is not None}
    request |= {"function": function, "plugins": [str(file) for file in executable.plugins]}
    progress = _Progress()
    task = library.moa_start(_encoded(request))
    if not task:
        raise MoaError("there is no memory or no thread for the call")
    try:
        while True:
            text = library.moa_wait(task, _WAIT_S)
            if text is None:
                raise MoaError("the answer does not fit in memory")
            news = json.loads(text, object_hook=partial(_with_arrays, task))
            has_ended = any(key in news for key in ("answer", "bad_input", "failure"))
            if request.get("progress"):
                progress.show(news, has_ended)
            for notice in news.get("notices", []):
                warnings.warn(notice, MoaWarning, stacklevel=3)
            if has_ended:
                break
    finally:
        library.moa_end(task)
    if "bad_input" in news:
        raise InputError(news["bad_input"].removeprefix("the command line: "))
    if "failure" in news:
        raise MoaError(news["failure"])
    return news["answer"]
