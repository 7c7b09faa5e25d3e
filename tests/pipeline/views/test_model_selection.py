import pytest

from pipeline.spec.errors import BadInput
from pipeline.views.kit.section import Unanswered
from pipeline.views.model_selection import ModelSelection
from tests.pipeline.findings import stated, sweep_of

GRID = {"problem.dimensions": [[1, 4], [1, 16]], "problem.true_dimension": [1, 4]}


def test_each_master_is_said_to_follow_the_dimension_that_its_regret_grows_with():
    cells = [
        {"wise": [true, 2 * true], "wide": [largest**0.5, 3 * largest**0.5], "flat": [5, 6]}
        for largest in (4, 16)
        for true in (1, 4)
    ]
    verdict = ModelSelection().section(stated(*cells, problem="nested_linear", grid=GRID)).verdict
    assert "wise follows the true dimension (exponent 1.00 ± 0.00 in the true, 0.00 ± 0.00 in the largest)" in verdict
    assert "wide follows the largest (exponent 0.00 ± 0.00 in the true, 0.50 ± 0.00 in the largest)" in verdict
    assert "flat follows neither clearly" in verdict


def test_the_verdict_says_whether_selecting_beats_the_largest_model():
    cells = [{"corral": [regret] * 2, "largest_alone": [10, 10]} for regret in (5, 10, 20, 30)]
    findings = stated(*cells, problem="nested_linear", grid=GRID, masters=["corral", "largest_alone"])
    assert "at 0.50 to 3.00 times the regret of the largest model alone" in ModelSelection().section(findings).verdict


def test_both_dimensions_must_vary():
    with pytest.raises(Unanswered, match="two values of true_dimension"):
        ModelSelection().section(stated({"a": [1, 2]}, problem="nested_linear"))


def test_another_problem_is_refused():
    with pytest.raises(BadInput, match="needs the problem nested_linear"):
        sweep_of(views=["model_selection"])
