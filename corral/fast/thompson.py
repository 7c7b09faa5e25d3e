"""Thompson sampling coasts while it is quiet, and leaps while its posteriors move slowly."""

from collections.abc import Callable

import numpy as np

from corral.fast.base import LearnerAccelerator
from corral.fast.beta_leap import leap, reach_of
from corral.learners.thompson import BetaBatch
from corral.numerics.arrays import Array, Floats, Ints, count_true, flat_index, leading, sum_rows
from corral.numerics.beta.largest_draw import WAIT_SHARE


class ThompsonAccelerator(LearnerAccelerator[BetaBatch]):
    def __init__(self, learner: BetaBatch) -> None:
        self.posteriors, self.binary = learner.posteriors, learner.binary

    def stretch(self) -> Floats:
        longest = self.posteriors.shapes.sum(0).max(0) * WAIT_SHARE
        return (self.posteriors.quiet & self.binary) / (sum_rows(self.posteriors.chances) + 1 / longest)  # type: ignore[no-any-return]

    def leader(self) -> Ints:
        return self.posteriors.favourite

    def coast(self, leader: Ints, rewards: Array, limit: Ints) -> Ints:
        plays = rewards.shape[1]
        lengths: Ints = np.minimum(np.minimum(limit, plays), self.posteriors.review - 1) * self.posteriors.quiet
        wins = count_true(rewards & leading(lengths, plays))
        self.posteriors.count(flat_index(leader), wins, lengths - wins)
        self.posteriors.review -= lengths
        return lengths

    def reach(self) -> Floats:
        drawing = ~self.posteriors.quiet & self.binary
        return reach_of(self.posteriors, drawing) * drawing

    def leap(self, rewards_of: Callable[[Ints], Array], plays: int, limit: Ints) -> tuple[Array, Array, Ints]:
        posteriors = self.posteriors
        limit = np.minimum(limit, posteriors.review - 1) * ~posteriors.quiet
        guess, rewards, lengths = leap(posteriors, lambda chosen: rewards_of(chosen.T).T, plays, limit)
        posteriors.review -= lengths
        return guess.T, rewards.T, lengths
