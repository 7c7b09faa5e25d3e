from math import e

import numpy as np
import pytest

from corral import bounds

SIZES, GAPS = np.array([10.0, 5.0, 2.0]), np.array([0, 0.5, 0.1])


def test_ucb_c():
    t = np.array([e**2])
    assert bounds.ucb_c_with_gaps(t, SIZES, GAPS, alone=np.array([7.0])) == pytest.approx((10 + 20) * 4 + 2 * 7)
    assert bounds.ucb_c_without_gaps(t, SIZES) == pytest.approx(2 * e * np.sqrt(3 * 2 * 10))


def test_tsallis_with_gaps():
    bound = bounds.tsallis_with_gaps(
        np.array([e**2]), np.array([1, 0.5, 0.5, 0.5]), np.array([0, 1, 1, 0.5]), np.ones(1)
    )
    assert bound == pytest.approx(1500 * 2.5**2 * 4 * 2 + 8 * 7 / 2 + 2 + 72)


def test_tsallis_without_gaps_takes_the_maximum_over_the_simplex():
    steps, w = np.array([1.0, 0.25]), np.linspace(0, 1, 10_001)
    largest = (2 * np.sqrt(w) + 4.25 * np.sqrt(1 - w)).max()
    assert bounds.tsallis_without_gaps(np.array([100.0]), steps, np.array([2.0])) == pytest.approx(40 * largest + 72)


def test_stable_ucb():
    assert bounds.stable_ucb(np.array([e**2]), arms=4, loss_range=36) == pytest.approx(48 * e)


def test_model_selection():
    assert bounds.model_selection(10_000, true_size=16, learners=3) == 1900
    assert bounds.model_selection_with_gaps(10_000, true_size=16, learners=3) == 700


def test_waiting_costs_the_cheaper_of_its_two_mistakes():
    mean_wait = np.mean(1000 ** np.linspace(0, 1, 100_001))
    assert bounds.waiting_cost(1000, stuck_gap=0.2, settled_gap=0.2) == pytest.approx(0.05 * mean_wait, rel=1e-3)
    assert bounds.waiting_cost(1000, stuck_gap=0.2, settled_gap=0.001) == pytest.approx(0.5)
    assert bounds.waiting_cost(1, stuck_gap=0.2, settled_gap=0.2) == pytest.approx(0.05)


def test_elimination_cost():
    assert bounds.elimination_cost(e**10) == pytest.approx((e**5 - 1) / 20 / 4)


@pytest.mark.parametrize(("exploration", "zeros"), [(1e-9, 1), (0.02, 2), (0.05, 4), (2, 139)])
def test_lockout_chance(exploration, zeros):
    # UCB-C allows 2 ln(30,000) / 0.04 = 515 plays, and ln 515 / 0.09 = 69.4.
    assert bounds.lockout_chance(30_000, 0.7, 0.3, 0.5, exploration) == pytest.approx(0.3**zeros, rel=1e-9, abs=0)
