"""Tsallis-INF (Zimmert and Seldin, 2021)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from corral.arrays import ONE, Array, Floats, Ints, flat_index, lane_numbers, largest, leading, sum_rows
from corral.choice import Sampler
from corral.clear_lead import CLEAR_LEAD, lead_weights, rivals_of
from corral.guessing import MOST_ROWS, Guess, Rule, marks_of
from corral.learners.base import CoastingBatch, LeapingBatch, Learner, LearnerSetup
from corral.settings import About
from corral.simplex import CLOSE, TsallisSolver
from corral.words import WIDTH, pack

CACHED_VALUES = 50_000  # solving more at once leaves the processor's cache


@dataclass(frozen=True, kw_only=True)
class TsallisINF(Learner):
    """Draws arm j with probability 4 / (eta (L_j - x))^2, where L holds importance-weighted losses."""

    kind = "tsallis_inf"
    version = 2
    restartable = True

    estimator: Annotated[
        Literal["importance_weighted", "reduced_variance"],
        About("The loss estimator, with its step size: 2 / sqrt(t) or 4 / sqrt(t)."),
    ] = "importance_weighted"

    def start(self, setup: LearnerSetup) -> "TsallisBatch":
        return (ReducedVarianceBatch if self.estimator == "reduced_variance" else TsallisBatch)(setup)


class TsallisBatch(CoastingBatch, LeapingBatch):
    """The solver's scale, 2 / eta, is sqrt(t * pace)."""

    first_pace = 1.0

    def __init__(self, setup: LearnerSetup) -> None:
        self.binary = setup.binary
        self.losses = np.zeros((setup.arms, setup.lanes))
        self.clock: Floats = np.zeros(setup.lanes)
        self.pace: Floats = np.full(setup.lanes, self.first_pace * (setup.loss_range or 1))
        self.start = -np.sqrt(self.pace * setup.arms)  # the solver's guess at x
        self.uniforms = setup.stream("draws", block=2 * setup.block)
        self.solver, self.sampler = TsallisSolver(setup.arms, setup.lanes), Sampler(setup.arms, setup.lanes)

    @property
    def weights(self) -> Floats:
        """Between `select` and `update`."""
        return self.solver.weights

    def select(self) -> Ints:
        self.clock = self.clock + ONE
        return self.sampler.draw(self.solver.solve(self._scale(), self.losses, self.start), self.uniforms.next())

    def update(self, arms: Ints, rewards: Floats) -> None:
        played, losses = flat_index(arms), self.losses.ravel()
        weight = self.solver.flat_weights[played]
        # A clear leader's weight, and the solver's next start, come from L and t alone, and not from the last
        # round's x. That is what lets `coast` solve many rounds side by side.
        if clear := largest(weight) > CLEAR_LEAD:
            lanes = (weight > CLEAR_LEAD).nonzero()[0]
            lead, scale = played[lanes], self._scale()[lanes]
            runner_up, behind = rivals_of(self.losses.take(lanes, 1), arms[lanes])
            weight[lanes] = lead_weights(scale, behind, (runner_up + scale - losses[lead]).astype(np.float32))
        estimates = (ONE - rewards) / weight
        np.add.at(losses, played, estimates)
        predicted = self.solver.predict(played, estimates)
        self.start = np.where(estimates, predicted, self.start) if self.binary else predicted  # as `leap` needs it
        if clear:
            self.start[lanes] = losses[lead] - scale

    def restart(self, loss_range: Floats) -> None:
        self.losses[...] = self.clock[...] = 0
        self.pace = self.first_pace * loss_range
        self.start = -np.sqrt(self.pace * len(self.losses))

    def _scale(self) -> Floats:
        return np.sqrt(self.clock * self.pace)

    def stretch(self) -> Floats:
        others = self._others_weight(self.leader(), 0.0, 1)
        return np.where(others < 0.8 * (1 - CLEAR_LEAD), 1 / (2 * others + 1e-9), 0)

    def leader(self) -> Ints:
        return self.losses.argmin(0)  # type: ignore[no-any-return]

    def coast(self, leader: Ints, rewards: Array, limit: Ints) -> Ints:
        """A uniform draw far enough from both 0 and 1 lands on the leader, wherever it stands among the arms."""
        lanes, plays = rewards.shape
        rise = plays * (1.0 if rewards.dtype == bool else np.maximum(1.0 - rewards.min(1), 0)) / CLEAR_LEAD
        others = self._others_weight(leader, rise, plays) + 1e-8
        uniforms = self.uniforms.peek(plays)
        doubtful = np.zeros((lanes, plays + 1), bool)
        if np.count_nonzero(leader):
            np.less(uniforms, (others * (leader > 0))[:, None], doubtful[:, :-1])
        doubtful[:, :-1] |= uniforms > (1 - others)[:, None]
        # A lane that might lose its clear lead within the window makes no play here.
        doubtful[lane_numbers(lanes), np.minimum(limit, plays) * (others < 1 - CLEAR_LEAD)] = True
        lengths: Ints = doubtful.argmax(1)

        totals = self._leader_totals(leader, rewards, lengths, 1 - np.minimum(others, 1 - CLEAR_LEAD))
        self.losses.ravel()[flat_index(leader)] = totals
        self.clock = self.clock + lengths
        np.putmask(self.start, lengths > 0, totals - self._scale())
        self.uniforms.skip(lengths)
        return lengths

    def reach(self) -> Floats:
        # A guess fails when the weights have moved. A loss that is not the leader's can also leave the solver's start
        # about 3 / t from a sum of 1, and then the plain step has to take over.
        rounds = self.clock + 1
        others = np.minimum(self._others_weight(self.leader(), 0.0, 1), 1)
        able = (others > 1.1 * (1 - CLEAR_LEAD)) * (self.binary and len(self.losses) <= MOST_ROWS)
        steady = np.minimum(0.7 * np.cbrt(rounds / others), WIDTH)
        return np.where(rounds * CLOSE > 3.5, steady, np.minimum(steady, 1 / others)) * able

    def leap(self, rewards_of: Callable[[Ints], Array], plays: int, limit: Ints) -> tuple[Array, Array, Ints]:
        def scales_at(rounds: Ints) -> Floats:
            return np.sqrt((rounds + (self.clock + 1)) * self.pace)[:, None].repeat(len(self.losses), 1)

        self.solver.evaluate(np.sqrt((self.clock + 1) * self.pace), self.losses, self.start)
        guess = Guess(self.solver.weights, None, marks_of(self.uniforms.peek(WIDTH)))
        arms, lanes, drift = guess.rows[:, :plays], len(limit), 1.01 / (self.clock + 1)
        rewards, won = rewards_of(arms * np.int64(lanes) + lane_numbers(lanes)[:, None]), np.zeros((lanes, WIDTH), bool)
        won[:, :plays] = rewards
        rule = Rule(self.solver, self.losses, self.start, scales_at, drift, swing=drift, ceiling=CLEAR_LEAD)
        lengths = guess.play(rule, ~pack(won), np.minimum(limit, min(plays, WIDTH - 1)))
        self.clock = self.clock + lengths
        self.uniforms.skip(lengths)
        return arms, rewards, lengths

    def _others_weight(self, leader: Ints, rise: Floats | float, plays: int) -> Floats:
        """At least the other arms' weight in the next `plays` plays, if the leader's L rises by at most `rise`."""
        lead = flat_index(leader)
        distances = np.maximum(self.losses - (self.losses.take(lead) + rise), 0) + np.sqrt((self.clock + 1) * self.pace)
        distances.put(lead, np.inf)
        return (self.clock + plays) * self.pace * sum_rows(1 / (distances * distances))

    def _leader_totals(self, leader: Ints, rewards: Array, lengths: Ints, weight: Floats) -> Floats:
        """The leader's L after `lengths` plays of it, to the last bit, from a rough `weight`.

        Only a loss moves L, by loss / w, and w hardly depends on L. So guess L along the stretch, find w for all rounds
        at once, add up, and do it again where the guess changed. When none changes, it is the plain step's sequence.
        """
        lanes, plays = rewards.shape
        rows = lane_numbers(lanes + 1)
        lost = (leading(lengths, plays) & (~rewards if rewards.dtype == bool else rewards != 1)).ravel().nonzero()[0]
        firsts = lost.searchsorted(rows * plays)
        counts = firsts[1:] - firsts[:-1]
        width = int(counts.max()) + 1
        losses = 1.0 - rewards.take(lost)
        scales = np.sqrt((lost + (self.clock + 1 - rows[:-1] * plays).repeat(counts)) * self.pace.repeat(counts))
        runner_up, behind = rivals_of(self.losses, leader)
        reach, lane = runner_up.repeat(counts) + scales, rows[:-1].repeat(counts)

        steps = np.zeros((lanes, width))  # a row is the leader's L, then its estimates
        steps[:, 0] = self.losses.take(flat_index(leader))
        estimates, slots = steps.ravel()[1:], np.arange(len(lost)) + (rows * width - firsts)[:-1].repeat(counts)
        estimates[slots] = losses / weight.repeat(counts)
        distances = None
        while True:
            totals = np.add.accumulate(steps, 1)
            previous, distances = distances, (reach - totals.ravel()[slots]).astype(np.float32)
            size = CACHED_VALUES // len(behind) + 1
            if previous is None:
                pieces: list[slice | Ints] = [slice(start, start + size) for start in range(0, len(lost), size)]
            else:
                changed = (distances != previous).nonzero()[0]
                pieces = [changed[start : start + size] for start in range(0, len(changed), size)]
            if not pieces:
                return totals[:, -1]
            for some in pieces:
                weights = lead_weights(scales[some], behind.take(lane[some], 1), distances[some])
                estimates[slots[some]] = losses[some] / weights


class ReducedVarianceBatch(TsallisBatch):
    """Every arm with w >= eta^2 is charged 1/2, and the played one makes up the difference."""

    first_pace = 0.25

    def update(self, arms: Ints, rewards: Floats) -> None:
        baselines = 0.5 * (self.weights >= 4 / (self.clock * self.pace))
        played = flat_index(arms)
        surprise = (ONE - rewards - baselines.take(played)) / self.weights.take(played)
        self.losses += baselines
        np.add.at(self.losses.ravel(), played, surprise)
        self.start = (
            self.solver.predict(played, surprise) + sum_rows(baselines * self.solver.slopes) / self.solver.slope
        )

    def stretch(self) -> Floats:
        return np.zeros(len(self.clock))  # every arm's L moves in every round

    def reach(self) -> Floats:
        return self.stretch()
