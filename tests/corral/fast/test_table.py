"""Every accelerator acts, and changes no bit."""

import numpy as np
import pytest

from corral.engine.from_values import build
from corral.fast import table
from corral.fast.base import Accelerations, LearnerAccelerator
from corral.fast.warm_ups import UnevenWarmUps
from corral.masters.base import Master
from corral.problems.base import Problem
from corral.simulation.batch import Simulation

CLEAR, CLOSE, FIXED = [[0.9, 0.1]], [[0.5, 0.51, 0.5]], [[0.9], [0.5], [0.85]]
MANY = [[0.5, 0.5] + [0.3] * 18]  # so many that NumPy's sampler draws again after a rejection
CASES = [  # the acceleration, the master, the learners' kind, their means, the horizon
    ("coasting", "best_alone", "ucb1", CLEAR, 3000),
    ("coasting", "best_alone", "thompson", CLEAR, 3000),
    ("coasting", "best_alone", "tsallis_inf", CLEAR, 3000),
    ("leaping", "best_alone", "thompson", CLOSE, 4000),
    ("leaping", "best_alone", "thompson", MANY, 24_000),
    ("leaping", "naive_thompson", {"kind": "ucb1", "rewards": "gaussian"}, [[0.5, 0.4], [0.1], [0.3]], 4000),
    ("leaping", "naive_thompson", "scripted", [[0.5]] + [[0.1]] * 17, 11_000),
    ("leaping", "best_alone", "tsallis_inf", CLOSE, 21_000),
    ("blocks", "best_alone", "scripted", CLEAR, 300),
    ("blocks", {"kind": "ucb_c", "copies": 7}, "scripted", FIXED, 1000),
    ("blocks", "uniform", "scripted", CLEAR + FIXED, 3000),
    ("blocks", "patient", "scripted", CLEAR + FIXED, 3000),
    ("blocks", {"kind": "patient", "forget": 300}, "scripted", CLEAR + FIXED, 1000),
    ("skipping", {"kind": "corral", "eta": 0.01}, "scripted", FIXED, 2000),
    ("skipping", {"kind": "tsallis_corral", "eta": 0.1}, "scripted", FIXED, 17_000),
    ("sharing", "exp3p", {"kind": "tsallis_inf", "estimator": "reduced_variance"}, CLEAR, 300),
    ("tapes", "exp3p", "ucb1", CLEAR * 2, 300),
]


def started(master, learner, means, horizon, off=()):
    learner = learner if isinstance(learner, dict) else {"kind": learner}
    problem = build(Problem, {"kind": "arms", "learners": [{**learner, "means": own} for own in means]})
    runs = [(problem, 0), (problem, 0), (problem, 1)]
    return Simulation(runs, build(Master, master), horizon, switch=Accelerations(off=off, tape_block=256))


def finished(simulation):
    while simulation.rounds < simulation.horizon:
        simulation.advance()
    return vars(simulation.results())


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(map(str, case[:3])))
def test_an_acceleration_acts_and_changes_no_bit(case):
    name, *settings = case
    on, off = started(*settings), started(*settings, off=[name])
    np.testing.assert_equal(finished(on), finished(off))
    assert on.loop.tapes.acted[name] > 0
    assert not hasattr(off.loop, "tapes") if name == "tapes" else off.loop.tapes.acted[name] == 0


def test_the_cases_cover_the_table():
    learners, masters = set(), set()
    for name, *settings in CASES:
        loop = started(*settings).loop
        learner = type(loop.tapes.groups[0].learner)
        if name == loop.accelerator.name:
            masters.add(type(loop.batch))
        elif name in ("coasting", "leaping"):
            learners.add(learner)
    # tapes/test_cache.py has those that only share tapes
    assert learners == {learner for learner, own in table.LEARNERS.items() if own is not LearnerAccelerator}
    assert masters >= set(table.MASTERS) - {UnevenWarmUps}  # test_merging.py has that one
