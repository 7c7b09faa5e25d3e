"""Thompson sampling's choice under a clear leader, without drawing every arm in every round. It is exact.

Put a level just below the leader's mean. Unless some arm's draw crosses it (the leader's downwards, another's
upwards), the leader wins. In log-odds a Beta density is log-concave, so beyond the level it lies under an
exponential; that exponential's mass is the arm's *chance*. An alarm rings with the sum of the chances, after a
geometric wait, and until then the leader is played. At an alarm one arm is picked by its chance and drawn from its
exponential, and the others as usual. These draws stand with the ratio of the density to the exponential, divided by
the number of arms that cross (Karp and Luby's rule for a union). Otherwise the alarm was false: the leader is played.

`shapes` holds the posteriors' two parameters, and `gammas` the two Gamma draws whose ratio is a draw's odds. Both
have shape (2, arms, lanes).
"""

import numpy as np

from corral.arrays import Floats, Ints, flat_index, lane_numbers, sum_rows
from corral.gamma import log_gamma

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
    shapes: Floats, gammas: Floats, leader: Ints, level: Floats, chances: Floats, exponentials: Floats
) -> Ints:
    """The arm to play at an alarm, from plain `gammas` and three standard `exponentials` (3, lanes)."""
    totals = np.add.accumulate(chances)
    picked = flat_index((totals >= totals[-1] * np.exp(-exponentials[0])).argmax(0))
    wins, losses = shapes[0].take(picked), shapes[1].take(picked)
    rate = (wins + losses) * level - wins  # negative for the leader
    bar = level / (1 - level)
    log_odds = np.log(bar) + exponentials[1] / rate
    log_rest = -np.logaddexp(0, log_odds)
    odds = gammas[0] / gammas[1]
    odds.ravel()[picked] = np.exp(np.minimum(log_odds, 700))
    crossing = sum_rows(1.0 * ((odds > bar) != (lane_numbers(len(odds))[:, None] == leader)))
    envelope = chances.take(picked) * np.abs(rate) * np.exp(-exponentials[1])
    density = np.exp(log_density(wins, losses, log_odds + log_rest, log_rest))
    return np.where(np.exp(-exponentials[2]) * envelope * crossing < density, odds.argmax(0), leader)
