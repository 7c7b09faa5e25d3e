"""A batch that reads the tapes of others has the results that it has alone, whatever the cache holds."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pytest

from corral.engine.from_values import build
from corral.fast import table
from corral.fast.base import Accelerations, TapeCache
from corral.learners.ucb1 import UCB1
from corral.masters.base import Master
from corral.problems.base import Problem
from corral.simulation.batch import Simulation
from corral.simulation.bookmark import pause, resume

HORIZON = 1500
LEARNERS = [
    {"kind": "ucb1", "means": [0.8, 0.2]},
    {"kind": "thompson", "means": [0.7, 0.1, 0.1]},
    {"kind": "thompson", "means": [0.6] * 17},  # so many arms need the spare generator
    {"kind": "tsallis_inf", "means": [0.7, 0.6]},
    {"kind": "tsallis_inf", "estimator": "reduced_variance", "means": [0.7, 0.6]},
    *({"kind": kind, "means": [0.7, 0.1]} for kind in ("scaled_ucb", "epsilon_greedy", "exp3")),
    {"kind": "successive_elimination", "means": [0.9, 0.0, 0.85], "delta": 0.9},
]


class Kept(TapeCache):
    def __init__(self, keeps=lambda segment: True):
        self.segments, self.keeps = defaultdict(list), keeps

    def find(self, tape, play):
        return next((segment for segment in self.segments[tape] if segment.start <= play < segment.end), None)

    def add(self, segments):
        for segment in filter(self.keeps, segments):
            self.segments[segment.tape].append(segment)


def problem(learners=LEARNERS, **options):
    return build(Problem, {"kind": "arms", "learners": learners, **options})


def started(runs, master="uniform", horizon=HORIZON, **switch):
    return Simulation(runs, build(Master, master), horizon, switch=Accelerations(**{"tape_block": 64} | switch))


def finished(simulation, rounds=None):
    while simulation.rounds < (rounds or simulation.horizon):
        simulation.advance()
    return vars(simulation.results())


def read_from(cache, runs, *settings, **switch):
    """How many plays came from the cache. The results must be those without it."""
    simulation = started(runs, *settings, cache=cache, **switch)
    np.testing.assert_equal(finished(simulation), finished(started(runs, *settings)))
    return simulation.loop.tapes.acted["cache"]


@pytest.mark.parametrize("rewards", ["bernoulli", "gaussian"])
@pytest.mark.parametrize("shared_bytes", [0, 30_000])
def test_a_batch_goes_on_from_where_another_of_another_shape_stopped(rewards, shared_bytes):
    cache, own = Kept(), problem(rewards=rewards)
    finished(started([(own, 1), (problem(rewards={"kind": "gaussian", "sd": 2}), 0)], cache=cache, tape_block=40), 200)
    ends = [segments[-1].end for segments in cache.segments.values() if segments]
    assert len(ends) == 2 * len(LEARNERS)
    assert max(ends) < HORIZON / len(LEARNERS)
    runs = [(own, 0), (own, 1), (own, 1)]
    assert read_from(cache, runs, shared_bytes=shared_bytes) >= sum(ends) / 3
    assert read_from(cache, runs[:2], "exp3p", tape_block=100) > HORIZON


def test_lanes_of_one_batch_make_a_tape_once():
    made = []
    cache = Kept(lambda segment: made.append(segment.end - segment.start))  # it keeps none
    assert read_from(cache, [(problem(LEARNERS[:1]), 0)] * 3, shared_bytes=0) >= 2 * HORIZON
    assert sum(made) < 1.2 * HORIZON


def test_every_learner_of_the_table_is_among_those_above():
    runs = [(problem(rewards=rewards), 0) for rewards in ("bernoulli", "gaussian")]
    assert {type(group.learner) for group in started(runs).loop.tapes.groups} == set(table.LEARNERS)


def test_a_cache_with_gaps_is_read_where_it_can_be():
    cache, runs = Kept(lambda segment: segment.start % 3), [(problem(), 0)]
    finished(started(runs, cache=cache))
    assert 0 < read_from(cache, runs, tape_block=48) < sum(own[-1].end for own in cache.segments.values() if own)


def test_a_bookmark_in_the_middle_of_a_segment_needs_no_cache():
    cache, runs = Kept(), [(problem(), 0)]
    finished(started(runs, cache=cache))
    finished(simulation := started(runs, cache=cache, tape_block=8), 100)
    paused, expected = pause(simulation), finished(started(runs))
    reads = []
    for later in (None, cache):
        np.testing.assert_equal(finished(resumed := resume(paused, cache=later)), expected)
        reads.append(resumed.loop.tapes.acted["cache"])
    assert reads[0] < reads[1]


@dataclass(frozen=True, kw_only=True)
class Mine(UCB1):
    kind = "mine_in_the_cache"


BASE = {"kind": "ucb1", "means": [0.6, 0.5], "rewards": "gaussian"}


@pytest.mark.parametrize(
    ("learners", "seed", "horizon"),
    [
        ([BASE], 1, 200),
        ([BASE], 0, 201),
        ([BASE | {"exploration": 2.0000001}], 0, 200),
        ([BASE | {"means": [0.6, 0.5000001]}], 0, 200),
        ([BASE | {"rewards": {"kind": "gaussian", "sd": 1.1}}], 0, 200),
        ([BASE | {"rewards": "bernoulli"}], 0, 200),
        ([BASE | {"means": [0.1]}, BASE], 0, 200),
        ([BASE, BASE | {"rewards": {"kind": "gaussian", "range": [0, 2]}}], 0, 200),
    ],
    ids=["seed", "horizon", "option", "means", "sd", "rewards", "place", "scale"],
)
def test_another_tape_is_not_mistaken_for_it(learners, seed, horizon):
    finished(started([(problem([BASE]), 0)], horizon=200, cache=(cache := Kept())))
    assert read_from(cache, [(problem([BASE]), 0)], "exp3p", 200) >= 200
    assert read_from(cache, [(problem(learners), seed)], "uniform", horizon) == 0


@pytest.mark.parametrize(("seeds", "kept"), [(10, True), (100, False)])
def test_short_blocks_are_kept_only_where_a_batch_is_narrow(seeds, kept):
    finished(started([(problem([BASE]), seed) for seed in range(seeds)], horizon=100, cache=(cache := Kept())))
    assert bool(cache.segments) == kept


def test_the_switch_turns_it_off():
    finished(started(runs := [(problem([BASE]), 0)], horizon=200, cache=(cache := Kept())))
    assert read_from(cache, runs, "uniform", 200) >= 200
    assert read_from(cache, runs, "uniform", 200, off=["cache"]) == 0


def test_the_tape_of_a_users_class_is_not_kept():
    finished(started([(problem([BASE | {"kind": Mine}]), 0)], horizon=100, cache=(cache := Kept())))
    assert not cache.segments
