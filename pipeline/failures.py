"""What is kept of runs that raised."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Failure:
    """Runs of one master on one cell raised an error."""

    cell: int
    """An index into the sweep's cells."""
    master: str
    """The master's label."""
    error: str
