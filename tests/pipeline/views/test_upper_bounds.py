import math

import pytest

from pipeline.views.kit.promises import promises_of
from pipeline.views.kit.section import Unanswered
from pipeline.views.upper_bounds import UpperBounds
from tests.pipeline.findings import stated

THEOREM = {"kind": "tsallis_corral", "feedback": "importance_weighted", "restarts": True, "eta": "theorem"}


def findings_of(master, regrets=(1, 1), **keys):
    masters = ["best_alone", master | {"label": "it"}]
    return stated({"best_alone": [10, 10], "it": list(regrets)}, masters=masters, **{"horizon": 10_000} | keys)


@pytest.mark.parametrize(
    ("regrets", "words"),
    [
        ((790, 802), "is kept in its one case (none under its conditions): regret is at most 53.4%"),
        ((1600, 1601), "is ex"),
    ],
)
def test_the_verdict_follows_the_regret(regrets, words):
    # With step sizes of 1, Theorem 5.3 gives 4 * 100 * sqrt(8) + 36 * 10 = 1,491. The worst arm loses 5,000.
    # Theorem 5.2 gives 1500 * 4 / 0.2 * 9.21034 + 16 / sqrt(2) + 2 + 720.
    section = UpperBounds().section(findings_of({"kind": "tsallis_corral", "eta": 1}, regrets))
    assert f"The bound of Theorem 5.3 {words}" in section.verdict
    assert "Theorem 5.2 is above the worst possible regret" in section.verdict
    assert [row[4:6] for row in section.tables[0].rows] == [("277,044", "5,000"), ("1,491", "5,000")]


@pytest.mark.parametrize(
    ("master", "problem", "covered"),
    [
        (THEOREM, "moving_means", {"5.2": True, "5.3": True}),
        (THEOREM | {"restarts": False}, "changing_best", {"5.3": False}),
        (THEOREM | {"eta": 0.1}, "shared_best", {"5.3": False}),
        (THEOREM, {"kind": "shared_best", "learner": "ucb1", "holders": 4}, {"5.3": True, "5.4": True}),
        ({"kind": "ucb_c"}, "paper", {"4.2": True, "4.2 without gaps": True}),
        ({"kind": "ucb_c", "copies": 1}, "shared_best", {}),
        ({"kind": "ucb_c", "alpha": 0}, "shared_best", {"4.2 without gaps": False}),
        ({"kind": "ucb_c"}, "moving_means", {"4.2": False, "4.2 without gaps": False}),
    ],
)
def test_which_theorems_apply_and_whether_their_conditions_are_met(master, problem, covered):
    promises = promises_of(findings_of(master, problem=problem).cells[0])
    assert {promise.theorem: promise.covered for promise in promises} == covered
    assert all(math.isfinite(promise.bound) for promise in promises)


def test_a_bound_that_is_only_an_order_gives_the_constant_that_it_needs():
    # 3 / 0.2 * 9.21034^2 + 9.21034 * 10 = 1,364.6
    verdict = UpperBounds().section(findings_of({"kind": "ucb_c"}, (2729, 2729))).verdict
    assert verdict.startswith("Theorem 4.2 names no constant, and needs 2 for it.")


def test_there_is_no_verdict_without_the_best_learner_alone():
    with pytest.raises(Unanswered, match="need runs of best_alone"):
        UpperBounds().section(stated({"a": [1, 2]}))
