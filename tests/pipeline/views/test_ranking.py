import pytest

from pipeline.views.kit.section import Unanswered
from pipeline.views.ranking import Ranking
from tests.pipeline.findings import stated


def test_the_safest_master_need_not_be_the_typical_winner():
    easy, hard = {"bold": [10, 10], "safe": [15, 15]}, {"bold": [400, 400], "safe": [100, 100]}
    section = Ranking().section(stated(easy, easy, hard))
    assert "safest pick is safe: its regret is typically 1.50 times the winner's, and 1.50 times at" in section.verdict
    assert "bold does better: its regret is typically 1.00 times the winner's, and 4.00 times at" in section.verdict
    by_cell, by_master = section.tables
    assert [row[1] for row in by_cell.rows] == ["bold", "bold", "safe"]
    assert by_master.rows == [
        ("bold", "1.00", "4.00 (4.00 to 4.00)", "2 of 3", "300"),
        ("safe", "1.50", "1.50 (1.50 to 1.50)", "1 of 3", "100"),
    ]


def test_masters_within_noise_are_named():
    section = Ranking().section(stated({"a": [1, 5, 3], "b": [4, 2, 4], "c": [11, 15, 13]}))
    assert section.tables[0].rows[0][1::2] == ("a", "b")
    assert section.verdict == "a has the least regret in the one cell. The lead is within noise."


def test_a_worst_case_that_is_within_noise_of_the_safest_is_named():
    first = {"a": [10, 10, 10], "b": [11, 13, 12], "c": [90, 90, 90]}
    second = {"a": [11, 12, 12], "b": [10, 10, 10], "c": [90, 90, 90]}
    verdict = Ranking().section(stated(first, second)).verdict
    assert "safest pick is a" in verdict
    assert "The worst of b is within noise of that." in verdict


def test_a_master_that_missed_a_cell_is_not_the_safest():
    verdict = Ranking().section(stated({"a": [1, 1], "b": [2, 2]}, {"b": [2, 2]})).verdict
    assert "safest pick is b" in verdict


def test_cells_without_positive_regret_have_a_winner_but_no_multiples():
    section = Ranking().section(stated({"a": [-3, -3], "b": [2, 2]}, {"a": [6, 6], "b": [2, 2]}))
    assert [row[1] for row in section.tables[0].rows] == ["a", "b"]
    assert [row[:2] for row in section.tables[1].rows] == [("b", "1.00"), ("a", "3.00")]
    assert "leave out 1 cell" in section.notes[-1]
    assert section.verdict.startswith("No master has the least regret in both cells.")
    assert "no multiples" in Ranking().section(stated({"a": [0], "b": [1]}, {"a": [1], "b": [0]})).verdict


def test_baselines_alone_are_not_ranked():
    with pytest.raises(Unanswered, match="only baselines"):
        Ranking().section(stated({"best_alone": [1, 2]}, masters=["best_alone"]))
