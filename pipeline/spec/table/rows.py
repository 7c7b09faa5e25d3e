"""The arms that a table lists, from a file or from the `tables` of a resolved sweep."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from pipeline.spec import scalars
from pipeline.spec.errors import BadInput
from pipeline.spec.spelling import Spelling
from pipeline.spec.table import numbers
from pipeline.spec.table.sheet import Record, read_records
from pipeline.spec.tree import Node, check_keys, join

T = TypeVar("T")


@dataclass(frozen=True)
class Row:
    """One arm. `kind` is empty where the row names none."""

    learner: str
    arm: str
    mean: float
    kind: str
    place: str

    def error(self, column: str, reason: str) -> BadInput:
        return BadInput(f"{self.place}, column {column}: {reason}")

    def to_json(self) -> dict[str, str | float]:
        kind = {"kind": self.kind} if self.kind else {}
        return {"learner": self.learner, "arm": self.arm, "mean": self.mean, **kind}


def rows_of_file(path: Path) -> list[Row]:
    return [_row(record) for record in read_records(path)]


def rows_of_tree(node: Node, key: str, spelling: Spelling) -> list[Row]:
    """What `Row.to_json` wrote."""
    rows = []
    for index, entry in enumerate(node.as_list(key)):
        given, row_key = entry.as_mapping(join(key, index)), join(key, index)
        check_keys(given, ("learner", "arm", "mean", "kind"), row_key, "a row")
        cells = {name: spelling.text(given.get(name), join(row_key, name)) for name in given}
        rows.append(_row(Record(f"{entry.place}: {row_key}", {"learner": "", "arm": "", "mean": ""} | cells)))
    if not rows:
        raise node.error(key, "the table is empty")
    return rows


def _row(record: Record) -> Row:
    learner, arm = _cell(record, "learner", scalars.words), _cell(record, "arm", scalars.words)
    return Row(learner, arm, _mean(record), record.cells.get("kind", ""), record.place)


def _mean(record: Record) -> float:
    cells = record.cells
    has_counts = "trials" in cells and "successes" in cells
    if "mean" in cells and not (has_counts and (cells["trials"] or cells["successes"])):
        return _cell(record, "mean", numbers.mean)
    trials, successes = _cell(record, "trials", numbers.count), _cell(record, "successes", numbers.count)
    if trials == 0:
        raise record.error("trials", "is 0, so the arm has no mean")
    if successes > trials:
        raise record.error("successes", f"{successes} successes are more than the {trials} trials")
    if cells.get("mean") and not math.isclose(_cell(record, "mean", numbers.mean), successes / trials):
        reason = f"is ambiguous: {cells['mean']} is not {successes} / {trials}; give a mean or counts, not both"
        raise record.error("mean", reason)
    return successes / trials


def _cell(record: Record, column: str, convert: Callable[[str], T]) -> T:
    if not record.cells[column]:
        raise record.error(column, "is empty; every row below the header must be one arm, with no totals or notes")
    try:
        return convert(record.cells[column])
    except ValueError as error:
        raise record.error(column, str(error)) from None
