"""Python's values as the text that Moa reads."""

import csv
import io
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from .errors import InputError
from .executable import Json, PathLike

Case = Mapping[str, Any] | PathLike

MOST_SEEDS = 10_000
KEYS_OF_FILES = ("profile", "table", "beams")


def to_json(value: Any) -> str:
    def plain(item: Any) -> Any:
        if isinstance(item, np.ndarray | np.generic):
            return item.tolist()
        if isinstance(item, Mapping):
            return dict(item)
        if isinstance(item, os.PathLike):
            return os.fspath(item)
        raise TypeError(f"{item!r} is no number, text, list or dict")

    try:
        return json.dumps(value, default=plain, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"the case cannot be written as JSON: {error}") from error


def with_files_in(folder: PathLike, part: Any) -> Any:
    """A case, or a part of one, that finds the files it names wherever it is written."""
    if isinstance(part, list | tuple):
        return [with_files_in(folder, item) for item in part]
    if not isinstance(part, Mapping):
        return part
    return {
        key: str(Path(folder, value).absolute())
        if key in KEYS_OF_FILES and isinstance(value, str | os.PathLike) and value
        else with_files_in(folder, value)
        for key, value in part.items()
    }


def text(name: str, value: Any) -> str | None:
    if not isinstance(value, str | None):
        raise InputError(f"{name} is {value!r}, but it must be a text")
    return value


def path_text(name: str, path: Any) -> str | None:
    if path is not None and not (isinstance(path, str | os.PathLike) and os.fspath(path)):
        raise InputError(f"{name} is {path!r}, but it must be a path")
    return None if path is None else os.fspath(path)


def settings_list(settings: Mapping[str, Any] | None) -> list[str]:
    """The arguments of --set."""
    if not isinstance(settings, Mapping | None):
        raise InputError(f"settings is {settings!r}, but it must be a dict of keys and values")
    return [f"{key}={to_json(value)}" for key, value in (settings or {}).items()]


def case_arguments(case: Case, settings: Mapping[str, Any] | None) -> Json:
    if isinstance(case, Mapping):
        case_text = to_json(with_files_in(Path.cwd(), case))
        return {"case_text": case_text, "settings": settings_list(settings)}
    if not isinstance(case, str | os.PathLike):
        raise InputError(f"the case is {case!r}, but it must be a dict, a file or a case's name")
    return {"case_file": path_text("the case", case), "settings": settings_list(settings)}


@contextmanager
def case_files(cases: Sequence[Case]) -> Iterator[list[str]]:
    """Each dict is a file meanwhile, which messages call "the case"."""
    with TemporaryDirectory() as folder:
        files, titles = [], {}
        for number, case in enumerate(cases, 1):
            given = case_arguments(case, None)
            file = given.get("case_file") or os.path.join(folder, str(number), "case.json")
            if "case_text" in given:
                Path(file).parent.mkdir()
                Path(file).write_text(given["case_text"], encoding="utf-8")
                titles[file] = "the case" if len(cases) == 1 else f"case {number}"
            files.append(file)
        try:
            yield files
        except InputError as error:
            message = str(error)
            for file, title in titles.items():
                message = message.replace(file, title)
            raise InputError(message) from None


def name_list(name: str, value: str | Sequence[str] | None) -> str | None:
    """One name or several, as an option takes them."""
    if isinstance(value, str | None):
        return value
    if not isinstance(value, Iterable) or not all(isinstance(one, str) for one in value):
        raise InputError(f"{name} is {value!r}, but it must be a name or a list of names")
    return ",".join(value)


def wall_time_s(max_wall_s: float | None) -> float | None:
    if max_wall_s is not None and not max_wall_s >= 0:
        raise InputError(f"max_wall_s is {max_wall_s!r}, but it must not be negative")
    return None if max_wall_s is None else min(float(max_wall_s), 1e30)


def whole_number(name: str, value: Any, largest: int) -> int:
    if not isinstance(value, int | np.integer) or not 1 <= value <= largest:
        raise InputError(f"{name} is {value!r}, but it must be a whole number from 1 to {largest}")
    return int(value)


def vary_list(vary: Mapping[str, Any] | None) -> list[str]:
    """The arguments of --vary."""
    if not isinstance(vary, Mapping | None):
        raise InputError(f"vary is {vary!r}, but it must be a dict of keys and their values")
    arguments = []
    for key, values in (vary or {}).items():
        if not isinstance(values, Iterable) or isinstance(values, Mapping):
            raise InputError(f'vary[{key!r}] is {values!r}, but it must be a list, or "A:B:N"')
        listed = values if isinstance(values, str) else ",".join(map(to_json, values))
        arguments.append(f"{key}={listed}")
    return arguments


def _columns_of(rows: Any) -> list[tuple[Any, list[Any]]]:
    """A list, since a DataFrame may have a title twice. A column may map an index to its values."""
    if names := getattr(getattr(rows, "dtype", None), "names", None):
        return [(name, list(rows[name])) for name in names]
    if hasattr(rows, "items"):
        columns = list(rows.items())
        if columns and all(isinstance(column, Mapping) for _, column in columns):
            index = dict.fromkeys(i for _, column in columns for i in column)
            return [(name, [column.get(i, "") for i in index]) for name, column in columns]
        if all(isinstance(c, Iterable) and not isinstance(c, str | Mapping) for _, c in columns):
            return [(name, list(column)) for name, column in columns]
    elif isinstance(rows, Sequence) and all(isinstance(row, Mapping) for row in rows):
        names = dict.fromkeys(name for row in rows for name in row)
        return [(name, [row.get(name, "") for row in rows]) for name in names]
    raise InputError(
        "rows must be a file, a dict of columns, a DataFrame, a structured array or a list of dicts"
    )


def _cell(value: Any) -> Any:
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if value is None or isinstance(value, bool | list | tuple | Mapping):
        return to_json(value)
    if isinstance(value, float) and np.isnan(value):
        return ""
    return value if isinstance(value, int | float) else str(value)


def rows_arguments(rows: Any) -> Json:
    if rows is None or isinstance(rows, str | os.PathLike):
        return {"rows_file": path_text("rows", rows)}
    columns = _columns_of(rows)
    lengths = {str(name): len(column) for name, column in columns}
    if len(set(lengths.values())) > 1:
        raise InputError(f"the columns of rows have the lengths {lengths}, but they must be equal")
    table = io.StringIO()
    writer = csv.writer(table, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(str(name) for name, _ in columns)
    for row in zip(*(column for _, column in columns), strict=True):
        cells = [_cell(value) for value in row]
        # A blank row would be passed over, and the results would no longer line up with the rows.
        writer.writerow(cells if any(str(cell).strip() for cell in cells) else ["NaN"] * len(cells))
    return {"rows_text": table.getvalue()}
