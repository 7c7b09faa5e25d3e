"""Tsallis-INF (Zimmert and Seldin, 2021)."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from corral.arrays import ONE, Array, Floats, Ints, flat_index, lane_numbers, sum_rows
from corral.choice import draw
from corral.learners.base import CoastingBatch, Learner, LearnerSetup
from corral.settings import About
from corral.simplex.tsallis import tsallis_weights

# After an arm of this weight is played, the solver starts from the multiplier at which that arm's weight would be 1.
# That start is as good as the last round's, and does not depend on it, so a leader's rounds can be solved side by side.
CLEAR_LEAD = 0.98
CACHED_VALUES = 24_000  # solving more at once leaves the processor's cache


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
        self.clock = np.zeros(setup.lanes)
        self.pace = np.full(setup.lanes, self.first_pace * (setup.loss_range or 1))
        self.anchor = np.zeros(setup.lanes)  # the solver starts at anchor - scale
        self.uniforms = setup.stream("draws", block=2 * setup.block)

    def select(self) -> Ints:
        self.clock = self.clock + ONE
        scale = np.sqrt(self.clock * self.pace)
        self.weights, multiplier, _, _ = tsallis_weights(scale, self.losses, self.anchor - scale)
        self.anchor = multiplier + scale
        return draw(self.weights, self.uniforms.next())

    def update(self, arms: Ints, rewards: Floats) -> None:
        played, losses = flat_index(arms), self.losses.ravel()
        weight = self.weights.take(played)
        losses[played] = total = losses[played] + (ONE - rewards) / weight
        np.putmask(self.anchor, weight > CLEAR_LEAD, total)

    def restart(self, loss_range: Floats) -> None:
        self.losses[...] = self.clock[...] = self.anchor[...] = 0
        self.pace = self.first_pace * loss_range

    def stretch(self) -> Floats:
        others = self._others_weight(self.leader(), np.zeros(len(self.clock)), 1)
        return np.where(others < (1 - CLEAR_LEAD) / 2, 1 / (2 * others + 1e-9), 0)

    def leader(self) -> Ints:
        return self.losses.argmin(0)  # type: ignore[no-any-return]

    def coast(self, leader: Ints, rewards: Array, limit: Ints) -> Ints:
        """A uniform draw far enough from both 0 and 1 lands on the leader, wherever it stands among the arms."""
        lanes, plays = rewards.shape
        lead = flat_index(leader)
        # A lane that would lose its clear lead within the window makes no play here.
        rise = plays * np.maximum(1.0 - rewards.min(1), 0) / CLEAR_LEAD
        others = self._others_weight(leader, rise, plays) + 1e-8
        clear = (others < 1 - CLEAR_LEAD) & (self.anchor == self.losses.take(lead))
        uniforms = self.uniforms.peek(plays)
        doubtful = np.zeros((lanes, plays + 1), bool)
        doubtful[:, :-1] = uniforms < (others * (leader > 0))[:, None]
        doubtful[:, :-1] |= uniforms > (1 - others * (leader < len(self.losses) - 1))[:, None]
        doubtful[lane_numbers(lanes), np.minimum(limit, plays) * clear] = True
        lengths: Ints = doubtful.argmax(1)

        totals = self._leader_totals(leader, rewards, lengths)
        self.losses.put(lead, totals)
        self.anchor = np.where(clear, totals, self.anchor)
        self.clock = self.clock + lengths
        self.uniforms.skip(lengths)
        return lengths

    def _others_weight(self, leader: Ints, rise: Floats, plays: int) -> Floats:
        """At least the other arms' weight in the next `plays` plays, if the leader's L rises by at most `rise`."""
        lead = flat_index(leader)
        distances = np.maximum(self.losses - (self.losses.take(lead) + rise), 0) + np.sqrt((self.clock + 1) * self.pace)
        distances.put(lead, np.inf)
        return (self.clock + plays) * self.pace * sum_rows(1 / (distances * distances))

    def _leader_totals(self, leader: Ints, rewards: Array, lengths: Ints) -> Floats:
        """The leader's L after `lengths` plays of it, to the last bit.

        Only a loss moves L, by loss / w, and w hardly depends on L. So guess L along the stretch, solve all rounds at
        once, add up, and solve again where the guess changed. When none changes, it is the plain step's sequence.
        """
        lanes, plays = rewards.shape
        where = np.flatnonzero((rewards != 1) & (np.arange(plays) < lengths[:, None]))
        lane = where // plays
        counts = np.bincount(lane, minlength=lanes)
        width = int(counts.max()) + 1
        slot = np.arange(len(lane)) + (lane_numbers(lanes) * width - (np.cumsum(counts) - counts))[lane]
        losses = 1.0 - rewards.take(where)
        scales = np.sqrt((self.clock[lane] + (where - lane * plays + 1)) * self.pace[lane])

        steps = np.zeros((lanes, width))
        steps[:, 0] = self.losses.take(flat_index(leader))
        estimates = steps.ravel()[1:]
        estimates[slot] = losses / self.weights.take(flat_index(leader)).clip(CLEAR_LEAD)[lane]
        guess = np.full(len(lane), np.nan)
        while True:
            totals = np.add.accumulate(steps, 1)
            previous, guess = guess, totals.take(slot)
            changed = np.flatnonzero(guess != previous)
            if not len(changed):
                return totals[:, -1]
            for some in np.array_split(changed, 1 + len(changed) * len(self.losses) // CACHED_VALUES):
                owner, total, scale = lane[some], guess[some], scales[some]
                state, lead = self.losses.take(owner, 1), flat_index(leader[owner])
                state.ravel()[lead] = total
                estimates[slot[some]] = losses[some] / tsallis_weights(scale, state, total - scale).weights.take(lead)


class ReducedVarianceBatch(TsallisBatch):
    """Every arm with w >= eta^2 is charged 1/2, and the played one makes up the difference."""

    first_pace = 0.25

    def update(self, arms: Ints, rewards: Floats) -> None:
        baselines = 0.5 * (self.weights >= 4 / (self.clock * self.pace))
        self.losses += baselines
        self.anchor = self.anchor + sum_rows(baselines * self.weights)
        super().update(arms, rewards + baselines.take(flat_index(arms)))

    def stretch(self) -> Floats:
        return np.zeros(len(self.clock))  # every arm's L moves in every round
