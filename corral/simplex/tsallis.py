"""The weights of follow-the-regularised-leader with the 1/2-Tsallis entropy."""

import numpy as np

from corral.arrays import HALF, ONE, Array, Floats, Ints, flat_index, sum_rows
from corral.simplex import MOST_STEPS, TOLERANCE, Solver

CLEAR_LEAD = 0.99  # from this weight on, `lead_weights` is as accurate as the solver


class TsallisSolver(Solver):
    """Its `slopes` are half of each weight's derivative in the multiplier."""

    def solve(self, scales: Floats, losses: Floats, multiplier: Floats, steps: int = 1) -> Floats:
        """w = (scales / (losses - x))^2, with x below every loss and such that w sums to 1. Valid until the next call.

        `losses` has shape (rows, lanes), and `scales` that or (lanes,). `multiplier` holds a guess at x, and is given
        x. `steps` is the number of Newton steps that such a guess usually needs before the last.
        """
        for _ in range(steps):
            self._evaluate(scales, losses, multiplier)
            multiplier += _newton_step(self.total, self.slope)
        self._evaluate(scales, losses, multiplier)
        self.plan_last_step()
        lanes = self.take_last_step()
        np.add(multiplier, np.multiply(self.step, HALF, self.step), multiplier)
        if lanes is not None:
            scales = np.broadcast_to(scales.take(lanes, -1), (len(losses), len(lanes)))
            terms, multiplier[lanes] = _clamped(scales, losses.take(lanes, -1), multiplier[lanes])
            self.terms[..., lanes], self.sums[:, lanes] = terms, sum_rows(terms)
        return self.weights

    def _evaluate(self, scales: Floats, losses: Floats, multiplier: Floats) -> None:
        distances, weights = self.spread, self.weights
        distances[...] = multiplier
        np.subtract(losses, distances, distances)
        np.square(np.divide(scales, distances, weights), weights)
        np.divide(weights, distances, self.slopes)
        sum_rows(self.terms, self.sums)


def rivals_of(losses: Floats, leader: Ints) -> tuple[Floats, Array]:
    """The least loss but the leader's (lanes,), and how far each row lies behind it; the leader's row is infinite."""
    others = losses.copy()
    others.ravel()[flat_index(leader)] = np.inf
    runner_up = others.min(0, initial=1e30)
    return runner_up, (others - runner_up).astype(np.float32)


def lead_weights(scales: Floats, behind: Array, distance: Array) -> Floats:
    """The weight of a clear leader, to about 1e-8, with no start and no iteration.

    `distance` is the runner-up's loss less the leader's, plus the scale. The others' weights are taken at the
    multiplier that gives the leader all the weight, and moved along their slopes. They add up to at most 0.01, so
    single precision will do for them; `behind` and `distance` have it.
    """
    roots = behind + distance
    np.divide(scales.astype(np.float32), roots, roots)
    weights = roots * roots
    share, slope = sum_rows(weights), sum_rows(np.multiply(roots, weights, roots))
    others: Floats = (share / (1 + slope * (1 + 0.75 * share))).astype(float)
    return ONE - others


def _newton_step(total: Floats, slope: Floats) -> Floats:
    """Newton's step for total^(-1/2) = 1, which is far nearer to linear in x than total = 1."""
    return total * (ONE - np.sqrt(total)) / slope


def _clamped(scales: Floats, losses: Floats, start: Floats) -> tuple[Floats, Floats]:
    """The terms and the multiplier, from any start. x stays where no weight is above 1 and the sum can reach 1."""
    ceiling = (losses - scales).min(0)
    nearest = scales + (losses - scales - ceiling)  # the distances at the ceiling, safe from cancellation
    depth = np.fmin(np.fmax(ceiling - start, 0), scales.max(0) * np.sqrt(len(losses)))
    for _ in range(MOST_STEPS):
        distances = nearest + depth
        weights = np.square(scales / distances)
        terms = np.array([weights, weights / distances])
        total, slope = sum_rows(terms)
        moving = np.abs(total - ONE) > TOLERANCE
        if not np.count_nonzero(moving):
            break
        depth = np.maximum(depth - moving * _newton_step(total, slope), 0)
    return terms / total, ceiling - depth
