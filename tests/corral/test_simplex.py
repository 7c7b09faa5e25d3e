"""Each solver returns the distribution that its equation defines, from any start."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corral.simplex.log_barrier import LogBarrierSolver
from corral.simplex.tsallis import CLEAR_LEAD, TsallisSolver, lead_weights, rivals_of

quick = settings(max_examples=250, derandomize=True, deadline=None, database=None)


def powers(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


signed = st.one_of(st.just(0.0), powers(-6, 15), powers(-6, 15).map(lambda value: -value))


def assert_distribution(weights):
    assert (weights > 0).all()
    assert weights.sum() == pytest.approx(1, abs=1e-12)


@quick
@given(st.lists(st.tuples(powers(-6, 12), signed), min_size=1, max_size=12), signed, st.integers(0, 2))
def test_tsallis_weights_are_a_distribution_for_extreme_losses_and_scales(rows, start, steps):
    scales, losses = np.array(rows).T[:, :, None].copy()
    with np.errstate(all="ignore"):
        assert_distribution(TsallisSolver(len(rows), 1).solve(scales, losses, np.array([start]), steps))


@quick
@given(st.lists(st.tuples(powers(-12, 6), powers(-15, 0)), min_size=1, max_size=12), signed, st.integers(0, 3))
def test_log_barrier_weights_are_a_distribution_for_extreme_losses_and_step_sizes(rows, loss, steps):
    step_sizes, before = np.array(rows).T[:, :, None].copy()
    solver = LogBarrierSolver(len(rows), 1)
    with np.errstate(all="ignore"):
        assert_distribution(solver.solve(before / before.sum(), step_sizes, np.array([0]), np.array([loss]), steps))


@pytest.mark.parametrize("start", [-5.0, -4.9999, -1e9, 0.0, 1.0, 3.0, 1e9])
def test_tsallis_weights_by_hand_even_from_beyond_the_pole(start):
    # (3 / 5)^2 + (8 / 10)^2 = 1
    multiplier = np.array([start])
    with np.errstate(all="ignore"):
        weights = TsallisSolver(2, 1).solve(np.array([[3.0], [8.0]]), np.array([[0.0], [5.0]]), multiplier)
    assert weights[:, 0] == pytest.approx([0.36, 0.64], abs=1e-9)
    assert multiplier[0] == pytest.approx(-5)


def test_log_barrier_weights_by_hand():
    # 1 / (2 + 8/3 - 2/3) + 1 / (2 - 2/3) = 1
    weights = LogBarrierSolver(2, 1).solve(np.full((2, 1), 0.5), np.ones((2, 1)), np.array([0]), np.array([8 / 3]))
    assert weights[:, 0] == pytest.approx([0.25, 0.75], abs=1e-9)


@pytest.mark.parametrize("rivals", [1, 9])
def test_a_clear_leaders_weight_is_the_solvers(rivals):
    scale = np.full(200, 300.0)
    losses = np.vstack([np.zeros(200), *[np.geomspace(2700 * rivals**0.5, 1e8, 200)] * rivals]) + 1e5
    solved = TsallisSolver(rivals + 1, 200).solve(scale, losses, losses[0] - scale, steps=4)[0]
    runner_up, behind = rivals_of(losses, np.zeros(200, np.int64))
    quickly = lead_weights(scale, behind, (runner_up + scale - losses[0]).astype(np.float32))
    assert solved.min() < CLEAR_LEAD + 0.002
    assert np.abs(quickly - solved)[solved > CLEAR_LEAD].max() < 1e-8
