"""Array types, and the reductions that must give a lane the same answer in any batch.

State is laid out with the lanes last: (arms, lanes) or (learners, lanes).
"""

from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]

# A ufunc takes an array of no dimensions about half a microsecond faster than a Python number.
ZERO, HALF, ONE = np.array(0.0), np.array(0.5), np.array(1.0)
NEXT = np.array(1)


@lru_cache(maxsize=512)
def lane_numbers(lanes: int) -> Ints:
    """0, 1, ..., lanes - 1. Shared, so read-only."""
    numbers = np.arange(lanes)
    numbers.flags.writeable = False
    return numbers


def flat_index(rows: Ints) -> Ints:
    """Where each lane's row stands in a flattened array of shape (rows, lanes)."""
    lanes = len(rows)
    return rows if lanes == 1 else rows * lanes + lane_numbers(lanes)


def sum_rows(values: Floats) -> Floats:
    """Sum (..., rows, lanes) over its rows, first to last.

    NumPy sums along a contiguous axis in another order, which would round one lane differently from many.
    """
    if values.shape[-1] > 1 and values.flags.c_contiguous:
        return np.add.reduce(values, -2)  # type: ignore[no-any-return]
    return np.add.accumulate(values, -2)[..., -1, :]


def smallest(values: Floats) -> float:
    """The least of all values, or NaN if there is one. Quicker than `min` on small arrays."""
    return values.item(values.argmin())


def largest(values: Floats) -> float:
    """The greatest of all values, or NaN if there is one."""
    return values.item(values.argmax())


def windows(flat: Array, width: int) -> Array:
    """A view of a contiguous array whose row i is flat[i : i + width]. Indexing it moves whole rows at once."""
    return np.ndarray((len(flat) - width + 1, width), flat.dtype, flat, strides=flat.strides * 2)
