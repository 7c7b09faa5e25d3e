"""Solvers for the multiplier that makes a mirror-descent step's weights sum to 1.

Both are Newton's method from the last round's multiplier, and both work in the same way. Nearly always the sum is
within `CLOSE` of 1 after a fixed number of steps. The last step is then applied to the weights themselves, along
their derivatives: they sum to 1, and are off by about CLOSE squared. A lane that is not that close, or whose step
jumped past a pole, starts over with every step clamped, and stops by itself at `TOLERANCE`.
"""

import numpy as np

from corral.arrays import ONE, Floats, Ints, largest, smallest
from corral.lanes import Workspace

CLOSE = 3e-5
TOLERANCE = 1e-11
MOST_STEPS = 200


class Solver(Workspace):
    """What both solvers hold. The weights and their slopes are stacked, so that one call sums both."""

    def __init__(self, rows: int, lanes: int) -> None:
        super().__init__(rows, lanes)
        self.terms, self.sums = np.zeros((2, rows, lanes)), np.ones((2, lanes))
        self.spread, self.error, self.step = np.zeros((rows, lanes)), np.zeros(lanes), np.zeros(lanes)
        self.close = CLOSE
        self.bind()

    def bind(self) -> None:
        self.weights: Floats = self.terms[0]
        self.slopes: Floats = self.terms[1]
        self.total, self.slope = self.sums[0], self.sums[1]
        self.flat_slopes = self.slopes.ravel()

    def plan_last_step(self) -> None:
        np.divide(np.subtract(ONE, self.total, self.error), self.slope, self.step)

    def take_last_step(self) -> Ints | None:
        """Move the weights along their slopes. Returns the lanes that must start over, or None."""
        spread, error = self.spread, self.error
        spread[...] = self.step
        np.add(self.weights, np.multiply(spread, self.slopes, spread), self.weights)
        if largest(np.abs(error, error)) <= self.close and smallest(self.terms) > 0:
            return None
        return np.flatnonzero(~((error <= self.close) & (self.terms > 0).all((0, 1))))
