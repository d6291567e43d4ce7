"""Linear theory and sweeps, computed within this process."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from . import arguments, library
from .arguments import Case
from .errors import InputError, MoaWarning
from .executable import Json, PathLike
from .sweeps import Sweep
from .units import parse_columns

MOST_POINTS = 1_000_000


def _vector_text(vector: ArrayLike | None) -> str | None:
    return vector if isinstance(vector, str | None) else arguments.to_json(vector)


def stability(
    case: Case,
    *,
    settings: Mapping[str, Any] | None = None,
    k: ArrayLike | None = None,
    along: ArrayLike | None = None,
    curves: bool = False,
) -> Json:
    """The crossing and the fastest modes of a case, as `moa stability --json` prints them.

    The case is a dict, a file or the name of a shipped case. `settings` maps dotted keys to values.
    All wavevectors are searched, unless `k` is one in 1/cm, or `along` is "x", "y", "z" or a
    direction. With `curves`, the key "curves" holds both dispersion relations as arrays.
    """
    answer = library.call(
        "stability",
        **arguments.case_arguments(case, settings),
        k=_vector_text(k),
        along=_vector_text(along),
        curves=bool(curves),
    )
    if answer["has_failed_search"]:
        warnings.warn("a root was not located, so its values are None", MoaWarning, stacklevel=2)
    report: Json = answer["report"]
    return report | {"curves": parse_columns(answer["curves"])} if curves else report


def sweep(
    case: Case | None = None,
    vary: Mapping[str, Iterable[Any] | str] | None = None,
    rows: Any = None,
    methods: str | Sequence[str] | None = None,
    *,
    reference: str | None = None,
    settings: Mapping[str, Any] | None = None,
    seeds: int = 1,
    slice: str | None = None,
    sample: int | None = None,
    fastest: int | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    keep_runs: bool = False,
    max_wall_s: float | None = None,
    progress: bool = False,
) -> Sweep:
    """Runs a case at many points, as `moa sweep` does, and returns the results as arrays.

    `vary` maps dotted keys to their values, or to a range "A:B:N", and several keys make a grid.
    `rows` is a file, a dict of columns, a DataFrame, a structured array or a list of dicts. The
    other arguments are the options of `moa sweep`.

    No file is written unless `out` names a directory, which `moa resume` can then finish after an
    interruption. A point that is refused or fails raises nothing: it gives a `MoaWarning`, and has
    NaN for its numbers and its reason in `gas["error"]`.
    """
    if keep_runs and out is None:
        raise InputError("keep_runs is True, but there is no directory for the runs: give out")
    counts = {"sample": sample, "fastest": fastest}
    answer = library.call(
        "sweep",
        **(
            {"settings": arguments.settings_list(settings)}
            if case is None
            else arguments.case_arguments(case, settings)
        ),
        **arguments.rows_arguments(rows),
        **{
            name: arguments.whole_number(name, count, MOST_POINTS)
            for name, count in counts.items()
            if count is not None
        },
        vary=arguments.vary_list(vary),
        methods=arguments.name_list("methods", methods),
        reference=arguments.text("reference", reference),
        seeds=arguments.whole_number("seeds", seeds, arguments.MOST_SEEDS),
        slice=arguments.text("slice", slice),
        out=arguments.path_text("out", out),
        overwrite=bool(overwrite),
        keep_runs=bool(keep_runs),
        max_wall_s=arguments.wall_time_s(max_wall_s),
        progress=bool(progress),
    )
    return Sweep(None if out is None else Path(out).absolute(), **answer)
