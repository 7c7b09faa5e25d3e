"""Tsallis-INF (Zimmert and Seldin, 2021)."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from corral.arrays import ONE, Array, Floats, Ints, flat_index, lane_numbers, largest, leading, sum_rows
from corral.choice import Sampler
from corral.learners.base import CoastingBatch, Learner, LearnerSetup
from corral.settings import About
from corral.simplex.tsallis import CLEAR_LEAD, TsallisSolver, lead_weights, rivals_of

CACHED_VALUES = 50_000  # solving more at once leaves the processor's cache


@dataclass(frozen=True, kw_only=True)
class TsallisINF(Learner):
    """Draws arm j with probability 4 / (eta (L_j - x))^2, where L holds importance-weighted losses."""

    kind = "tsallis_inf"
    restartable = True

    estimator: Annotated[
        Literal["importance_weighted", "reduced_variance"],
        About("The loss estimator, with its step size: 2 / sqrt(t) or 4 / sqrt(t)."),
    ] = "importance_weighted"

    def start(self, setup: LearnerSetup) -> "TsallisBatch":
        return (ReducedVarianceBatch if self.estimator == "reduced_variance" else TsallisBatch)(setup)


class TsallisBatch(CoastingBatch):
    """The solver's scale, 2 / eta, is sqrt(t * pace)."""

    first_pace = 1.0

    def __init__(self, setup: LearnerSetup) -> None:
        self.losses = np.zeros((setup.arms, setup.lanes))
        self.weights = np.zeros((setup.arms, setup.lanes))
        self.clock: Floats = np.zeros(setup.lanes)
        self.pace: Floats = np.full(setup.lanes, self.first_pace * (setup.loss_range or 1))
        self.multiplier = -np.sqrt(self.pace)
        self.uniforms = setup.stream("draws", block=2 * setup.block)
        self.solver, self.sampler = TsallisSolver(setup.arms, setup.lanes), Sampler(setup.arms, setup.lanes)

    def select(self) -> Ints:
        self.clock = self.clock + ONE
        self.weights[...] = self.solver.solve(self._scale(), self.losses, self.multiplier)
        return self.sampler.draw(self.weights, self.uniforms.next())

    def update(self, arms: Ints, rewards: Floats) -> None:
        played, losses = flat_index(arms), self.losses.ravel()
        weight = self.weights.ravel()[played]
        if largest(weight) <= CLEAR_LEAD:
            np.add.at(losses, played, (ONE - rewards) / weight)
            return
        # A clear leader's weight, and the solver's next start, come from L and t alone, and not from the last
        # round's multiplier. That is what lets `coast` solve many rounds side by side.
        clear, scale = weight > CLEAR_LEAD, self._scale()
        runner_up, behind = rivals_of(self.losses, arms)
        distance = np.where(clear, runner_up + scale - losses[played], np.inf).astype(np.float32)
        np.add.at(losses, played, (ONE - rewards) / np.where(clear, lead_weights(scale, behind, distance), weight))
        np.putmask(self.multiplier, clear, losses[played] - scale)

    def restart(self, loss_range: Floats) -> None:
        self.losses[...] = self.clock[...] = 0
        self.pace = self.first_pace * loss_range
        self.multiplier = -np.sqrt(self.pace)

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
        np.putmask(self.multiplier, lengths > 0, totals - self._scale())
        self.uniforms.skip(lengths)
        return lengths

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
        self.multiplier += sum_rows(baselines * self.weights)

    def stretch(self) -> Floats:
        return np.zeros(len(self.clock))  # every arm's L moves in every round
