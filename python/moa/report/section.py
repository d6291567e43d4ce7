"""What a page is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from matplotlib.figure import Figure

from .. import style
from ..executable import Json


@dataclass(frozen=True)
class Plate:
    """One figure of the page."""

    name: str  # part of its files' names
    caption: str
    draw: Callable[[], Figure]  # may raise NoData, whose reason the page then gives


@dataclass
class Section:
    """The part of the page about one path. All but `tables` is plain text."""

    title: str
    summary: str = ""
    tables: list[str] = field(default_factory=list)  # from --format html, or from `html_table`
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    plates: list[Plate] = field(default_factory=list)
    provenance: dict[str, str] = field(default_factory=dict)
    documents: dict[str, Json] = field(default_factory=dict)  # shown folded, under these titles


def single_panel(draw: Callable[..., None], height: float, *arguments: Any) -> Figure:
    """A figure of one column's width, on whose axes `draw` is called with the arguments."""
    figure = style.figure(style.COLUMN_WIDTH, height)
    draw(figure.subplots(), *arguments)
    return figure


def html_table(caption: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A table of any values. Floats get four digits, and None a dash."""

    def cell(value: object) -> str:
        if isinstance(value, str):
            return f"<td>{escape(value)}</td>"
        text = "–" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)
        return f'<td class="number">{escape(text)}</td>'

    def heading(index: int) -> str:
        words = any(isinstance(row[index], str) for row in rows)
        return ("<th>" if words else '<th class="number">') + f"{escape(headings[index])}</th>"

    head = "".join(map(heading, range(len(headings))))
    body = "".join(f'<tr class="continues">{"".join(map(cell, row))}</tr>\n' for row in rows)
    return (
        f'<div class="table"><table><caption>{escape(caption)}</caption>\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table></div>"
    )
