"""The columns that open every table: the grid's, then the master's label."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from pipeline.aggregate.outcome import Outcome
from pipeline.spec.model import Sweep


@dataclass(frozen=True, slots=True)
class Group:
    """The runs of one master on one cell. Tables list groups in the sweep's order."""

    cell: int
    master: str
    outcome: Outcome


def grid_frame(sweep: Sweep) -> pl.DataFrame:
    """One row for each cell; no column at all without a grid."""
    return pl.DataFrame(
        [pl.Series(name, [cell.values[axis] for cell in sweep.cells]) for axis, name in enumerate(sweep.columns)]
    )


def key_frame(grid: pl.DataFrame, groups: Sequence[Group]) -> pl.DataFrame:
    """One row for each group."""
    cells = pl.Series([group.cell for group in groups], dtype=pl.UInt32)
    masters = pl.Series("master", [group.master for group in groups], dtype=pl.String)
    return pl.DataFrame([*(column.gather(cells) for column in grid), masters])


def with_keys(keys: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
    """`table` with its column `group`, a row number of `keys`, spelt out. A grid axis `horizon` appears once."""
    front = keys[table["group"]]
    return front.hstack(table.drop("group", *(["horizon"] if "horizon" in keys else []), strict=False))
