"""Making a learner's next plays ahead of time, with no master."""

import numpy as np

from corral.arrays import Array, Floats, Ints, flat_index, windows
from corral.lanes import Laned
from corral.learners.base import CoastingBatch, LearnerBatch
from corral.seats import Hand

WORTH_COASTING = 24  # plays in a stretch, below which plain steps are quicker
WINDOW_VALUES = 150_000  # the most rewards looked ahead at once, to stay near the processor's cache
STEP_VALUES = 12_000  # the most arms stepped at once, for the same reason


class Recorder(Laned):
    """A batch of learners with their arms."""

    def __init__(self, learner: LearnerBatch, hand: Hand, means: Floats) -> None:
        self.learner, self.hand, self.means = learner, hand, means

    def record(self, lanes: Ints, plays: int, starts: Ints, arms: Array, rewards: Array) -> None:
        """Write the next `plays` plays of `lanes` into the flat `arms` and `rewards`, from their `starts` on.

        Up to `plays` entries beyond those may be overwritten.
        """
        if isinstance(self.learner, CoastingBatch):
            stretches = self.learner.stretch()[lanes]
        else:
            stretches = np.zeros(len(lanes))
        plain = np.flatnonzero(stretches < WORTH_COASTING)
        for some in _pieces(plain, STEP_VALUES // len(self.means)):
            part = self.take(lanes[some])
            windows(arms, plays)[starts[some]], windows(rewards, plays)[starts[some]] = part._steps(plays)
            self.put(lanes[some], part)
        coasting = np.argsort(stretches)[len(plain) :]
        for some in _pieces(coasting, 1000):
            self._coast(lanes[some], starts[some], starts[some] + plays, stretches[some], arms, rewards)

    def _steps(self, plays: int) -> tuple[Array, Array]:
        """Arms and rewards (lanes, plays), one plain step at a time."""
        noise = self.hand.noise.peek(plays).T.copy()
        self.hand.noise.skip(plays)
        arms, rewards = np.empty(noise.shape, np.int32), np.empty(noise.shape)
        learner, draw, means = self.learner, self.hand.draw, self.means.ravel()
        for step, reward in enumerate(rewards):
            arms[step] = arm = learner.select()
            reward[...] = draw(arm, means[flat_index(arm)], noise[step])
            learner.update(arm, reward)
        return arms.T, rewards.T

    def _coast(self, lanes: Ints, at: Ints, ends: Ints, stretches: Floats, arms: Array, rewards: Array) -> None:
        """Alternate stretches of the leader with plain steps, until every lane reaches its end."""
        part = self.take(lanes)
        while len(lanes):
            learner, hand = part.learner, part.hand
            assert isinstance(learner, CoastingBatch)
            left = ends - at
            width = int(min(left.max(), max(1.2 * stretches[len(lanes) // 2], 8), WINDOW_VALUES // len(lanes)))
            leader = learner.leader()
            ahead = hand.draw(leader[:, None], part.means.take(flat_index(leader))[:, None], hand.noise.peek(width))
            # What lies beyond a lane's stretch is overwritten by its next plays.
            windows(arms, width)[at], windows(rewards, width)[at] = leader.astype(arms.dtype)[:, None], ahead
            lengths = learner.coast(leader, ahead, left - 1)
            hand.noise.skip(lengths)
            at = at + lengths

            arms[at] = arm = learner.select()
            rewards[at] = reward = hand.draw(arm, part.means.take(flat_index(arm)), hand.noise.next()).astype(float)
            learner.update(arm, reward)
            at += 1
            if len(going := np.flatnonzero(at < ends)) < len(lanes):
                self.put(lanes, part)
                part = part.take(going)
                lanes, at, ends, stretches = lanes[going], at[going], ends[going], stretches[going]


def _pieces(lanes: Ints, most: int) -> list[Ints]:
    return np.array_split(lanes, -(-len(lanes) // max(most, 1))) if len(lanes) else []
