import pytest

from pipeline.spec.errors import BadInput
from pipeline.views.comparison import Comparison
from tests.pipeline.findings import stated, sweep_of

VIEW = Comparison(masters=("dear",), against="plain")


def test_multiples_are_paired_by_seed_and_the_extreme_cells_are_named():
    section = VIEW.section(stated({"plain": [1, 3], "dear": [2, 6]}, {"plain": [2, 4], "dear": [10, 20]}, power=0.5))
    assert section.verdict == "As a multiple of the regret of plain, dear has 2 (horizon = 100) to 5 (horizon = 200)."
    assert section.tables[0].rows[1][3:] == ("2 (2 to 2)", "0.50 ± 0.00")


def test_a_regret_that_is_not_positive_has_no_multiple():
    section = VIEW.section(stated({"plain": [-1, -3], "dear": [2, 6]}))
    assert "dear has none" in section.verdict
    assert not section.charts


def test_an_unknown_label_is_refused_before_anything_runs():
    with pytest.raises(BadInput, match="no master has the label 'ucb'; there are corral and ucb_c"):
        sweep_of(views=[{"kind": "comparison", "masters": ["ucb"], "against": "corral"}])
