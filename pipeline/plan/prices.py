"""What a batch costs in time and memory, so that a planner can cut and order shards. No result depends on it.

A step of a batch pays for its NumPy calls, however few the lanes, and for each value that it handles. The prices are
fitted to the shipped sweeps on one core, the reference; `estimate` scales them to the user's machine.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple

from corral.fast.lookahead.window import MOST_ROWS
from corral.fast.merging import learner_key
from corral.fast.tapes.reader import shared_bytes
from corral.learners.ridge import RidgeLearner
from corral.masters.base import Master, TheoryMaster
from corral.masters.corral import Corral
from corral.numerics.beta.sampler import MOST_ARMS_AGAIN
from corral.numerics.log_barrier import SMALL_STEP
from corral.problems.base import PlacedLearner, Problem, Slot
from corral.problems.labelled import Classifier, Labelled
from corral.simulation.batch import uses_tapes, values_of
from pipeline.spec.libraries.base import LibraryLearner


class Price(NamedTuple):
    """Seconds for one step of a batch."""

    calls: float
    value: float
    """For each arm of each lane; for a master, each learner."""
    settling: float = math.inf
    """A learner coasts after about this many plays, times the sum over its other arms of 1 / gap^2."""
    skips: bool = False
    """A master that skips rounds on tapes, once its early steps are over."""


PRICES = {
    "ucb1": Price(11e-6, 12e-9, 143),
    "thompson": Price(11e-6, 54e-9, 8),
    "tsallis_inf": Price(44e-6, 46e-9, 300),
    "corral": Price(22e-6, 12e-9, skips=True),
    "tsallis_corral": Price(34e-6, 16e-9, skips=True),
    "patient": Price(15e-6, 1e-9, skips=True),
    "naive_thompson": Price(70e-6, 40e-9, skips=True),
    "exp3p": Price(35e-6, 14e-9),
    "d3rb": Price(40e-6, 5e-9),
    "ed2rb": Price(40e-6, 5e-9),
    "uniform": Price(10e-6, 1e-9, skips=True),
    "ucb_c": Price(35e-6, 29e-9),
}
MANY_ARMED_THOMPSON = Price(80e-6, 40e-9, 8)  # it draws again lane by lane, and leaps only late
OTHER = Price(25e-6, 15e-9)
LINEAR = Price(55e-6, 4e-9)
RIDGE = Price(60e-6, 0.35e-9)
SHARING = {"ucb1", "thompson", "tsallis_inf", "scaled_ucb", "epsilon_greedy", "exp3", "successive_elimination"}
EARLY_STEPS = 50_000  # so many first steps make twice the calls: solvers take longer, and shortcuts do not yet apply
SKIPPED_ROUND = 0.09  # the share of its calls that a master still makes once it skips rounds
DELAYED_ROUND = 8e-6
COASTED_PLAY = 22e-9
PLAYER = 114e-6  # its generators, its first blocks, and its first plays, which cost more
ASKED_AGAIN = 0.3  # the share of a library's answers that a worker does not remember from other shards
REMADE = 0.2  # what a tape in the cache still costs: reading it, and going on beyond its end
CACHED_HORIZON = 10_000
LOOP_GROUP = 90e-6  # the general loop's own work on a group of learners, each round


class _Demand(NamedTuple):
    """What one learner of one run asks of its group."""

    group: Hashable
    price: Price
    values: int
    steps: float
    """For each copy: its plain steps, and as many as its shortcuts cost."""
    plays: float
    tape: Hashable
    """Learners that agree in this, and in their seed, share their plays."""


class Traits(NamedTuple):
    """What a run imposes on the others in its batch."""

    binary: bool
    """Its rewards are 0 or 1. Else all tapes take more memory, and fewer are shared."""
    skips: bool
    """Its master can skip rounds. Else none does."""
    learners: int
    """Runs with fewer are padded."""


@lru_cache(maxsize=1 << 17)
def traits_of(problem: Problem, master: Master, horizon: int) -> Traits:
    slots = [placed.slot for placed in master.placed_learners(problem.instance(0, horizon))]
    binary = all(slot.rewards.binary and not slot.constant_arms for slot in slots)
    skips = PRICES.get(master.kind, OTHER).skips and uses_tapes(problem, master) and not master.rounds_late()
    if isinstance(master, Corral):
        skips &= (master.eta or math.sqrt(len(slots) / horizon)) <= SMALL_STEP and master.step_from == "unmixed"
    if isinstance(master, TheoryMaster):
        skips &= binary and len(slots) <= MOST_ROWS and not getattr(master, "penalty", 0)
    return Traits(binary, skips, len(slots))


def predict(
    runs: Sequence[tuple[Problem, Master, int]], horizon: int, distinct_seeds: int, cached: Collection[Hashable] = ()
) -> float:
    """Seconds on the reference core for one batch with so many seeds of each problem and master, and so many in all."""
    problem, master, _ = runs[0]
    copies, on_tapes = master.copy_count(horizon), uses_tapes(problem, master)
    traits = {traits_of(problem, own, horizon) for problem, own, _ in runs}
    seconds, lanes, learners = 0.0, sum(seeds for *_, seeds in runs), max(one.learners for one in traits)
    groups: dict[Hashable, list[tuple[_Demand, int]]] = defaultdict(list)
    readers: Counter[Hashable] = Counter()
    for problem, own, seeds in runs:
        for demand in _demands(problem, own, horizon):
            share = REMADE if demand.tape in cached else 1
            groups[demand.group].append(
                (demand._replace(steps=share * demand.steps, plays=share * demand.plays), seeds)
            )
            readers[demand.tape] += seeds
    long_rows = distinct_seeds * copies * sum(count > distinct_seeds for count in readers.values())
    play_bytes = 1 if all(one.binary for one in traits) else 9
    shared_plays = shared_bytes(lanes * learners * copies) / play_bytes / long_rows if on_tapes and long_rows else 0
    for group in groups.values():
        for demand, seeds in group:
            saved = min(shared_plays / max(demand.steps, 1), 1) * max(1 - distinct_seeds / readers[demand.tape], 0)
            making = (1 - saved) * demand.steps * demand.values * demand.price.value
            seconds += seeds * copies * (PLAYER + making + demand.plays * COASTED_PLAY)
        calls, players = group[0][0].price.calls, sum(seeds for _, seeds in group)
        if on_tapes:  # a group steps until its busiest lane is served
            steps = max(demand.steps for demand, _ in group) * (1 + 0.2 * math.log(players))
            seconds += _with_early(min(steps, horizon / copies)) * calls
        else:
            seconds += min(sum(demand.steps * seeds * copies for demand, seeds in group), horizon) * (
                calls + LOOP_GROUP
            )
    if not master.baseline:
        price = PRICES.get(master.kind, OTHER)
        steps = horizon / copies
        if all(one.skips for one in traits):
            steps -= max(steps - 2 * EARLY_STEPS, 0) * (1 - SKIPPED_ROUND)
        seconds += steps * DELAYED_ROUND * bool(master.rounds_late())
        seconds += _with_early(steps) * price.calls + horizon / copies * lanes * learners * price.value
    return seconds


def cached_tapes(problem: Problem, master: Master, horizon: int) -> list[Hashable]:
    """Those of a run's tapes that are worth keeping. Copies and short runs make too few plays on each."""
    if horizon < CACHED_HORIZON or master.copy_count(horizon) > 1 or not uses_tapes(problem, master):
        return []
    return [demand.tape for demand in _demands(problem, master, horizon) if isinstance(demand.tape, tuple)]


