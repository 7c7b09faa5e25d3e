"""A leap makes the plays that plain steps make, and leaves the same posteriors and streams."""

from copy import deepcopy

import numpy as np
import pytest

from corral.fast.beta_leap import LONGEST_LEAP, leap
from corral.numerics.arrays import flat_index
from corral.numerics.beta.sampler import Posteriors
from corral.numerics.random_streams import Source

LANES, ROUNDS = 24, 150


def started(arms, pulls, rng):
    """Two arms are close and have `pulls` plays. The others have few, so that their proposals are often rejected."""
    posteriors = Posteriors([Source(seed, (1, 0, 0)) for seed in range(LANES)], arms, block=2 * LONGEST_LEAP)
    posteriors.shapes[0] += rng.integers(0, 3, (arms, LANES))
    posteriors.shapes[1] += rng.integers(5, 20, (arms, LANES))
    posteriors.shapes[:, :2] = 1 + rng.binomial(pulls, 0.5, (2, 2, LANES))
    posteriors.refit()
    return posteriors


def step(posteriors, rewards_of):
    arms = posteriors.draw().argmax(0)
    rewards = rewards_of(flat_index(arms))
    posteriors.count(flat_index(arms), rewards, 1 - rewards)
    return arms


@pytest.mark.parametrize("binary", [True, False], ids=["0 or 1", "between"])
@pytest.mark.parametrize("pulls", [300, 10_000])
@pytest.mark.parametrize("arms", [2, 6, 17, 36])
def test_leaps_and_plain_steps_agree(arms, pulls, binary):
    rng = np.random.default_rng(arms * pulls)
    plain = deepcopy(leaping := started(arms, pulls, rng))
    table = rng.random((ROUNDS + LONGEST_LEAP, arms * LANES))
    table = np.round(table) if binary else table
    expected = np.array([step(plain, rewards.take) for rewards in table[:ROUNDS]])

    rounds, longest, played = np.zeros(LANES, int), 0, np.full_like(expected, -1)
    while len(lanes := np.flatnonzero(rounds < ROUNDS)):
        part, own = leaping.take(lanes), table.reshape(-1, arms, LANES)[:, :, lanes].reshape(len(table), -1)
        turns = rounds[lanes] + np.arange(LONGEST_LEAP)[:, None]
        limit = ROUNDS - 1 - rounds[lanes]
        guess, _, lengths = leap(part, lambda chosen, own=own, turns=turns: own[turns, chosen], LONGEST_LEAP, limit)
        turn, lane = np.nonzero(turns < (ends := rounds[lanes] + lengths))
        played[turns[turn, lane], lanes[lane]] = guess[turn, lane]
        played[ends, lanes] = step(part, lambda chosen, own=own, ends=ends: own[ends, chosen])
        leaping.put(lanes, part)
        rounds[lanes], longest = ends + 1, max(longest, lengths.max())

    np.testing.assert_array_equal(played, expected)
    np.testing.assert_array_equal(leaping.shapes, plain.shapes)
    np.testing.assert_array_equal([leaping.draw() for _ in range(30)], [plain.draw() for _ in range(30)])
    assert longest > 1
