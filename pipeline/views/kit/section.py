"""A part of the report, as plain values. All text is plain text: the page escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.views.kit.chart import Chart


@dataclass(frozen=True)
class Table:
    """Rows of text. A column of numbers is aligned to the right, and a master's label gets its colour."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True, kw_only=True)
class Section:
    title: str
    verdict: str = ""
    """What the results say, in a sentence or three. A view's verdict also opens the report.

    One of several paragraphs stands only there.
    """
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    notes: Sequence[str] = ()
    """Paragraphs in small print: the method, and what was left out."""


class Unanswered(Exception):
    """The runs at hand allow no verdict. The message, a whole sentence, takes its place."""
