"""Shards hold every missing run once, keep their limits, and keep the cores busy."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from corral.simulation.batch import batch_shape
from pipeline.plan import cutting
from pipeline.plan.cutting import cut_shards
from pipeline.plan.pieces import Whole
from pipeline.plan.schedule import finish_time
from pipeline.plan.shard import Shard
from pipeline.plan.work import find_work
from pipeline.spec import load
from pipeline.store import Store
from pipeline.store.record import record_of


@pytest.fixture
def missing(tmp_path):
    return lambda *overrides: find_work(record_of(load("paper", overrides)), Store(tmp_path)).missing


@pytest.fixture
def price(monkeypatch):
    """Give each master a fixed price for a batch and a price for each run, in seconds."""

    def set_prices(**prices):
        def predict(runs, horizon, distinct_seeds, cached):
            fixed, each = prices[runs[0][1].kind]
            return fixed + each * sum(seeds for *_, seeds in runs)

        monkeypatch.setattr("pipeline.plan.prices.predict", predict)
        monkeypatch.setattr(cutting, "max_runs", lambda *_: 10**6)

    return set_prices


def runs_in(parts):
    return Counter((part.key, seed) for part in parts for seed in part.seeds.tolist())


def sizes(shards, label):
    return [shard.runs for shard in shards if shard.parts[0].label == label]


def busy_share(shards, cores):
    seconds = [shard.seconds for shard in shards]
    return sum(seconds) / cores / finish_time(seconds, cores)


def test_each_task_goes_to_the_first_free_core():
    assert finish_time([5, 4, 3, 3], cores=2) == 8
    assert finish_time([5, 4], cores=8) == 5
    assert finish_time([], cores=2) == 0


@pytest.mark.parametrize("cores", [1, 2, 3, 16, 4096])
@pytest.mark.parametrize("batch", [None, 1, 7])
def test_every_run_is_in_one_shard_of_its_shape(cores, batch, missing):
    parts = missing("seeds=11")
    shards = cut_shards(parts, cores, batch)
    assert runs_in(part for shard in shards for part in shard.parts) == runs_in(parts)
    assert np.all(np.diff([shard.seconds for shard in shards]) <= 0)
    for shard in shards:
        assert 1 <= shard.runs <= (batch or 66)
        assert len({batch_shape(part.problem, part.master, part.horizon) for part in shard.parts}) == 1


def test_nothing_missing_makes_no_shard():
    assert cut_shards([], cores=4) == []


def test_dear_batches_stay_whole_and_cheap_ones_fill_the_gaps(missing, price):
    price(corral=(25, 0.1), tsallis_corral=(20, 0.06), ucb_c=(0.1, 0.07), best_alone=(0.1, 0.02))
    shards = cut_shards(missing(), cores=2)
    assert sizes(shards, "corral") == sizes(shards, "tsallis_corral") == [450]
    assert len(sizes(shards, "ucb_c")) > 2
    assert busy_share(shards, 2) > 0.95


def test_equal_batches_are_both_cut_though_cutting_one_gains_nothing(missing, price):
    price(corral=(20, 0.2), tsallis_corral=(20, 0.2))
    shards = cut_shards(missing("masters=[corral, tsallis_corral]"), cores=4)
    assert sizes(shards, "corral") == sizes(shards, "tsallis_corral") == [225, 225]


@pytest.mark.parametrize(("fixed", "expected"), [(25, 5), (250, 1)])
def test_shards_take_two_minutes_where_cutting_can_achieve_that(fixed, expected, missing, price):
    price(corral=(fixed, 1))
    assert len(cut_shards(missing("masters=[corral]"), cores=1)) == expected


def test_a_shard_fits_in_memory(missing, price, monkeypatch):
    price(corral=(1, 0))
    parts = missing("masters=[corral]", "seeds=20000")
    run_bytes = 8 * 13 * len(cutting.checkpoints(10**6))
    assert max(shard.runs for shard in cut_shards(parts, cores=1)) * run_bytes <= cutting.RESULT_BYTES
    monkeypatch.setattr(cutting, "max_runs", lambda *_: 1000)
    assert sizes(cut_shards(parts, cores=1), "corral") == [1000] * 120


def test_the_papers_grid_keeps_two_cores_busy(missing):
    assert busy_share(cut_shards(missing(), cores=2), 2) > 0.95


def test_cells_that_share_tapes_stay_together(missing):
    parts = missing("masters=[ucb_c]")
    shards = Whole(parts).cut(3).shards()
    assert runs_in(part for shard in shards for part in shard.parts) == runs_in(parts)
    assert [[part.seeds.tolist() for part in shard.parts] for shard in shards] == [
        [list(range(first, first + 25))] * 6 for first in (0, 25, 50)
    ]


@pytest.mark.parametrize("pieces", [2, 4, 7, 50])
def test_cells_with_different_seeds_missing_are_cut_evenly(pieces, missing):
    parts = [replace(part, seeds=part.seeds[n :: n + 1]) for n, part in enumerate(missing("masters=[ucb_c]"))]
    shards = Whole(parts).cut(pieces).shards()
    assert runs_in(part for shard in shards for part in shard.parts) == runs_in(parts)
    assert len(shards) == pieces
    assert [shard.seconds for shard in shards] == [Shard(shard.parts).seconds for shard in shards]
    assert max(sizes(shards, "ucb_c")) - min(sizes(shards, "ucb_c")) <= 1


def test_a_small_batch_is_cut_once_more_where_that_evens_the_cores(missing, price):
    price(corral=(50, 0), tsallis_corral=(50, 0), best_alone=(2, 0.02))
    shards = cut_shards(missing("masters=[corral, tsallis_corral, best_alone]"), cores=2)
    assert sizes(shards, "best_alone") == [225, 225]
