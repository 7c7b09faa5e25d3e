from types import SimpleNamespace

import numpy as np
import pytest

from corral.problems.adversaries import ChangingBest, MovingMeans, SharedBest
from corral.settings import SettingError

HORIZON = 40
SMALL = {"learners": 2, "arms": 2}


def moving(t):
    """Phases of 1, 2, 4, 8, ... rounds."""
    return [1.0, 0.8, 0.8, 0.8] if t.bit_length() % 2 == 0 else [0.2, 0.0, 0.0, 0.0]


def changing(t):
    return [0.3 if t <= 10 else 0.7, 0.3, 0.5, 0.3]


def test_the_world_agrees_with_a_direct_computation_in_every_round():
    problems, plain = [MovingMeans(growth=2, **SMALL), ChangingBest(**SMALL)], [moving, changing]
    instances = [problem.instance(0, HORIZON) for problem in problems]
    world = problems[0].world([(problem, 0) for problem in problems], instances, HORIZON)
    totals, earned, pulls = np.zeros((2, 4)), np.zeros(2), np.zeros((2, 2), int)
    for t, played in enumerate(np.random.default_rng(0).integers(4, size=(HORIZON, 2)), 1):
        means = np.array([of(t) for of in plain])
        totals, earned = totals + means, earned + means[[0, 1], played]
        pulls[played // 2, [0, 1]] += 1
        world.begin_round(t)
        hand = SimpleNamespace(runs=np.arange(2), first_arms=played // 2 * 2)
        assert world.play(hand, np.arange(2), played % 2) == pytest.approx(means[[0, 1], played])
        assert world.benchmark() == pytest.approx(totals.max(1))
        assert world.regret() == pytest.approx(totals.max(1) - earned)
        assert (world.pulls() == pulls).all()
    for instance, total in zip(instances, totals, strict=True):
        assert np.ravel([slot.means for slot in instance.slots]) == pytest.approx(total / HORIZON)
        assert instance.best_learners == (0,)
    assert instances[0].gaps == pytest.approx((0, 0.2))
    assert instances[1].gaps is None


def test_the_holders_share_the_best_arm():
    instance = SharedBest(learners=3, arms=2, holders=2).instance(0, HORIZON)
    assert [slot.means for slot in instance.slots] == [(0.7, 0.5), (0.7, 0.5), (0.5, 0.5)]
    assert instance.best_learners == (0, 1)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        (ChangingBest, {"mean": 0.9}, r"gap: mean - gap and mean \+ gap must lie between 0 and 1"),
        (ChangingBest, {"change": 0.5}, "change: must be below 0.5"),
        (SharedBest, {"gap": 0.8}, "gap: must be at most the best arm's mean"),
        (SharedBest, {"holders": 5}, "holders: must be at most the number of learners"),
    ],
)
def test_nonsense_is_refused(kind, options, message):
    with pytest.raises(SettingError, match=message):
        kind(**options)
