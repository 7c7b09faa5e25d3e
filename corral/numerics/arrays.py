"""Array types, and the reductions that must give a lane the same answer in any batch.

State is laid out with the lanes last: (arms, lanes) or (learners, lanes).
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]

# A ufunc takes an array of no dimensions about half a microsecond faster than a Python number.
ZERO: Floats = np.array(0.0)
HALF: Floats = np.array(0.5)
ONE: Floats = np.array(1.0)
NEXT: Ints = np.array(1)
_reduce: Callable[..., Floats] = np.add.reduce


@lru_cache(maxsize=512)
def lane_numbers(lanes: int) -> Ints:
    """0, 1, ..., lanes - 1. Shared, so read-only."""
    numbers = np.arange(lanes)
    numbers.flags.writeable = False
    return numbers


@lru_cache(maxsize=512)
def _layout(lanes: int) -> tuple[Ints, Ints]:
    return np.array(lanes), lane_numbers(lanes)


def flat_index(rows: Ints) -> Ints:
    """Where each lane's row stands in a flattened array of shape (rows, lanes)."""
    if len(rows) == 1:
        return rows
    lanes, numbers = _layout(len(rows))
    return rows * lanes + numbers


def sum_rows(values: Floats, out: Floats | None = None) -> Floats:
    """Sum (..., rows, lanes) over its rows, first to last.

    NumPy sums eight or more terms along a contiguous axis in another order, which would round one lane differently
    from many.
    """
    if values.shape[-2] < 8 or (values.shape[-1] > 1 and values.flags.c_contiguous):
        return _reduce(values, -2, None, out)
    return np.positive(np.add.accumulate(values, -2)[..., -1, :], out)


def sum_down(values: Array) -> Array:
    """Running sums along the first axis, in place."""
    if values.size < 300 * len(values):
        return np.add.accumulate(values, 0, None, values)
    for above, row in pairwise(values):  # NumPy's own loop would go down one column at a time
        np.add(above, row, row)
    return values


def smallest(values: Floats) -> float:
    """The least of all values, or NaN if there is one. Quicker than `min` on small arrays."""
    return values.item(values.argmin())


def largest(values: Floats) -> float:
    """The greatest of all values, or NaN if there is one."""
    return values.item(values.argmax())


def windows(flat: Array, width: int) -> Array:
    """A view of a contiguous array whose row i is flat[i : i + width]. Indexing it moves whole rows at once."""
    shape = (len(flat) - width + 1, width, *flat.shape[1:])
    return np.ndarray(shape, flat.dtype, flat, strides=(flat.strides[0], *flat.strides))


def rows_at(flat: Array, places: Ints, width: int) -> Array:
    """A copy of the `windows` at `places`. Taken as single items, short rows are copied twice as fast."""
    items = np.ndarray(len(flat) - width + 1, f"V{width * flat.itemsize}", flat, strides=flat.strides)
    return items[places].view(flat.dtype).reshape(-1, width)


def leading(lengths: Ints, width: int) -> Bools:
    """For each of `lengths`, a row of `width` entries whose first so many are true."""
    return windows(np.arange(2 * width) < width, width)[width - lengths]


def count_true(rows: Bools) -> Ints:
    """How many entries of each row are true. Counting bits is several times quicker than `count_nonzero`."""
    whole, rest = divmod(rows.shape[1], 64)
    words = np.packbits(rows, 1) if rest else np.packbits(rows).view(np.uint64).reshape(len(rows), whole)
    return np.einsum("ij->i", np.bitwise_count(words), dtype=np.int64)  # type: ignore[no-any-return]
