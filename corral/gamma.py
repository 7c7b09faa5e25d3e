"""Gamma draws for many lanes, each from its own streams (Marsaglia and Tsang, 2000)."""

import math

import numpy as np

from corral.arrays import ONE, Bools, Floats, Ints, sum_rows
from corral.streams import Stream

THIRD: Floats = np.array(1 / 3)
SIXTH: Floats = np.array(1 / 6)
SIXTEENTH: Floats = np.array(1 / 16)


def spread_of(shapes: Floats) -> Floats:
    """Marsaglia and Tsang's c, which callers keep beside each shape."""
    return THIRD / np.sqrt(shapes - THIRD)


def propose(shapes: Floats, spreads: Floats, normals: Floats, exponentials: Floats) -> tuple[Floats, Bools]:
    """Proposals (..., rows, lanes), and where they need a closer look (..., lanes). It overwrites `normals`.

    A proposal is (shape - 1/3) (1 + y)^3, with y = c z for a normal z. Its log ratio of density to envelope is above
    -(z y)^2 / 6 where y > -1/2, and (z y)^2 < 3/8 ensures that. So most proposals are accepted without a logarithm.
    """
    roots = spreads * normals
    excess = sum_rows(np.square(np.multiply(normals, roots, normals), normals))
    roots += ONE
    draws = shapes - THIRD
    draws *= roots
    draws *= np.square(roots, roots)
    return draws, excess * SIXTH >= np.minimum(exponentials, SIXTEENTH)


def gammas(shapes: Floats, spreads: Floats, normals: Stream, exponentials: Stream, lanes: Ints | None) -> Floats:
    """Exact Gamma(shapes) draws for `lanes` of the streams. Shapes (rows, lanes) are at least 1.

    A lane's rows are accepted or drawn again together, by one exponential draw against the sum of their log ratios.
    """
    z, allowance = normals.next(lanes).T, exponentials.next(lanes)
    draws, unsure = propose(shapes, spreads, z.copy(), allowance)
    doubtful = unsure.nonzero()[0]
    if len(doubtful):
        y = spreads.take(doubtful, 1) * z[:, doubtful].copy()
        series = np.log(np.maximum(y + ONE, 1e-300)) - y * (ONE - y * (0.5 - y * THIRD))
        log_ratio = 3 * sum_rows((shapes.take(doubtful, 1) - THIRD) * series)
        again = doubtful[(log_ratio <= -allowance[doubtful]) | (y.min(0) <= -1)]
        if len(again):
            chosen = again if lanes is None else lanes[again]
            draws[:, again] = gammas(shapes.take(again, 1), spreads.take(again, 1), normals, exponentials, chosen)
    return draws


def log_gamma(counts: Floats) -> Floats:
    """ln Gamma(n) for whole n of at least 1: a table, and beyond it Stirling's series, which is exact to rounding."""
    small = _LOG_GAMMAS.take(np.minimum(counts, len(_LOG_GAMMAS)).astype(np.int64) - 1)
    series = (counts - 0.5) * np.log(counts) - counts + (_LOG_ROOT_TAU + 1 / (12 * counts))
    return np.where(counts <= len(_LOG_GAMMAS), small, series)


_LOG_GAMMAS = np.array([math.lgamma(count) for count in range(1, 2049)])
_LOG_ROOT_TAU = math.log(math.tau) / 2
