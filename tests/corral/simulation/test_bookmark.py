"""A paused simulation goes on exactly as it would have."""

import gzip
import os
import pickle
from dataclasses import fields

import numpy as np
import pytest

from corral.engine.from_values import build
from corral.masters.base import Master
from corral.problems.base import Problem
from corral.simulation.api import Experiment
from corral.simulation.batch import Simulation, simulate_batch
from corral.simulation.bookmark import pause, resume
from tests.corral.pins.cases import NEEDS_OPTIONS

WEIGHTED = {"kind": "tsallis_corral", "feedback": "importance_weighted", "restarts": True}
CASES = [
    *(({"kind": "paper", "best_learner": "thompson", "best_arms": 14}, master) for master in Master.kinds()),
    *((problem, "tsallis_corral") for problem in Problem.kinds() if problem not in NEEDS_OPTIONS),
    ({"kind": "paper", "rewards": "gaussian"}, WEIGHTED),
]


def settings(problem, master):
    asked = build(Experiment, {"problem": problem, "master": master, "horizon": 120, "seeds": 2})
    return [(asked.problem, seed) for seed in asked.seed_list], asked.master, asked.horizon


@pytest.mark.parametrize(("problem", "master"), CASES, ids=str)
def test_a_paused_simulation_ends_with_the_same_results(problem, master):
    simulation = Simulation(*settings(problem, master))
    for rounds in (0, 45, 90, 120):
        while simulation.rounds < rounds:
            simulation.advance()
        simulation = resume(pause(simulation))
    straight = simulate_batch(*settings(problem, master))
    for field in fields(straight):
        assert np.array_equal(getattr(simulation.results(), field.name), getattr(straight, field.name)), field.name


def test_resumed_arrays_have_numpys_own_dtypes():
    resumed = resume(pause(Simulation(*settings("paper", "corral"))))
    assert resumed.loop.tapes.totals.dtype is np.dtype(float)
    assert resumed.loop.tapes.cursors.dtype is np.dtype(np.int64)


class First:
    def __init__(self, arms, rng):
        pass

    def select(self):
        return 0

    def update(self, arm, reward):
        pass


def test_a_users_own_class_is_not_paused():
    problem = {"kind": "arms", "learners": [{"kind": First, "means": [0.5]}]}
    assert pause(Simulation(*settings(problem, "corral"))) is None


@pytest.mark.parametrize("stranger", [os.getcwd, np.load, pause])
def test_paused_bytes_can_name_only_our_classes(stranger):
    with pytest.raises(pickle.UnpicklingError, match="is not ours"):
        resume(gzip.compress(pickle.dumps(stranger)))


def test_a_data_set_stays_out_of_a_bookmark():
    table = np.random.default_rng(0).random((50_000, 2))
    problem = {"kind": "labelled", "data": (table, table.argmax(1)), "learners": ["thompson", "ridge_thompson"]}
    runs, master, horizon = settings(problem, "corral")
    simulation = Simulation(runs, master, horizon)
    simulation.advance()
    paused = pause(simulation)
    assert len(paused) < table.nbytes / 10
    simulation = resume(paused, [runs[0][0]])
    while simulation.rounds < horizon:
        simulation.advance()
    assert np.array_equal(simulation.results().regret, simulate_batch(runs, master, horizon).regret)