def _with_early(steps: float) -> float:
    return steps + min(steps, EARLY_STEPS)


@lru_cache(maxsize=1 << 17)
def _demands(problem: Problem, master: Master, horizon: int) -> tuple[_Demand, ...]:
    instance, copies = problem.instance(0, horizon), master.copy_count(horizon)
    learners = master.placed_learners(instance)
    slots = [placed.slot for placed in learners]
    # A master plays its learners evenly until it can tell them apart.
    gaps = [max(instance.best_mean - max(slot.means), 0) if problem.stationary else 0 for slot in slots]
    plays = [1 / (len(slots) / horizon + gap**2 / (150 * copies**0.5)) for gap in gaps]
    plays[gaps.index(min(gaps))] += horizon - sum(plays)
    if master.weights_feedback():
        plays = [horizon] * len(slots)
    on_tapes = uses_tapes(problem, master)
    asked = ASKED_AGAIN if isinstance(problem, Labelled) and not master.baseline and copies == 1 else 1
    return tuple(
        _demand(placed, own / copies, horizon, on_tapes, asked) for placed, own in zip(learners, plays, strict=True)
    )


def _demand(placed: PlacedLearner, plays: float, horizon: int, on_tapes: bool, asked: float) -> _Demand:
    slot = placed.slot
    learner, arms = slot.learner, len(slot.means)
    group = learner_key(learner), arms, slot.rewards
    price, steps = PRICES.get(learner.kind, OTHER), plays
    shared = learner.kind in SHARING
    tape = (placed.source(0, 0), learner, slot.means, slot.rewards, horizon) if shared else object()  # equal to none
    if learner.kind == "thompson" and (slot.rewards.variance is not None or arms > MOST_ARMS_AGAIN):
        price = MANY_ARMED_THOMPSON if slot.rewards.variance is None else OTHER
    if isinstance(learner, Classifier):  # it never coasts
        arms, tape, on_tapes = learner.data.classes, object(), False
        learner = learner.learner
    if isinstance(learner, LibraryLearner):
        return _Demand(group, Price(OTHER.calls, asked * learner.play_seconds(arms)), 1, plays, plays, tape)
    if isinstance(learner, RidgeLearner):
        return _Demand(group, RIDGE, (arms + 6) * (learner.dimension + 8) ** 2, plays, plays, tape)
    if learner.contextual:
        return _Demand(group, LINEAR, values_of(Slot(learner, (0.0,) * arms)), plays, plays, tape)
    best, *others = sorted(slot.means, reverse=True)
    difficulty = sum(1 / max(best - mean, 1e-6) ** 2 for mean in others) + 1
    if on_tapes and plays > (settled := price.settling * difficulty):
        steps = min(settled + 12 * difficulty * math.log(plays / settled), plays)
    return _Demand(group, price, arms, steps, plays, tape)
