"""Thompson sampling's choice under a clear leader, without drawing every arm in every round. It is exact.

Put a level just below the leader's mean. Unless some arm's draw crosses it (the leader's downwards, another's
upwards), the leader wins. Chernoff's bound gives each arm a chance that is at least that of its crossing. An alarm
rings with the sum of these chances, after a geometric wait, and until then the leader is played. At an alarm one arm
is picked by its chance, and its draw is tilted towards the level. The draws stand with the probability that undoes
the tilt and the bound (Karp and Luby, 1983); otherwise the alarm was false, and the leader is played.

`shapes` holds the Beta posteriors' two parameters, and `gammas` the two Gamma draws X and Y that make a Beta draw
X / (X + Y). Both have shape (2, arms, lanes).
"""

import numpy as np

from corral.arrays import Floats, Ints, flat_index, lane_numbers, sum_rows
from corral.choice import draw

DEVIATIONS = 4.5  # how far the level lies below the leader's mean


def crossing_chances(shapes: Floats, leader: Ints, plays: Floats) -> tuple[Floats, Floats]:
    """A level (lanes,) and each arm's chance (arms, lanes), valid even if the leader's next `plays` plays all fail."""
    lead = flat_index(leader)
    wins, losses = shapes[0], shapes[1].copy()
    losses.ravel()[lead] += plays
    counts = wins + losses
    means = wins / counts
    mean = means.take(lead)
    level = np.maximum(mean - DEVIATIONS * np.sqrt(mean * (1 - mean) / counts.take(lead)), mean / 2)
    chances = np.exp(wins * np.log(level / means) + losses * np.log((1 - level) / (1 - means)))
    means.ravel()[lead] = 0
    return level, np.where(means < level, chances, 1.0)


def winner_at_alarm(
    shapes: Floats, gammas: Floats, leader: Ints, level: Floats, chances: Floats, uniforms: Floats
) -> Ints:
    """The arm to play at an alarm, from plain `gammas` and two `uniforms` (2, lanes)."""
    picked = flat_index(draw(chances, uniforms[0] * sum_rows(chances)))
    shape, plain = shapes.reshape(2, -1).take(picked, 1), gammas.reshape(2, -1).take(picked, 1)
    tilt = np.array([level, 1 - level]) * (shape[0] + shape[1]) / shape
    log_ratio = sum_rows(shape * np.log(tilt) - plain * (tilt - 1))
    odds = gammas[0] / gammas[1]
    tilted = plain * tilt
    odds.ravel()[picked] = tilted[0] / tilted[1]
    crossed = (odds > level / (1 - level)) != (lane_numbers(len(odds))[:, None] == leader)
    stands = uniforms[1] * chances.take(picked) * crossed.sum(0) < np.exp(np.minimum(log_ratio, 0))
    return np.where(crossed.take(picked) & stands, odds.argmax(0), leader)
