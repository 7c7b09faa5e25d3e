"""What is kept of runs that raised."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pipeline.aggregate import Tables


@dataclass(frozen=True)
class Failure:
    """Runs of one master on one cell raised an error."""

    cell: int
    """An index into the sweep's cells."""
    master: str
    """The master's label."""
    error: str


class RunsFailed(Exception):
    """Some runs raised. The report is written, and `tables` holds the other runs."""

    def __init__(self, message: str, tables: "Tables") -> None:
        super().__init__(message)
        self.tables = tables
