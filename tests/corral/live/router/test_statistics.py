"""What the master chooses, and with which probabilities."""

import random
from collections import Counter, deque

import numpy as np
import pytest

import corral
from corral.engine.from_values import build
from corral.masters.base import Master
from corral.problems.base import Problem
from corral.simulation.batch import Simulation
from tests.corral.live.router.traffic import (
    CLICK_RATES,
    MASTERS,
    RESIZABLE,
    regret,
    serve,
    serve_successes,
    share,
    start,
)

LEARNERS = [{"kind": "ucb1", "means": [0.7, 0.2, 0.4]}, {"kind": "thompson", "means": [0.5, 0.4]}]
LEARNERS += [{"kind": "ucb1", "means": [0.3]}]
RATES = {"a": 0.2, "b": 0.5, "c": 0.7}


def simulated_rounds(master, horizon, rewards):
    """Each round's learner, and its reward as the master saw it."""
    problem = build(Problem, {"kind": "arms", "learners": LEARNERS, "rewards": rewards})
    simulation, rounds = Simulation([(problem, 4)], build(Master, master), horizon, general=True), []
    update = simulation.loop.batch.update

    def recording(learners, seen):
        rounds.append((learners.item(), seen.item()))
        update(learners, seen)

    simulation.loop.batch.update = recording
    while simulation.rounds < horizon:
        simulation.advance()
    return rounds


@pytest.mark.parametrize("kind", MASTERS)
@pytest.mark.parametrize(("delay", "rewards"), [(0, "bernoulli"), (3, "bernoulli"), (60, "gaussian")])
def test_it_makes_the_choices_of_the_simulation(kind, delay, rewards):
    rounds, width = simulated_rounds({"kind": kind, "delay": delay}, 300, rewards), 1
    if rewards == "gaussian":  # in another unit
        rewards, width = {"kind": "gaussian", "sd": 4, "range": [0, 4]}, 4
    learners = [{"name": str(number), "size": len(one["means"])} for number, one in enumerate(LEARNERS)]
    router, in_flight = corral.Router(kind, learners, horizon=300, seed=4, rewards=rewards), deque()
    for learner, reward in rounds:
        choice = router.choose()
        assert choice.learner == str(learner)
        in_flight.append((choice.id, width * reward))
        if len(in_flight) > delay:
            router.reward(*in_flight.popleft())


@pytest.mark.parametrize("kind", MASTERS)
def test_with_no_reward_yet_traffic_spreads(kind):
    choices = serve(start(kind, "abcd")[0], {}, 600, late=600)
    assert all(0.18 < share(choices, name) < 0.32 for name in "abcd")


@pytest.mark.parametrize("kind", MASTERS)
def test_the_order_in_which_rewards_come_changes_no_choice(kind):
    def choices(order):
        router, made = start(kind)[0], []
        for _ in range(4):
            made += (batch := [router.choose() for _ in range(30)])
            for choice in order(batch):
                router.reward(choice.id, choice.id * 7 % 10 < 10 * RATES[choice.learner])
        return made

    assert choices(list) == choices(lambda batch: random.Random(0).sample(batch, len(batch)))


def test_successes_that_come_before_the_silences_expire_bias_no_mean():
    def means(**options):
        router, clock = start("uniform", wait=2500, **options)
        serve_successes(router, clock, RATES, 2000)
        early = router.status()["learners"]
        serve_successes(router, clock, RATES, 3000, seed=1)
        return early, {name: one["mean"] for name, one in router.status()["learners"].items()}

    early, later = means()
    assert sum(one["heard"] for one in early.values()) < 10
    assert later == pytest.approx(RATES, abs=0.05)
    assert all(mean > RATES[name] + 0.08 for name, mean in means(in_order=False)[1].items())  # the control


def test_with_only_successes_reported_patient_has_at_most_twice_the_regret():
    problem = {"kind": "arms", "learners": [{"kind": "ucb1", "means": [rate]} for rate in CLICK_RATES.values()]}
    at_once, late = corral.simulate(problem, "patient", horizon=100_000, seeds=20).regret[:, -1].mean(), 0
    for seed in range(2):  # `make bench` has more
        router, clock = start("patient", CLICK_RATES, horizon=100_000, seed=seed, wait=1000)
        late += regret(serve_successes(router, clock, CLICK_RATES, 100_000, seed=seed), CLICK_RATES)
    assert late / 2 <= 2 * at_once


def test_a_lost_reward_holds_up_a_thousand_others_at_most():
    router, _ = start(wait=None)
    lost = router.choose()
    serve(router, RATES, 999)
    assert router.status()["held"] == 999
    assert share(serve(router, RATES, 1000), "c") > 0.9
    assert router.status()["held"] == 0
    assert router.reward(lost.id, 1)
    assert sum(one["heard"] for one in router.status()["learners"].values()) == 2000


def z_scores(choices, allowed):
    """With true probabilities, 1 / p summed over a learner's choices has the number of its chances as its mean."""
    for name in "abc":
        terms = [
            (choice.learner == name) / choice.probability - 1
            for choice, can in zip(choices, allowed, strict=True)
            if name in can
        ]
        yield sum(terms) / max(np.sqrt(np.square(terms).sum()), 1)


