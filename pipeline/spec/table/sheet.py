"""Finding the header and the rows in a CSV file, whatever separates its cells and whatever stands above them."""

import csv
import itertools
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pipeline.spec.errors import BadInput, folded, nearest, quote
from pipeline.spec.text import read_text

MAX_MEGABYTES = 5
MAX_ARMS = 10_000

_COLUMNS = ("learner", "arm", "mean", "trials", "successes", "kind")
_LINES_ABOVE_HEADER = 100
_NEEDED = "the columns are learner, arm, and either mean or trials and successes"


@dataclass(frozen=True)
class Record:
    """One row of the sheet."""

    place: str
    """The file and the row, numbered as a spreadsheet would."""
    cells: dict[str, str]
    """The trimmed text under each of our columns that the sheet has."""

    def error(self, column: str, reason: str) -> BadInput:
        return BadInput(f"{self.place}, column {column}: {reason}")


def read_records(path: Path) -> Iterator[Record]:
    """The rows below the header that are not empty."""
    lines = [line + "\n" for line in read_text(path, MAX_MEGABYTES, western=True).split("\n")]
    start, separator, header = _find_header(lines, path)
    columns = _find_columns(header, f"{path}, row {start + 1}")
    width = max(index for index, title in enumerate(header) if title) + 1
    rows = csv.reader(lines[start + 1 :], delimiter=separator, skipinitialspace=True)
    arms = 0
    for number in itertools.count(start + 2):
        place, first_line = f"{path}, row {number}", rows.line_num
        try:
            raw = next(rows, None)
        except csv.Error as error:
            raise BadInput(f"{place}: a quotation mark is never closed, or a cell is too long ({error})") from None
        if raw is None:
            break
        if "".join(lines[start + 1 + first_line : start + 1 + rows.line_num]).count('"') % 2 and "\n" in "".join(raw):
            raise BadInput(f"{place}: a quotation mark is never closed")
        row = [_trimmed(cell) for cell in raw]
        if not any(row):
            continue
        if (arms := arms + 1) > MAX_ARMS:
            raise BadInput(f"{place}: the table has more than the limit of {MAX_ARMS:,} arms")
        if any(row[width:]) or (len(row) > len(header) and _splits_a_number(row, columns, separator)):
            raise BadInput(
                f"{place}, column {width + 1}: the row has more cells than the header; "
                f"put a cell that holds {separator!r} in quotation marks"
            )
        yield Record(place, {name: row[index] if index < len(row) else "" for name, index in columns.items()})
    if not arms:
        raise BadInput(f"{path}, row {start + 1}: the table is empty: there are no arms below the header")


def _trimmed(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFC", cell).replace("\u200b", "").split())


def _splits_a_number(row: list[str], columns: dict[str, int], separator: str) -> bool:
    """Whether an unquoted `0,5` or `1,000` may have pushed its end into a column that we ignore."""
    after = {columns[name] + 1 for name in ("mean", "trials", "successes") if name in columns}
    ignored = [index for index in after - set(columns.values()) if index < len(row)]
    return separator == "," and any(row[index].rstrip("% ").isdigit() for index in ignored)


def _find_header(lines: list[str], path: Path) -> tuple[int, str, list[str]]:
    """The first line that names the most of our columns: its index, its separator and its cells."""
    filled = ((index, line) for index, line in enumerate(lines) if line.strip(" \t\n,;"))
    best, most = None, 0
    for (index, line), separator in itertools.product(itertools.islice(filled, _LINES_ABOVE_HEADER), ",;\t|"):
        cells = [
            _trimmed(cell) for cell in next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True))
        ]
        named = len({folded(cell) for cell in cells}.intersection(_COLUMNS))
        if named > most:
            best, most = (index, separator, cells), named
    if best is None:
        reason = "no row is a header" if "".join(lines).strip() else "the file is empty"
        raise BadInput(f"{path}, row 1: {reason}; {_NEEDED}, separated by commas, semicolons or tabs")
    return best


def _find_columns(header: list[str], place: str) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, title in enumerate(header):
        if folded(title) in _COLUMNS and columns.setdefault(folded(title), index) != index:
            raise BadInput(f"{place}, column {folded(title)}: repeated column")
    others = [title for title in header if folded(title) not in _COLUMNS]
    counted = "mean" not in columns and ("trials" in columns or "successes" in columns)
    for name in ("learner", "arm", *(("trials", "successes") if counted else ("mean",))):
        if name not in columns:
            hint = f" (is it {quote(near)}?)" if (near := nearest(name, others)) else ""
            raise BadInput(f"{place}, column {name}: missing{hint}; {_NEEDED}")
    if "kind" not in columns and (near := nearest("kind", others, cutoff=0.75)):  # else a slip would go unnoticed
        raise BadInput(f"{place}, column {quote(near)}: unknown column; did you mean 'kind'?")
    return columns
