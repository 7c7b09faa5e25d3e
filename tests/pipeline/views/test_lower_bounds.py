import pytest

from corral.problems.lower_bounds import draws
from pipeline.spec.errors import BadInput
from pipeline.views.kit.section import Unanswered
from pipeline.views.lower_bounds import QUICK, LowerBounds
from tests.pipeline.findings import stated, sweep_of

PROBLEM = "lower_bound_alternating"


def test_runs_with_a_large_alpha_get_a_verdict_of_their_own():
    def regrets(horizon):
        return {"a": [horizon**0.25 if draws(seed).alpha >= 0.5 else horizon for seed in range(20)]}

    findings = stated(regrets(10_000), regrets(160_000), problem=PROBLEM, grid={"horizon": [10_000, 160_000]})
    section = LowerBounds().section(findings)
    assert "Over all runs the masters' regret grows as T^1.00, and no master ends below the bound" in section.verdict
    assert f"For {QUICK} the masters' regret grows as T^0.25, and a ends below the bound" in section.verdict
    assert section.tables[0].rows[-1][:3] == ["the bound", "668", "0.91"]  # 0.05 * 159,999 / ln 160,000


def test_one_horizon_shows_no_growth():
    with pytest.raises(Unanswered, match="needs a grid axis `horizon`"):
        LowerBounds().section(stated({"a": [1, 2]}, problem=PROBLEM))


def test_another_problem_is_refused():
    with pytest.raises(BadInput, match="needs a lower-bound construction"):
        sweep_of(views=["lower_bounds"])