@pytest.mark.parametrize("kind", MASTERS)
def test_frequencies_agree_with_the_stated_probabilities_under_a_floor_and_among(kind):
    rng = random.Random(2)
    allowed = [rng.choice(["abc", "abc", "ab", "bc", "ac", "a"]) for _ in range(3000)]
    choices = serve(start(kind, floor=0.1)[0], RATES, 3000, late=20, among=lambda number: list(allowed[number]))
    assert all(choice.learner in can for choice, can in zip(choices, allowed, strict=True))
    assert all(
        choice.probability == pytest.approx(1) for choice, can in zip(choices, allowed, strict=True) if can == "a"
    )
    assert min(choice.probability for choice in choices) >= 0.1
    assert max(map(abs, z_scores(choices, allowed))) < 3.5
    ignoring_among = [
        choice._replace(probability=choice.probability * len(can) / 3)
        for choice, can in zip(choices, allowed, strict=True)
    ]
    assert max(map(abs, z_scores(ignoring_among, allowed))) > 3.5  # the control


@pytest.mark.parametrize("kind", ["naive_thompson", "corral", "tsallis_corral", "exp3p"])
@pytest.mark.parametrize("among", [None, ["a", "b"]])
def test_a_master_that_hears_nothing_new_draws_with_the_stated_probabilities(kind, among):
    router, _ = start(kind, horizon=100)
    serve(router, {"a": 0.4, "b": 0.5, "c": 0.6}, 40)
    counts = Counter(router.choose(among)[1:] for _ in range(1500))
    assert sum(probability for _, probability in counts) == pytest.approx(1, abs=1e-3)
    for (_, probability), count in counts.items():
        assert abs(count - 1500 * probability) < 4 * np.sqrt(1500 * probability * (1 - probability)) + 1


@pytest.mark.parametrize("kind", ["patient", "tsallis_corral"])
def test_the_first_choices_are_a_random_order_and_say_so(kind):
    firsts = [serve(start(kind, seed=seed)[0], RATES, 3) for seed in range(60)]
    assert {tuple(choice.probability for choice in first) for first in firsts} == {(1 / 3, 1 / 2, 1)}
    assert len({tuple(choice.learner for choice in first) for first in firsts}) == 6


@pytest.mark.parametrize("kind", ["patient", "naive_thompson", "corral", "tsallis_corral", "exp3p"])
@pytest.mark.parametrize("rare", ["a", "c"])
def test_a_learner_that_can_seldom_serve_is_judged_by_its_rewards(kind, rare):
    master = {"kind": kind, "eta": 0.2} if kind == "corral" else kind
    rates, others = {"a": 0.05, "b": 0.5, "c": 0.95}, ["b"]
    horizon = 2400 if kind == "exp3p" else 800  # it learns slowly
    router, _ = start(master, ["b", rare], horizon=horizon)
    choices = serve(router, rates, horizon, among=lambda number: others if number % 4 else None)
    assert abs(share(choices[-400::4], rare) - (rare == "c")) < 0.35


@pytest.mark.parametrize("kind", ["patient", "naive_thompson", "corral", "tsallis_corral", "exp3p"])
def test_after_the_best_is_removed_the_next_best_is_found(kind):
    rates = {"a": 0.1, "b": 0.7, "c": 0.9}
    router, _ = start({"kind": kind, "eta": 0.2} if kind == "corral" else kind, horizon=1200)
    serve(router, rates, 300)
    router.remove("c")
    choices = serve(router, rates, 900)
    assert share(choices, "c") == 0
    assert share(choices[600:], "b") > 0.75


@pytest.mark.parametrize("kind", RESIZABLE[::2])
@pytest.mark.parametrize(("rate", "wins"), [(0.9, True), (0.3, False)])
def test_an_added_learner_gets_a_fair_trial_and_the_others_are_not_forgotten(kind, rate, wins):
    router, _ = start(kind)
    serve(router, RATES, 800)
    router.add("new", size=1)
    choices = serve(router, RATES | {"new": rate}, 1000, late=200)
    assert 0.1 < share(choices[:200], "new") <= 0.26
    assert share(choices, "a") < 0.02
    assert share(choices[600:], "new" if wins else "c") > 0.85


def test_an_added_learner_that_starts_slowly_is_waited_for():
    router, _ = start(horizon=20_000)
    serve(router, RATES, 5000)
    router.add("slow", size=30)
    rng, plays = random.Random(0), 0
    for _ in range(5000):
        choice = router.choose()
        plays += choice.learner == "slow"
        router.reward(choice.id, rng.random() < RATES.get(choice.learner, min(0.3 + plays / 300, 0.9)))
    assert plays > 4000


@pytest.mark.parametrize(("size", "wins"), [(10, True), (11, False)])
def test_patient_sees_the_best_arm_of_a_policy_that_takes_its_arms_in_turn_also_across_an_add(size, wins):
    learners = [{"name": "turns", "size": size}, {"name": "fixed", "size": 1}]
    router, plays = corral.Router("patient", learners, horizon=2e4, seed=1), 0
    for turn in range(1500):
        if turn == 77:
            router.add("poor", size=1)
        choice = router.choose()
        plays += choice.learner == "turns"
        router.reward(choice.id, {"turns": 0.9 if plays % 10 == 3 else 0.3, "fixed": 0.7, "poor": 0.2}[choice.learner])
    assert (plays > 750) == wins
