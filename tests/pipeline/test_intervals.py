import math

import numpy as np
import pytest
from scipy import stats

from pipeline import intervals


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 5, 9, 74, 1001, 99_999])
def test_students_factor_is_scipys(freedom):
    assert intervals.student_t(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-9)


def test_the_interval_of_three_values_by_hand():
    estimate = intervals.mean(np.array([1.0, 2.0, 3.0]))
    reach = 4.302653 / math.sqrt(3)
    assert (estimate.value, estimate.low, estimate.high) == pytest.approx((2, 2 - reach, 2 + reach), abs=1e-5)
    assert estimate.excludes(5)
    assert not estimate.excludes(0)


def test_one_value_has_no_interval_and_rules_nothing_out():
    estimate = intervals.mean(np.array([7.0]))
    assert estimate.value == 7
    assert not estimate.has_interval
    assert not estimate.excludes(0)


@pytest.mark.parametrize("hits", [0, 1, 17, 40])
def test_a_proportion_has_wilsons_interval(hits):
    estimate, expected = intervals.proportion(hits, 40), stats.binomtest(hits, 40).proportion_ci(method="wilson")
    assert (estimate.value, estimate.low, estimate.high) == pytest.approx((hits / 40, expected.low, expected.high))


def test_the_interval_of_a_paired_ratio_covers_the_truth_95_times_in_100():
    rng = np.random.default_rng(0)
    shared = rng.normal(size=(2000, 50))
    above, below = 30 + 6 * shared + rng.normal(size=shared.shape), 10 + shared + rng.normal(size=shared.shape)
    misses = [intervals.log_ratio(*pair).excludes(math.log(3)) for pair in zip(above, below, strict=True)]
    assert np.mean(misses) == pytest.approx(0.05, abs=0.015)  # three standard errors


def test_a_ratio_needs_positive_means():
    assert intervals.log_ratio(np.array([1.0, 2.0]), np.array([0.0, 0.0])) is None
    assert intervals.log_ratio(np.array([-1.0, -2.0]), np.array([1.0, 2.0])) is None
