"""The tables as CSV files that a spreadsheet opens without running any of a user's text."""

import io
from collections.abc import Iterable, Iterator
from pathlib import Path

import polars as pl

from pipeline.aggregate.curves import curve_slices, pull_slices
from pipeline.aggregate.keys import with_keys
from pipeline.aggregate.tables import Tables
from pipeline.files import write_whole

FORMULA = r"^(\s*[=+\-@]|[\t\r])"


def write_csv_files(folder: Path, tables: Tables) -> None:
    """Replace each of the five files whole."""
    keys = _as_text(tables.keys)
    files: dict[str, Iterable[pl.DataFrame]] = {
        "summary": [_as_text(tables.summary)],
        "runs": map(_as_text, tables.runs.iter_slices(100_000) if tables.groups else [tables.runs]),
        "comparisons": [_as_text(tables.comparisons)],
        "curves": (with_keys(keys, part) for part in curve_slices(tables.groups)),
        "pulls": (with_keys(keys, part) for part in pull_slices(tables.groups)),
    }
    for name, parts in files.items():
        write_whole(folder / f"{name}.csv", _encoded(parts))


def _as_text(frame: pl.DataFrame) -> pl.DataFrame:
    """An apostrophe goes before any text that would start a formula, in the header too."""
    names = pl.Series(frame.columns).str.replace(FORMULA, "'$1")
    safe = frame.with_columns(pl.col(pl.String).str.replace(FORMULA, "'$1"))
    return safe.rename(dict(zip(frame.columns, names, strict=True)))


def _encoded(parts: Iterable[pl.DataFrame]) -> Iterator[bytes]:
    for number, part in enumerate(parts):
        buffer = io.BytesIO()
        part.write_csv(buffer, include_header=number == 0)
        yield buffer.getvalue()
