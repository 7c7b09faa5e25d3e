import numpy as np
import pytest

import corral
from corral.engine.from_values import build
from corral.fast.base import Accelerations
from corral.masters.base import MasterSetup
from corral.masters.patient import Patient
from corral.numerics import phases
from corral.numerics.random_streams import Source
from corral.numerics.state import state_of
from corral.problems.base import Problem
from corral.simulation.batch import Simulation
from tests.corral.plain.patient import PlainPatient


def start(sizes, horizon, lanes=1, **options):
    sizes = np.repeat(np.array(sizes, float)[:, None], lanes, 1)
    return Patient(**options).start(MasterSetup(sizes, [Source(seed, (0,)) for seed in range(lanes)], horizon))


def choices(batch, reward_of, rounds):
    """Shape (rounds, lanes). `reward_of` takes the round and the learners."""
    made = []
    for t in range(rounds):
        made.append(batch.select().copy())
        batch.update(made[-1], reward_of(t, made[-1]))
    return np.array(made)


@pytest.mark.parametrize(
    ("sizes", "horizon", "options"),
    [([5, 1, 2, 10], 400, {}), ([3, 3], 100, {}), ([4], 400, {}), ([5, 2.5, 65, 2], 400, {"forget": 200})],
)
@pytest.mark.parametrize("capped", [False, True], ids=["gaussian", "mostly the highest reward"])
def test_it_agrees_with_the_transcription_at_every_step(sizes, horizon, options, capped, monkeypatch):
    monkeypatch.setattr(phases, "PASSES", 20)
    monkeypatch.setattr(PlainPatient, "passes", 20)
    batch, plain = start(sizes, horizon, **options), PlainPatient(sizes, horizon, **options)
    rng = np.random.default_rng(0)
    while plain.round < 400:
        expected = np.array([plain.index(i) for i in range(len(sizes))])
        (learner,) = batch.select()
        assert batch.indices()[:, 0] + np.nan_to_num(batch.origin) == pytest.approx(expected, rel=1e-11)
        assert expected[learner] == expected.max()
        plays, block = plain.n(learner), []
        for step in range(plain.block_length(learner)):
            assert step == 0 or batch.select() == learner
            turn = len(plain.plays(learner)) + step
            mean = 0.1 * learner - 3 / (plays + 10) + (turn % sizes[learner] == 1)
            block.append(
                min(rng.normal(mean, 0.2 * (1 + learner)), (-0.2 if turn else -1 - learner) if capped else np.inf)
            )
            batch.update(np.array([learner]), np.array(block[-1:]))
        plain.add(learner, block)
    assert max(len(block) for blocks in plain.blocks for _, block in blocks) > 3


def test_an_index_by_hand():
    batch = start([1, 3], 16)  # B = 8
    for learner, reward in [(0, 1), (0, 0), (1, 0), (1, 1)]:  # V = u = 1/4
        batch.update(np.array([learner]), np.array([float(reward)]))
        batch.take_in(np.array([True]))
    # The second has the weights 1/4 and 3/4, so m = 3/4 and w = 8/5.
    fixed = 0.5 + np.sqrt(1.5 * np.log(5) / 4 / 2)
    learning = 0.75 + 2 * 0.25 + np.sqrt(1.5 * np.log(5) / 4 / 1.6) + np.sqrt(2) / 8 / 3 * 2 / 2
    assert batch.indices()[:, 0] + batch.origin == pytest.approx([fixed, learning])


@pytest.mark.parametrize(("shift", "scale"), [(100, 1), (0, 1000), (-1e6, 1e-2), (0, 1e-30)])
def test_no_choice_depends_on_the_unit_of_the_rewards(shift, scale):
    rewards = np.random.default_rng(0).normal([0.2, 0.5, 0.4], 0.3, (300, 3))
    plain = choices(start([4, 1, 2], 300, 3), lambda t, chosen: rewards[t, chosen], 300)
    moved = choices(start([4, 1, 2], 300, 3), lambda t, chosen: shift + scale * rewards[t, chosen], 300)
    assert np.array_equal(plain, moved)


def test_while_no_reward_comes_it_plays_all_alike():
    assert np.ptp(np.bincount(choices(start([1] * 4, 10**6), lambda *_: np.zeros(1), 200).ravel())) <= 3


def test_a_few_failures_do_not_lose_a_learner_to_one_without_noise():
    def reward_of(t, chosen):
        tried[:] += chosen
        return np.where(chosen, tried > 5, 0.5)

    tried = np.zeros(1, int)
    assert choices(start([1, 1], 2000), reward_of, 400).mean() > 0.8


def regrets(learners, master, horizon, seeds=20):
    problem = {"kind": "arms", "learners": learners}
    return corral.simulate(problem, master, horizon=horizon, seeds=seeds).regret[:, -1]


def test_it_waits_for_a_slow_starter_that_naive_thompson_drops():
    learners = [{"kind": "scripted", "plays": 40, "means": [0.8] + [0.1] * 19}, {"kind": "scripted", "means": [0.6]}]
    assert regrets(learners, "patient", 3000).max() < 150
    assert regrets(learners, "naive_thompson", 3000).mean() > 400  # never returning costs 600


def test_it_waits_for_a_learner_that_plays_its_arms_in_turn_only_if_one_of_them_is_better():
    def share(best, size):
        explorer = {"kind": "explore_then_commit", "plays": 100, "means": [best] + [0.3] * 9, "size": size}
        problem = {"kind": "arms", "learners": [explorer, {"kind": "scripted", "means": [0.7]}]}
        return corral.simulate(problem, "patient", horizon=20_000, seeds=20).weights[:, -1, 0].mean()

    assert share(0.95, size=10) > 0.8
    assert share(0.5, size=10) < 0.05  # its exploration would take 0.05
    assert share(0.95, size=11) < 0.05  # a size that hides the period


def test_past_its_horizon_it_keeps_to_the_best_and_still_tries_the_others():
    rewards = np.random.default_rng(0).random((5000, 1, 10)) < np.array([[0.6], [0.4]])
    made = choices(start([2, 2], 50, 10), lambda t, chosen: rewards[t, chosen, np.arange(10)].astype(float), 5000)
    assert 0 < made[2500:].mean() < 0.05


def test_forget_follows_a_change_that_it_otherwise_misses():
    noise = np.random.default_rng(0).normal(0, 0.1, (3000, 1))

    def reward_of(t, chosen):
        return noise[t] + np.where(chosen, 0.2 if t < 1500 else 0.8, 0.5)

    assert choices(start([1, 1], 3000), reward_of, 3000)[2500:].mean() < 0.1
    assert choices(start([1, 1], 3000, forget=200), reward_of, 3000)[2500:].mean() > 0.9


@pytest.mark.parametrize("rewards", ["gaussian", "bernoulli"])
def test_blocks_are_summed_as_the_plain_steps_sum_them(rewards):
    learners = [{"kind": "scripted", "means": means} for means in ([0.9, 0.1], [0.6])]
    problem = build(Problem, {"kind": "arms", "learners": learners, "rewards": rewards})
    states = []
    for off in ([], ["blocks"]):
        simulation = Simulation([(problem, seed) for seed in range(3)], Patient(), 1000, switch=Accelerations(off=off))
        while simulation.rounds < 1000:
            simulation.advance()
        states.append({name: held for name, held in state_of(simulation.loop.batch).items() if name != "ties"})
    np.testing.assert_equal(*states)
