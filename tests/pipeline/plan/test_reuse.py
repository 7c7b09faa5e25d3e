"""Which shards use the tape cache, and in which order they start."""

import pytest

from corral.fast import table
from corral.learners.base import Learner, LearnerSetup
from corral.numerics.random_streams import Source
from pipeline.plan import prices
from pipeline.plan.cutting import cut_shards
from pipeline.plan.reuse import reusing_tapes
from pipeline.plan.work import find_work
from pipeline.spec import load
from pipeline.store import Store
from pipeline.store.record import record_of


@pytest.fixture
def planned(tmp_path):
    def plan(*overrides, cores=2, batch=None):
        cut = cut_shards(find_work(record_of(load("paper", overrides)), Store(tmp_path)).missing, cores, batch)
        shards = reusing_tapes(cut, cores)
        assert sorted(id(shard.parts) for shard in shards) == sorted(id(shard.parts) for shard in cut)
        return shards

    return plan


def role(shard):
    return "apart" if shard.cached is None else "reads" if shard.cached else "fills"


def test_on_the_papers_grid_ucb_c_runs_beside_the_master_that_fills_the_cache(planned):
    order = list(dict.fromkeys((*shard.labels, role(shard)) for shard in planned()))
    assert order == [("tsallis_corral", "fills"), ("ucb_c", "apart"), ("corral", "reads"), ("best_alone", "reads")]


def test_a_shard_that_reads_is_priced_lower(planned):
    alone, after = (planned(f"masters=[{masters}]", cores=1)[-1] for masters in ("corral", "corral, tsallis_corral"))
    assert (alone.labels, alone.runs) == (after.labels, after.runs)
    assert after.seconds < 0.7 * alone.seconds


def test_no_more_is_counted_on_than_the_cache_holds(planned):
    shards = planned("masters=[corral, tsallis_corral]", "grid={}", "seeds=10000", batch=100)
    assert sum(shard.runs for shard in shards if role(shard) == "reads") == 2000  # of a megabyte each


@pytest.mark.parametrize("cores", [3, 8, 64])
def test_a_shard_that_starts_at_once_counts_on_no_tape(cores, planned):
    assert "reads" not in map(role, planned(cores=cores)[:cores])


@pytest.mark.parametrize(
    ("overrides", "options"),
    [
        (["masters=[corral, tsallis_corral]", "seeds=2", "grid={}"], {"cores": 4}),
        (["horizon=5000"], {}),
        (["masters=[corral]", "grid={}"], {"batch": 10}),
        (["masters=[{kind: corral, restarts: true}, pooled, tsallis_corral]", "grid={}"], {"cores": 1}),
    ],
    ids=["all start at once", "short runs", "other seeds", "other tapes"],
)
def test_no_shard_fills_a_cache_that_none_would_read(overrides, options, planned):
    assert {role(shard) for shard in planned(*overrides, **options)} == {"apart"}


def test_the_prices_know_which_learners_share_tapes():
    def batch(learner):
        return type(learner.start(LearnerSetup([learner], [Source(0, ())], arms=2, horizon=10)))

    plain = {kind: settings() for kind, settings in Learner.kinds().items() if not settings.contextual}
    assert {kind for kind, learner in plain.items() if batch(learner) in table.LEARNERS} == prices.SHARING
