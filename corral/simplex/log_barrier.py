"""The projection of online mirror descent with the log barrier."""

import numpy as np

from corral.arrays import ONE, ZERO, Floats, Ints, sum_rows
from corral.simplex import MOST_STEPS, TOLERANCE, Solver


class LogBarrierSolver(Solver):
    """Its `slopes` are each weight's derivative in the multiplier."""

    def __init__(self, rows: int, lanes: int) -> None:
        super().__init__(rows, lanes)
        self.rates = np.zeros((rows, lanes))

    def solve(self, before: Floats, step_sizes: Floats, charged: Ints, losses: Floats, steps: int = 1) -> Floats:
        """p = 1 / (1 / before + step_sizes (l - x)), with x such that p is positive and sums to 1.

        `before` (rows, lanes) sums to 1. l is 0 except for `losses` (lanes,) at the flat indices `charged`, and a
        lane whose loss is 0 keeps its weights to the last bit. `steps` is the number of Newton steps between the
        first and the last. The result is valid until the next call, and must not be that call's `before`.
        """
        np.multiply(np.multiply(step_sizes, before, self.rates), before, self.slopes)
        moving = losses != ZERO
        multiplier = losses * self.flat_slopes[charged] / sum_rows(self.slopes, self.slope)
        self._evaluate(before, step_sizes, charged, losses, multiplier)
        for _ in range(steps):
            multiplier += moving * _newton_step(self.total, self.slope)
            self._evaluate(before, step_sizes, charged, losses, multiplier)
        self.plan_last_step()
        np.multiply(self.step, moving, self.step)
        if (lanes := self.take_last_step()) is not None:
            inverses = ONE / before
            inverses.ravel()[charged] += step_sizes.take(charged) * losses
            lanes = lanes[moving[lanes]]
            self.weights[:, lanes] = _clamped(inverses.take(lanes, -1), step_sizes.take(lanes, -1), multiplier[lanes])
        return self.weights

    def _evaluate(self, before: Floats, step_sizes: Floats, charged: Ints, losses: Floats, multiplier: Floats) -> None:
        relief = self.spread  # x - l
        relief[...] = multiplier
        relief.ravel()[charged] = multiplier - losses
        np.subtract(ONE, np.multiply(relief, self.rates, relief), relief)
        np.multiply(np.square(np.divide(before, relief, self.weights), self.slopes), step_sizes, self.slopes)
        sum_rows(self.terms, self.sums)


def _newton_step(total: Floats, slope: Floats) -> Floats:
    """Newton's step for 1 / total = 1, which is nearer to linear in x than total = 1."""
    return total * (ONE - total) / slope


def _clamped(inverses: Floats, step_sizes: Floats, start: Floats) -> Floats:
    """The weights, from any start. x stays where no weight is above 1 and the sum can reach 1."""
    full = (inverses - ONE) / step_sizes  # the x at which each weight is 1
    ceiling = full.min(0)
    nearest = ONE + step_sizes * (full - ceiling)
    depth = np.fmin(np.fmax(ceiling - start, 0), len(inverses) / step_sizes.min(0))
    for _ in range(MOST_STEPS):
        weights: Floats = ONE / (nearest + step_sizes * depth)
        total = sum_rows(weights)
        moving = np.abs(total - ONE) > TOLERANCE
        if not np.count_nonzero(moving):
            break
        depth = np.maximum(depth - moving * _newton_step(total, sum_rows(step_sizes * weights * weights)), 0)
    return weights / total
