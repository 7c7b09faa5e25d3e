"""Exact Beta draws for many lanes, from one normal draw each.

A draw x is made, and compared with others, as its *score*: the integral of (u (1 - u))^(-2/3) from 1/2 to x. The score
of Beta(a, b) has a density proportional to x^A (1 - x)^B, with A = a - 1/3 and B = b - 1/3. By Hölder's inequality it
lies under the normal curve that has its mode and its curvature there, and the two agree to the third order. So a
proposal from that curve is nearly always accepted. As b grows, this becomes Marsaglia and Tsang's (2000) Gamma sampler.
"""

import math
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from corral.numerics.arrays import HALF, ONE, Array, Floats, Ints, largest, sum_rows
from corral.numerics.beta.spline import Spline
from corral.numerics.lanes import Laned
from corral.numerics.random_streams import Source, Stream

# More arms than this are seldom all accepted while their shapes are small, so NumPy's sampler makes the second try.
MOST_ARMS_AGAIN = 16
TOP = math.gamma(1 / 3) ** 2 / math.gamma(2 / 3) / 2  # the score of 1
FARTHEST = 36  # log-odds; beyond it x rounds to 1

# While risk z^2 is below FAR, a proposal's log ratio of density to curve is above -risk z^4. It spares most logarithms.
RISK: Floats = np.array(1 / 54)
FAR = 1 / 24
THIRD: Floats = np.array(1 / 3)
MINUS_SIXTH: Floats = np.array(-1 / 6)


def fit(shapes: Floats) -> tuple[Floats, Floats, Floats]:
    """The centre and the spread of the normal curve, and the risk, for `shapes` (2, ...) of at least 1."""
    both = shapes - THIRD
    wins, losses = both[0], both[1]
    count, product = wins + losses, wins * losses
    return _score(np.log(wins / losses)), np.power(count * product, MINUS_SIXTH), RISK * count / product


def score_of(log_odds: Floats) -> Floats:
    return _score(np.minimum(np.maximum(log_odds, -FARTHEST), FARTHEST))


def squeeze(risks: Array, normals: Array) -> Array:
    """The most that the log ratios of (..., arms, lanes) proposals can add up to below 0. It may be infinite."""
    squares = normals * normals
    excess = squares * risks
    if largest(excess) >= FAR:
        np.putmask(excess, excess >= FAR, np.inf)
    return sum_rows(np.multiply(excess, squares, excess))


def log_ratios(shapes: Floats, scores: Floats, normals: Floats) -> Floats:
    """Of the density to the normal curve, at these proposals. Far below 0 where a score is out of range."""
    both = shapes - THIRD
    wins, count = both[0], both[0] + both[1]
    log_odds = _log_odds(np.arctanh(np.minimum(np.maximum(scores / TOP, -1 + 1e-15), 1 - 1e-15)))
    shift = log_odds - np.log(wins / both[1])
    return wins * shift - count * np.log1p(wins / count * np.expm1(shift)) + HALF * normals * normals  # type: ignore[no-any-return]


class Posteriors(Laned):
    """A Beta distribution for each arm of each lane, which starts uniform."""

    state_fields: ClassVar[tuple[str, ...]] = ("shapes", "normals", "exponentials", "spare")

    def __init__(self, sources: Sequence[Source], arms: int, block: int) -> None:
        self.shapes = np.ones((2, arms, len(sources)))  # 1 + successes, 1 + failures
        self.refit()
        self.normals = Stream(sources, "normals", "standard_normal", block, arms)
        self.exponentials = Stream(sources, "exponentials", "standard_exponential", 2 * block)
        self.spare = Stream(sources, "spare", "random", 1) if arms > MOST_ARMS_AGAIN else None

    def refit(self) -> None:
        self.centres, self.spreads, self.risks = fit(self.shapes)

    after_load = refit

    def count(self, entries: Ints, successes: Array, failures: Array) -> None:
        """Update one arm of each lane, given as an index into a flattened (arms, lanes)."""
        rows = self.shapes.reshape(2, -1)
        shapes = rows.take(entries, 1)
        rows[0][entries] = np.add(shapes[0], successes, shapes[0])
        rows[1][entries] = np.add(shapes[1], failures, shapes[1])
        self.centres.ravel()[entries], self.spreads.ravel()[entries], self.risks.ravel()[entries] = fit(shapes)

    def draw(self, lanes: Ints | None = None) -> Floats:
        """The score of a draw for each arm of `lanes`, or of all. Shape (arms, lanes).

        A lane's arms are accepted or drawn again together, by one exponential draw against their summed log ratios.
        """
        normals, allowance = self.normals.next(lanes).T.copy(), self.exponentials.next(lanes)
        centres, spreads, risks = self.centres, self.spreads, self.risks
        if lanes is not None:
            centres, spreads, risks = centres.take(lanes, 1), spreads.take(lanes, 1), risks.take(lanes, 1)
        scores = normals * spreads
        scores += centres
        if not len(doubtful := (squeeze(risks, normals) >= allowance).nonzero()[0]):
            return scores
        own = doubtful if lanes is None else lanes[doubtful]
        ratios = log_ratios(self.shapes.take(own, -1), scores.take(doubtful, 1), normals.take(doubtful, 1))
        if len(again := (sum_rows(ratios) <= -allowance[doubtful]).nonzero()[0]):
            scores[:, doubtful[again]] = self.draw(own[again]) if self.spare is None else self._draw_spare(own[again])
        return scores

    def _draw_spare(self, lanes: Ints) -> Floats:
        assert self.spare is not None
        gammas = self.shapes.transpose(2, 0, 1).take(lanes, 0)  # each lane's draws replace its shapes
        for lane, own in zip(lanes.tolist(), gammas.reshape(len(lanes), -1), strict=True):
            own[:] = self.spare.generator(lane).standard_gamma(own)
        return score_of(np.log(gammas[:, 0] / gammas[:, 1])).T


def _from_bottom(log_odds: Floats) -> tuple[Floats, Floats]:
    """The score plus `TOP` for log-odds of at most 0, by the series of the incomplete Beta function; and its slope."""
    x = 1 / (1 + np.exp(-log_odds))
    series = ONE
    for n in range(55, 0, -1):
        series = 1 + series * x * ((n - 1 / 3) / (n + 1 / 3))
    slope = np.cbrt(x * (1 - x))
    return 3 * slope * series, slope


def _scores_below_zero(log_odds: Floats) -> tuple[Floats, Floats]:
    heights, slopes = _from_bottom(log_odds)
    return heights - TOP, slopes


def _log_odds_below_zero(targets: Floats) -> tuple[Floats, Floats]:
    """The log-odds at which artanh(score / TOP) takes these values, by Newton's method; and their slope."""
    log_odds = 6 * targets
    for _ in range(6):
        heights, slopes = _from_bottom(log_odds)
        inverse_slopes = heights * (2 * TOP - heights) / (TOP * slopes)
        log_odds -= (np.log(heights / (2 * TOP - heights)) / 2 - targets) * inverse_slopes
    return log_odds, inverse_slopes


_score = Spline(_scores_below_zero, FARTHEST + 1, 128)
_log_odds = Spline(_log_odds_below_zero, 18, 256)
