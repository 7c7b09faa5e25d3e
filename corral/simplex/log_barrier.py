"""The projection of online mirror descent with the log barrier."""

import numpy as np

from corral.arrays import ONE, Floats, sum_rows
from corral.simplex import MOST_STEPS, TOLERANCE, unsettled


def log_barrier_weights(inverses: Floats, step_sizes: Floats, missing: Floats) -> Floats:
    """p = 1 / (inverses - step_sizes * x), with x such that p is positive and sums to 1. Shape (rows, lanes).

    `missing` is how far the sum falls short of 1 at x = 0, where the last round left it. Callers know it
    from the one row that they changed.
    """
    terms = np.empty((2, *inverses.shape))
    weights, slopes = terms[0], terms[1]
    multiplier = missing / sum_rows(step_sizes / (inverses * inverses))
    np.divide(ONE, inverses - step_sizes * multiplier, weights)
    np.multiply(weights * weights, step_sizes, slopes)
    sums = sum_rows(terms)
    error = ONE - sums[0]
    weights += slopes * (error / sums[1])
    if (lanes := unsettled(error, weights)) is not None:
        weights[:, lanes] = _clamped(inverses.take(lanes, -1), step_sizes.take(lanes, -1), multiplier[lanes])
    return weights  # type: ignore[no-any-return]


def _clamped(inverses: Floats, step_sizes: Floats, start: Floats) -> Floats:
    """The weights, from any start. x stays where no weight is above 1 and the sum can reach 1."""
    full = (inverses - ONE) / step_sizes  # the x at which each weight is 1
    ceiling = full.min(0)
    nearest = ONE + step_sizes * (full - ceiling)
    depth = np.fmin(np.fmax(ceiling - start, 0), len(inverses) / step_sizes.min(0))
    for _ in range(MOST_STEPS):
        weights = ONE / (nearest + step_sizes * depth)
        total = sum_rows(weights)
        moving = np.abs(total - ONE) > TOLERANCE
        if not np.count_nonzero(moving):
            break
        step = total * (ONE - total) / sum_rows(step_sizes * weights * weights)  # Newton's, for 1 / total = 1
        depth = np.maximum(depth - moving * step, 0)
    return weights / total
