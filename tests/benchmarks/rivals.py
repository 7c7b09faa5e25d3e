"""Ours beside coba's Corral, and the price of a plug-in learner."""

import random

from coba.learners import BanditUCBLearner, CorralLearner

import corral
from tests.benchmarks.measuring import Row, alone, at_least, at_most, in_turn, seconds, simulation

ROUNDS = 4_000
ARMS = list(range(5))


def coba():
    """Six UCB learners on five arms, with the step size of the paper's experiment."""
    learners = [BanditUCBLearner(seed) for seed in range(6)]
    master, rng = CorralLearner(learners, eta=(6 / 1e6) ** 0.5, T=1e6, mode="off-policy"), random.Random(0)
    for _ in range(ROUNDS):
        arm, probability, info = master.predict(None, ARMS)
        master.learn(None, arm, float(rng.random() < 0.5), probability, **info)


def live():
    learners = ["ucb1", "tsallis_inf", "thompson"] * 2
    run, rng = corral.Live("corral", learners, arms=len(ARMS), horizon=1e6, seed=0), random.Random(0)
    for _ in range(ROUNDS):
        run.ask()
        run.tell(float(rng.random() < 0.5))


class Idle:
    """A plug-in learner that does nothing, so that all of its cost is ours."""

    def __init__(self, arms, rng):
        pass

    def select(self):
        return 0

    def update(self, arm, reward):
        pass


def _against_coba(name, work, rounds, target):
    before, ours, after = seconds(coba), seconds(work), seconds(coba)
    speed, rival = rounds / ours, 2 * ROUNDS / (before + after)
    return at_least(
        f"{name}, against coba", speed / rival, target, "x", f" ({speed:,.0f} against {rival:,.0f} a second)"
    )


def rows():
    for gap in (0.19, 0.01):
        work = simulation({"kind": "paper", "out_gap": gap}, "corral", 10**6, 1)
        yield _against_coba(f"One run of corral, gap {gap}, T = 1e6", work, 10**6, 5)
    for kind in ("corral", "tsallis_corral"):
        work = simulation("paper", {"kind": kind, "feedback": "importance_weighted", "restarts": True}, 20_000, 450)
        yield _against_coba(f"General loop, {kind} with weighted feedback, 450 lanes, T = 2e4", work, 20_000 * 450, 75)
    rival, ours = in_turn(coba, live)
    yield at_least("Live use of corral, against coba", rival / ours, 1, "x", f" ({ROUNDS / ours:,.0f} a second)")
    yield Row("coba's CorralLearner: rounds a second", f"{ROUNDS / rival:,.0f}")
    (plugged,) = in_turn(simulation(alone(Idle, [0.5] * 5), "best_alone", 10_000, 75))
    yield at_most("A play of an idle plug-in learner, 75 lanes", 1e6 * plugged / 10_000 / 75, 3, " µs")
