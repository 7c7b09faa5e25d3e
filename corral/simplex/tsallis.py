"""The weights of follow-the-regularised-leader with the 1/2-Tsallis entropy."""

from typing import NamedTuple

import numpy as np

from corral.arrays import HALF, ONE, Floats, sum_rows
from corral.simplex import MOST_STEPS, TOLERANCE, unsettled


class Solution(NamedTuple):
    weights: Floats
    """Shape (rows, lanes)."""
    multiplier: Floats
    """Shape (lanes,)."""
    slopes: Floats
    """Half of each weight's derivative in the multiplier. Shape (rows, lanes)."""
    slope: Floats
    """Their sum. Shape (lanes,)."""


def tsallis_weights(scales: Floats, losses: Floats, start: Floats, steps: int = 1) -> Solution:
    """w = (scales / (losses - x))^2, with x below every loss and such that w sums to 1.

    `losses` has shape (rows, lanes), and `scales` that or (lanes,). `start` is a guess at x, and `steps` the number
    of Newton steps that such a guess usually needs before the last.
    """
    multiplier = start
    for _ in range(steps):
        total, slope = sum_rows(_terms(scales, losses - multiplier))
        multiplier = multiplier + _newton_step(total, slope)
    terms = _terms(scales, losses - multiplier)
    sums = sum_rows(terms)
    weights, slopes, slope = terms[0], terms[1], sums[1]
    error = ONE - sums[0]
    step = error / slope
    weights += slopes * step
    multiplier = multiplier + HALF * step
    if (lanes := unsettled(error, terms)) is not None:
        scales = np.broadcast_to(scales.take(lanes, -1), (len(losses), len(lanes)))
        terms[..., lanes], multiplier[lanes] = _clamped(scales, losses.take(lanes, -1), multiplier[lanes])
        slope = sum_rows(slopes)
    return Solution(weights, multiplier, slopes, slope)


def _terms(scales: Floats, distances: Floats) -> Floats:
    """The weights and their slopes, stacked so that one call sums both. Shape (2, rows, lanes)."""
    terms = np.empty((2, *distances.shape))
    roots = scales / distances
    np.divide(np.multiply(roots, roots, terms[0]), distances, terms[1])
    return terms


def _newton_step(total: Floats, slope: Floats) -> Floats:
    """Newton's step for total^(-1/2) = 1, which is far nearer to linear in x than total = 1."""
    return total * (ONE - np.sqrt(total)) / slope


def _clamped(scales: Floats, losses: Floats, start: Floats) -> tuple[Floats, Floats]:
    """The terms and the multiplier, from any start. x stays where no weight is above 1 and the sum can reach 1."""
    ceiling = (losses - scales).min(0)
    nearest = scales + (losses - scales - ceiling)  # the distances at the ceiling, safe from cancellation
    depth = np.fmin(np.fmax(ceiling - start, 0), scales.max(0) * np.sqrt(len(losses)))
    for _ in range(MOST_STEPS):
        terms = _terms(scales, nearest + depth)
        total, slope = sum_rows(terms)
        moving = np.abs(total - ONE) > TOLERANCE
        if not np.count_nonzero(moving):
            break
        depth = np.maximum(depth - moving * _newton_step(total, slope), 0)
    return terms / total, ceiling - depth
