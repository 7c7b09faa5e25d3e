import subprocess
import sys

import pytest

from pipeline.intervals import Estimate
from pipeline.views.kit import words
from pipeline.views.kit.section import Unanswered
from tests.pipeline.findings import labelled, stated


def test_importing_every_view_loads_neither_tables_nor_plotting():
    code = "import sys; from pipeline.views.base import View; print(*View.kinds()); print(*sys.modules)"
    kinds, modules = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert {"ranking", "published"} <= set(kinds.split())
    assert not {"polars", "matplotlib", "seaborn", "pandas", "scipy"} & set(modules.split())


def test_pairing_finds_a_small_lead_under_large_noise():
    rank = stated({"b": [101, 502.1, 901.2], "a": [100, 501, 900], "c": [400, 200, 1000]}).cells[0].standing
    assert (rank.winner, list(rank.behind), rank.within_noise) == ("a", ["b", "c"], ("c",))
    assert not rank.clear


@pytest.mark.parametrize("rival", [[1, 2, 3], [1 + 1e-13, 2 + 1e-13, 3 + 1e-13]])
def test_equal_masters_are_within_noise(rival):
    assert stated({"a": [1, 2, 3], "b": rival}).cells[0].standing.within_noise == ("b",)


@pytest.mark.parametrize("cell", [{"a": [1], "b": [9]}, {"a": [1, 1, None, None], "b": [None, None, 9, 9]}])
def test_no_lead_is_clear_without_two_common_seeds(cell):
    rank = stated(cell).cells[0].standing
    assert (rank.winner, rank.unknown, rank.clear) == ("a", ("b",), False)


def test_a_baseline_is_known_by_its_kind_and_never_wins():
    masters = [{"kind": "best_alone", "label": "oracle"}, *labelled("best_alone")]
    (cell,) = stated({"oracle": [1, 1], "best_alone": [5, 6]}, masters=masters).cells
    assert (cell.standing.winner, cell.standing.behind) == ("best_alone", {})
    assert cell.best_alone is cell.outcomes["oracle"]


def test_eleven_masters_have_eleven_colours_that_missing_runs_do_not_move():
    full = {str(number): [1] for number in range(11)}
    styles = stated(full).styles
    assert len({style.colour for style in styles.values()}) == 11
    assert stated(full | {"0": [None]}).styles == styles


def test_cells_along_an_axis_are_sorted_and_grouped_by_the_others():
    findings = stated(*[{"a": [1]}] * 4, grid={"horizon": [200, 100], "masters.a.copies": [1, 2]})
    lines = {rest: [cell.number for cell in cells] for rest, cells in findings.along("horizon").items()}
    assert lines == {"copies = 1": [3, 1], "copies = 2": [4, 2]}


def test_asking_for_missing_runs_names_them():
    with pytest.raises(Unanswered, match="no runs of b yet for horizon = 200"):
        stated({"a": [1], "b": [1]}, {"a": [1]}).cells[1].outcome("b")


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        (Estimate(4461.3, 4404.1, 4518.5), "4,461 ± 57"),
        (Estimate(91.44, 89.8, 93.08), "91.4 ± 1.6"),
        (Estimate(-0.5, -0.52, -0.48), f"{words.MINUS}0.500 ± 0.020"),
        (Estimate(2, -298, 302), "2 ± 300"),
        (Estimate(0, 0, 0), "0 ± 0"),
        (Estimate(999.7), "1,000"),
    ],
)
def test_estimates_in_words(estimate, text):
    assert words.plus_minus(estimate) == text
