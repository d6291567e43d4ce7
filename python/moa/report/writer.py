"""From paths to the files of a report."""

import base64
import io
import json
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timezone
from pathlib import Path

import jinja2
import matplotlib as mpl

from .. import executable, reader, style
from ..errors import InputError, MoaError, NoData
from ..executable import Json, PathLike
from .kinds import section_of
from .output import PAGE, Output, file_stem, refuse_if_used
from .runs import overview
from .section import Plate, Section


@dataclass(frozen=True)
class Picture:
    stem: str
    caption: str
    png_base64: str
    wide: bool


@dataclass
class DrawnSection:
    stem: str
    section: Section
    pictures: list[Picture] = field(default_factory=list)
    not_drawn: dict[str, list[str]] = field(default_factory=dict)  # the plates, by reason


def _save(plate: Plate, stem: str, output: Output) -> Picture:
    png, pdf = io.BytesIO(), io.BytesIO()
    with style.context(), warnings.catch_warnings():
        # A name in another script is still right on the page.
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not")
        figure = plate.draw()
        # Laying out takes longer than drawing, so it is done once for both formats.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        figure.set_layout_engine(None)
        figure.savefig(png, format="png")
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    output.write(f"{stem}.png", png.getvalue())
    output.write(f"{stem}.pdf", pdf.getvalue())
    wide = figure.get_figwidth() > 1.5 * style.COLUMN_WIDTH
    return Picture(stem, plate.caption, base64.b64encode(png.getvalue()).decode(), wide)


def _draw(section: Section, stem: str, output: Output, errors: list[str]) -> DrawnSection:
    drawn = DrawnSection(stem, section)
    for plate in section.plates:
        try:
            taken = [Path(file).stem for file in output.files]
            drawn.pictures.append(_save(plate, file_stem(f"{stem} {plate.name}", taken), output))
        except NoData as reason:
            drawn.not_drawn.setdefault(str(reason), []).append(plate.name)
        except MoaError as error:
            if str(error) not in errors:
                errors.append(str(error))
            drawn.not_drawn.setdefault(str(error), []).append(plate.name)
    return drawn


def _sections(paths: Sequence[Path], errors: list[str]) -> list[Section]:
    sections, runs = [], []
    for path in paths:
        try:
            sections.append(section_of(path))
        except InputError as error:
            errors.append(str(error))
            continue
        if reader.is_run(path):
            runs.append(path)
    if not sections:
        raise InputError("\nmoa: ".join(errors) or "a report needs at least one directory")
    return [overview(runs), *sections] if len(runs) > 1 else sections


def _page(sections: Sequence[DrawnSection], errors: Sequence[str]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["json"] = lambda value: json.dumps(value, indent=2, ensure_ascii=False)
    return environment.get_template(PAGE).render(
        sections=sections,
        errors=errors,
        date=f"{datetime.now(timezone.utc):%Y-%m-%d %H:%M} UTC",
        software=f"{executable.call('--version').strip()} and Matplotlib {mpl.__version__}",
    )


def write(
    paths: Sequence[PathLike],
    out: PathLike | None = None,
    *,
    overwrite: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Json:
    """Writes the report of some directories, and returns what `moa report --json` prints.

    A path or a figure that cannot be read is listed under "errors", and the rest is written.
    """
    directory = None if out is None else Path(out)
    if directory is not None:
        refuse_if_used(directory, overwrite)
    errors: list[str] = []
    sections = _sections(list(dict.fromkeys(map(Path, paths))), errors)
    output = Output(directory)
    drawn: list[DrawnSection] = []
    for number, section in enumerate(sections, 1):
        stem = file_stem(section.title[:40], [earlier.stem for earlier in drawn])
        if progress:
            progress(f"drawing {stem}, {number} of {len(sections)}")
        drawn.append(_draw(section, stem, output, errors))
    figures = [str(output.directory / name) for name in output.files]
    output.write(PAGE, _page(drawn, errors).encode("utf-8", "replace"))
    return {
        "format": 1,
        "directory": str(output.directory),
        "page": str(output.directory / PAGE),
        "figures": figures,
        "errors": errors,
    }
