"""Choosing one row for each lane: by its probability, or as the largest."""

import numpy as np

from corral.arrays import ZERO, Bools, Floats, Ints, lane_numbers
from corral.streams import Stream

WIDE = 96  # lanes; beyond this, a call for each row beats NumPy's own loop along the rows


def draw(probabilities: Floats, uniforms: Floats) -> Ints:
    """The first row at which the running total of `probabilities` (rows, lanes) passes the lane's uniform draw."""
    rows, lanes = probabilities.shape
    if lanes < WIDE or rows == 1:
        passed = np.add.accumulate(probabilities) > uniforms
        passed[-1] = True  # rounding can leave the total a hair below 1
        return passed.argmax(0)  # type: ignore[no-any-return]
    totals = probabilities[:-1].copy()
    above = None
    for row in totals:
        above = row if above is None else np.add(above, row, row)
    counter = np.uint8 if rows < 256 else np.int64
    return np.add.reduce((totals <= uniforms).view(np.uint8), 0, counter).astype(np.int64)  # type: ignore[no-any-return]


def best(values: Floats, ties: Stream) -> Ints:
    """The row with the largest value. A lane with a tie uses one uniform draw to pick among its equals."""
    top = values == np.maximum.reduce(values)
    rows = _only_row(top)
    if np.count_nonzero(top) > len(rows):
        equals = np.add.reduce(top, 0)
        tied = np.flatnonzero(equals > 1)
        rank = np.floor(ties.next(tied) * equals[tied])
        rows[tied] = (np.add.accumulate(top[:, tied]) > rank).argmax(0)
    return rows


def _only_row(marked: Bools) -> Ints:
    """The marked row of each lane that has exactly one."""
    rows, lanes = marked.shape
    if lanes < WIDE:
        return marked.argmax(0)  # type: ignore[no-any-return]
    return np.dot(lane_numbers(rows) + ZERO, marked).astype(np.int64)  # type: ignore[no-any-return]
