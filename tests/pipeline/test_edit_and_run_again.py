"""An edited sweep computes exactly the runs that are missing."""

import shutil

import polars as pl
import pytest

from corral.masters.base import Master
from tests.pipeline.experiments import contents, corral, counts, shards, tables, write_sweep

pytestmark = pytest.mark.usefixtures("shared_ray", "tables_only")


@pytest.fixture(scope="module")
def stores():
    return {}


@pytest.fixture
def out(tmp_path, tmp_path_factory, stores, tables_only):
    """A folder in which the small sweep, of 12 runs, is finished."""
    if not stores:
        stores["small"] = tmp_path_factory.mktemp("finished")
        corral("run", write_sweep(tmp_path), "--out", stores["small"])
    return shutil.copytree(stores["small"], tmp_path / "out")


EDITS = {
    "nothing": ({}, 0, 12),
    "more seeds": ({"seeds": 5}, 8, 12),
    "fewer seeds": ({"seeds": 2}, 0, 8),
    "other seeds": ({"seeds": [7, 1]}, 4, 4),
    "another master": ({"masters": ["corral", "ucb_c", "best_alone"]}, 6, 12),
    "another grid value": ({"grid": {"problem.out_gap": [0.19, 0.1, 0.01]}}, 6, 12),
    "a label": ({"masters": [{"kind": "corral", "label": "mine"}, "ucb_c"]}, 0, 12),
    "a name and a description": ({"name": "other", "description": "New words."}, 0, 12),
    "the order of masters": ({"masters": ["ucb_c", "corral"]}, 0, 12),
    "the order of seeds": ({"seeds": [2, 0, 1]}, 0, 12),
    "the order of grid values": ({"grid": {"problem.out_gap": [0.01, 0.19]}}, 0, 12),
    "a default written out": ({"problem": {"kind": "paper", "best_learner": "UCB1"}}, 0, 12),
    "a master's option": ({"masters": [{"kind": "corral", "eta": 0.03}, "ucb_c"]}, 6, 6),
    "the horizon": ({"horizon": 121}, 12, 0),
    "an axis that one master ignores": (
        {"grid": {"problem.out_gap": [0.19], "masters.corral.eta": [0.03, 0.04]}},
        6,
        3,
    ),
    "one master under two labels": ({"masters": ["best_alone", {"kind": "best_alone", "label": "twin"}]}, 6, 0),
}


@pytest.mark.parametrize(("changes", "computed", "reused"), EDITS.values(), ids=EDITS)
def test_an_edit_computes_what_the_plan_says(changes, computed, reused, tmp_path, out, monkeypatch):
    monkeypatch.setattr("pipeline.plan.forecast.machine_factor", lambda: 1.0)
    sweep, before, files = write_sweep(tmp_path, **changes), contents(out), shards(out)
    assert f" {reused} stored, {computed} to compute" in corral("plan", sweep, "--out", out).stdout
    assert contents(out) == before

    assert corral("run", sweep, "--out", out).exit_code == 0
    assert counts(out) == (computed, reused)
    assert sum(pl.read_parquet(path).height for path in shards(out)) == 12 + computed
    assert all(path.read_bytes() == before[path][0] for path in files)

    corral("run", sweep, "--out", tmp_path / "fresh")
    assert tables(out) == tables(tmp_path / "fresh")


def test_a_corrected_algorithm_is_computed_again(tmp_path, out, monkeypatch):
    ucb_c = Master.kinds()["ucb_c"]
    monkeypatch.setattr(ucb_c, "version", ucb_c.version + 1)
    corral("run", write_sweep(tmp_path), "--out", out)
    assert counts(out) == (6, 6)


def test_a_report_needs_nothing_but_the_shards_folder(tmp_path, out):
    shutil.copytree(out / "shards", tmp_path / "moved" / "shards")
    assert corral("report", tmp_path / "moved").exit_code == 0
    assert tables(tmp_path / "moved") == tables(out)
