"""Making a learner's next plays ahead of time, with no master.

There are three ways, and all give the same plays: plain steps, coasting on a leader, and leaping on a guess. Each lane
takes the way that suits its present state.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from corral.arrays import Array, Floats, Ints, flat_index, windows
from corral.lanes import Laned
from corral.learners.base import CoastingBatch, LeapingBatch, LearnerBatch
from corral.seats import Hand

WORTHWHILE = 6  # plays in a stretch or a leap, below which plain steps are quicker
LEAP_LANES = 400  # in a wider batch, calls cost less than the arithmetic that a leap does twice
STEPS, JUMPS = 256, 24  # plain steps, and stretches or leaps, before the lanes are sorted again
# The most values that each way handles at once, to stay near the processor's cache.
STEP_VALUES, COAST_VALUES, LEAP_VALUES = 16_000, 150_000, 50_000


class Spool(NamedTuple):
    """Flat arrays to record on, and for each lane where its next play goes and where its last should end."""

    arms: Array
    rewards: Array
    at: Ints
    ends: Ints


class Recorder(Laned):
    """A batch of learners with their arms' means (arms, lanes). It looks at most `widest` plays ahead."""

    def __init__(self, learner: LearnerBatch, hand: Hand, means: Floats, widest: int) -> None:
        self.learner, self.hand, self.means, self.widest = learner, hand, means, widest

    def record(self, lanes: Ints, spool: Spool) -> None:
        """Fill each lane's part of the spool. Up to `widest` entries beyond its end may be overwritten."""
        learner, none = self.learner, np.zeros(self.means.shape[1])
        while len(going := (spool.at < spool.ends).nonzero()[0]):
            stretch = (learner.stretch() if isinstance(learner, CoastingBatch) else none)[lanes[going]]
            reach = (learner.reach() if isinstance(learner, LeapingBatch) else none)[lanes[going]]
            coasts = stretch >= WORTHWHILE
            leaps = ~coasts & (reach >= WORTHWHILE) & (np.count_nonzero(~coasts) < LEAP_LANES)
            if len(plain := going[~coasts & ~leaps]):
                left = (spool.ends - spool.at)[plain]
                steps = min(_median(left), STEPS, self.widest)
                for some in _pieces(plain[left >= steps], STEP_VALUES // len(self.means)):
                    self._step(lanes[some], some, spool, steps)
            if coasts.any():
                width = min(_median(1.2 * stretch[coasts]), self.widest)
                for some in _pieces(going[coasts], max(COAST_VALUES // width, 200)):
                    self._jump(lanes[some], some, spool, Recorder._coast, width, COAST_VALUES)
            if leaps.any():
                width, values = min(_median(reach[leaps]), self.widest), LEAP_VALUES // len(self.means)
                for some in _pieces(going[leaps], values // width):
                    self._jump(lanes[some], some, spool, Recorder._leap, width, values)

    def _step(self, lanes: Ints, rows: Ints, spool: Spool, steps: int) -> None:
        part = self.take(lanes)
        noise = part.hand.noise.peek(steps).T.copy()
        part.hand.noise.skip(steps)
        arms, rewards = np.empty(noise.shape, np.int64), np.empty(noise.shape)
        select, update, draw = part.learner.select, part.learner.update, part.hand.draw
        means, firsts = part.means.T.ravel(), np.arange(len(lanes)) * len(part.means)
        for step, reward in enumerate(rewards):
            arms[step] = arm = select()
            reward[...] = draw(arm, means[firsts + arm], noise[step])
            update(arm, reward)
        at = spool.at[rows]
        windows(spool.arms, steps)[at], windows(spool.rewards, steps)[at] = arms.T, rewards.T
        spool.at[rows] += steps
        self.put(lanes, part)

    def _jump(
        self,
        lanes: Ints,
        rows: Ints,
        spool: Spool,
        jump: Callable[["Recorder", int, Ints], tuple[Array, Array, Ints]],
        widest: int,
        values: int,
    ) -> None:
        """Alternate a jump over many plays with a plain step, which makes the play that ended the jump."""
        part, at, ends = self.take(lanes), spool.at[rows], spool.ends[rows]
        for _ in range(JUMPS):
            learner, hand, left = part.learner, part.hand, ends - at
            width = max(min(widest, int(left.max()), values // len(lanes)), 1)
            arms, rewards, lengths = jump(part, width, left - 1)
            # What lies beyond a lane's jump is overwritten by its next plays.
            windows(spool.arms, width)[at], windows(spool.rewards, width)[at] = arms.astype(spool.arms.dtype), rewards
            hand.noise.skip(lengths)
            at = at + lengths

            spool.arms[at] = arm = learner.select()
            reward = hand.draw(arm, part.means.take(flat_index(arm)), hand.noise.next()).astype(float)
            spool.rewards[at] = reward
            learner.update(arm, reward)
            spool.at[rows] = at = at + 1
            if len(going := (at < ends).nonzero()[0]) < len(lanes):
                self.put(lanes, part)
                if not len(going):
                    return
                part, lanes, rows, at, ends = part.take(going), lanes[going], rows[going], at[going], ends[going]
        self.put(lanes, part)

    def _coast(self, width: int, limit: Ints) -> tuple[Array, Array, Ints]:
        assert isinstance(self.learner, CoastingBatch)
        leader = self.learner.leader()
        means = self.means.take(flat_index(leader))
        rewards = self.hand.draw(leader[:, None], means[:, None], self.hand.noise.peek(width))
        return leader[:, None], rewards, self.learner.coast(leader, rewards, limit)

    def _leap(self, width: int, limit: Ints) -> tuple[Array, Array, Ints]:
        assert isinstance(self.learner, LeapingBatch)
        noise = self.hand.noise.peek(width).T

        def rewards_of(arms: Ints) -> Array:
            return self.hand.draw(arms, self.means.take(arms * len(limit) + np.arange(len(limit))), noise)

        arms, rewards, lengths = self.learner.leap(rewards_of, width, limit)
        return arms.T, rewards.T, lengths


def _median(values: Array) -> int:
    return int(np.sort(values)[len(values) // 2])


def _pieces(rows: Ints, most: int) -> list[Ints]:
    return np.array_split(rows, -(-len(rows) // max(most, 1)))
