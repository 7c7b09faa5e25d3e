"""Solvers for the multiplier that makes a mirror-descent step's weights sum to 1.

Both are Newton's method from the last round's multiplier, and both work in the same way. Nearly always the sum is
within `CLOSE` of 1 after a fixed number of steps. The last step is then applied to the weights themselves, along
their derivatives: they sum to 1, and are off by about CLOSE squared. A lane that is not that close, or whose step
jumped past a pole, starts over with every step clamped, and stops by itself at `TOLERANCE`.
"""

import numpy as np

from corral.arrays import Floats, Ints, largest, smallest

CLOSE = 3e-5
TOLERANCE = 1e-11
MOST_STEPS = 200


def unsettled(errors: Floats, positives: Floats) -> Ints | None:
    """The lanes whose error is not close to 0, or with an entry of `positives` (..., lanes) that is not positive."""
    errors = np.abs(errors)
    if largest(errors) <= CLOSE and smallest(positives) > 0:
        return None
    return np.flatnonzero(~((errors <= CLOSE) & (positives > 0).reshape(-1, len(errors)).all(0)))
