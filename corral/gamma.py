"""Gamma draws for many lanes, each from its own streams (Marsaglia and Tsang, 2000)."""

import math
from collections.abc import Sequence

import numpy as np

from corral.arrays import HALF, ONE, Bools, Floats, Ints, sum_rows
from corral.lanes import Laned
from corral.streams import Source, Stream

# More rows than this are seldom all accepted while their shapes are small, so NumPy's sampler makes the second try.
MOST_ROWS_AGAIN = 24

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


class Gammas(Laned):
    """Draws `rows` Gamma variables at once for each lane."""

    def __init__(self, sources: Sequence[Source], rows: int, block: int) -> None:
        self.normals = Stream(sources, "normals", "standard_normal", block, rows)
        self.exponentials = Stream(sources, "exponentials", "standard_exponential", 4 * block)
        self.spare = Stream(sources, "spare", "random", 1) if rows > MOST_ROWS_AGAIN else None

    def draw(self, shapes: Floats, spreads: Floats, lanes: Ints | None = None) -> Floats:
        """Exact Gamma(shapes) draws for `lanes`, or for all. Shapes (rows, lanes) are at least 1.

        A lane's rows are accepted or drawn again together, by one exponential draw against their summed log ratios.
        """
        z, allowance = self.normals.next(lanes).T, self.exponentials.next(lanes)
        draws, unsure = propose(shapes, spreads, z.copy(), allowance)
        if not len(doubtful := unsure.nonzero()[0]):
            return draws
        y = spreads.take(doubtful, 1) * z[:, doubtful].copy()
        series = np.log(np.maximum(y + ONE, 1e-300)) - y * (ONE - y * (HALF - y * THIRD))  # vast where y <= -1
        again = doubtful[3 * sum_rows((shapes.take(doubtful, 1) - THIRD) * series) <= -allowance[doubtful]]
        chosen = again if lanes is None else lanes[again]
        if self.spare is not None:
            for column, lane in zip(again.tolist(), chosen.tolist(), strict=True):
                draws[:, column] = self.spare.generator(lane).standard_gamma(shapes[:, column])
        elif len(again):
            draws[:, again] = self.draw(shapes.take(again, 1), spreads.take(again, 1), chosen)
        return draws


def log_gamma(counts: Floats) -> Floats:
    """ln Gamma(n) for whole n of at least 1: a table, and beyond it Stirling's series, which is exact to rounding."""
    small = _LOG_GAMMAS.take(np.minimum(counts, len(_LOG_GAMMAS)).astype(np.int64) - 1)
    series = (counts - 0.5) * np.log(counts) - counts + (_LOG_ROOT_TAU + 1 / (12 * counts))
    return np.where(counts <= len(_LOG_GAMMAS), small, series)


_LOG_GAMMAS = np.array([math.lgamma(count) for count in range(1, 2049)])
_LOG_ROOT_TAU = math.log(math.tau) / 2
