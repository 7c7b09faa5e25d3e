"""Thompson sampling's choice under a clear leader, without drawing every arm in every round. It is exact.

Put a level just below the leader's mean. Unless some arm's draw crosses it (the leader's downwards, another's
upwards), the leader wins. In log-odds a Beta density is log-concave, so beyond the level it lies under an
exponential; that exponential's mass is the arm's *chance*. An alarm rings with the sum of the chances, after a
geometric wait, and until then the leader is played. At an alarm one arm is picked by its chance and drawn from its
exponential, and the others as usual. These draws stand with the ratio of the density to the exponential, divided by
the number of arms that cross (Karp and Luby's rule for a union). Otherwise the alarm was false: the leader is played.

`shapes` holds the posteriors' two parameters, and has shape (2, arms, lanes).
"""

import math

import numpy as np

from corral.numerics.arrays import Floats, Ints, flat_index, lane_numbers, sum_rows
from corral.numerics.beta.sampler import score_of

DEVIATIONS = 4.0  # how far the level lies below the leader's mean


def log_density(wins: Floats, losses: Floats, log_mean: Floats, log_rest: Floats) -> Floats:
    """Of a Beta(wins, losses) draw's log-odds, where the draw x has these ln x and ln(1 - x)."""
    parts = log_gamma(np.array([wins + losses, wins, losses]))
    return wins * log_mean + losses * log_rest + (parts[0] - parts[1] - parts[2])  # type: ignore[no-any-return]


def crossing_chances(shapes: Floats, leader: Ints, plays: Floats) -> tuple[Floats, Floats]:
    """A level (lanes,) and each arm's chance (arms, lanes), which hold even if the leader's next `plays` plays fail."""
    lead = flat_index(leader)
    wins, losses = shapes[0], shapes[1].copy()
    losses.ravel()[lead] += plays
    counts = wins + losses
    count = counts.take(lead)
    mean = wins.take(lead) / count
    level = np.maximum(mean - DEVIATIONS * np.sqrt(mean * (1 - mean) / count), mean / 2)
    rates = counts * level - wins  # how fast the density falls beyond the level; not at all if the mean is beyond it
    rates.ravel()[lead] *= -1
    heights = np.exp(log_density(wins, losses, np.log(level), np.log1p(-level)))
    return level, np.where(rates > 1e-9, heights / np.maximum(rates, 1e-9), 1.0)


def winner_at_alarm(
    shapes: Floats, scores: Floats, leader: Ints, level: Floats, chances: Floats, exponentials: Floats
) -> Ints:
    """The arm to play at an alarm, from plain draws' `scores` (arms, lanes) and standard `exponentials` (3, lanes)."""
    totals = np.add.accumulate(chances)
    picked = flat_index((totals >= totals[-1] * np.exp(-exponentials[0])).argmax(0))
    wins, losses = shapes[0].take(picked), shapes[1].take(picked)
    rate = (wins + losses) * level - wins  # negative for the leader
    bar = np.log(level / (1 - level))
    log_odds = bar + exponentials[1] / rate
    log_rest = -np.logaddexp(0, log_odds)
    line, scores.ravel()[picked] = score_of(np.array([bar, log_odds]))
    crossing = sum_rows(1.0 * ((scores > line) != (lane_numbers(len(scores))[:, None] == leader)))
    envelope = chances.take(picked) * np.abs(rate) * np.exp(-exponentials[1])
    density = np.exp(log_density(wins, losses, log_odds + log_rest, log_rest))
    return np.where(np.exp(-exponentials[2]) * envelope * crossing < density, scores.argmax(0), leader)


def log_gamma(counts: Floats) -> Floats:
    """ln Gamma(n) for whole n of at least 1: a table, and beyond it Stirling's series, which is exact to rounding."""
    values: Floats = _LOG_GAMMAS.take(counts.astype(np.int64) - 1, mode="clip")
    if len(beyond := (counts.ravel() > len(_LOG_GAMMAS)).nonzero()[0]):
        n = counts.take(beyond)
        values.put(beyond, (n - 0.5) * np.log(n) - n + (_LOG_ROOT_TAU + 1 / (12 * n)))
    return values


_LOG_GAMMAS = np.array([math.lgamma(count) for count in range(1, 2049)])
_LOG_ROOT_TAU = math.log(math.tau) / 2
