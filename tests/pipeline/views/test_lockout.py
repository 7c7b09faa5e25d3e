import pytest

from pipeline.views.kit.section import Unanswered
from pipeline.views.lockout import Lockout
from tests.pipeline.findings import labelled, simulated, stated


def test_lock_outs_are_counted_from_the_best_learners_share():
    masters = [{"kind": "ucb_c", "copies": copies, "label": f"c{copies}"} for copies in (3, 1)]
    findings = simulated(problem={"kind": "lockout", "exploration": 1e-9}, masters=masters, horizon=1500, seeds=40)
    one, three = (int((findings.cells[0].outcomes[label].best_share < 0.5).sum()) for label in ("c1", "c3"))
    section = Lockout().section(findings)
    assert 0 < one < 40
    assert [row[1:4] for row in section.tables[0].rows] == [("c1", "1", f"{one} of 40"), ("c3", "3", f"{three} of 40")]
    assert section.tables[1].rows[0][1] == "30"


@pytest.mark.parametrize(("share", "found", "interval"), [(0.5, "0%", "0 to 49"), (0.8, "100%", "51 to 100")])
def test_the_verdict_gives_wilsons_interval_and_the_cost_of_copies(share, found, interval):
    findings = stated({"a": [1, 2, 3, 4], "b": [3, 6, 9, 12]}, masters=labelled("a", "b"))  # with a best share of 0.75
    expected = f"in {found} of runs ({interval}) with 1 copy and {found} with 2; 2 copies have 3 times the regret of 1."
    assert Lockout(share=share).section(findings).verdict.endswith(expected)


def test_other_masters_have_no_copies():
    with pytest.raises(Unanswered, match="no runs of ucb_c"):
        Lockout().section(stated({"corral": [1, 2]}, masters=["corral"]))
