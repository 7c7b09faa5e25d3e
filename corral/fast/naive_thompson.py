"""`naive_thompson` leaps as Thompson sampling does. Its lanes go at their own pace, and meet at the end of a span."""

from copy import copy

import numpy as np

from corral.fast.beta_leap import leap, reach_of
from corral.fast.tapes.reader import MasterAccelerator
from corral.masters.naive_thompson import NaiveThompsonBatch
from corral.numerics.arrays import Array, Ints, flat_index, lane_numbers, sum_down

WORTHWHILE = 24  # plays in a leap
MOST_VALUES = 5000  # learners in all lanes; a wider batch's plain step costs no more


class NaiveThompsonLeaps(MasterAccelerator[NaiveThompsonBatch]):
    name = "leaping"

    def play(self, rounds: int) -> None:
        posteriors = self.master.posteriors
        plays = int(np.median(reach_of(posteriors)))
        if min(plays, rounds) < WORTHWHILE or self.tapes.shortest_block <= plays or posteriors.risks.size > MOST_VALUES:
            return super().play(rounds)
        left = np.full(posteriors.risks.shape[1], rounds)
        while len(lanes := left.nonzero()[0]):
            left[lanes] -= self._leap(lanes, plays, left[lanes] - 1) + 1

    def _leap(self, lanes: Ints, plays: int, limit: Ints) -> Ints:
        """A leap of at most `limit` plays, whose number it returns, and then a plain step."""
        tapes, (learners, runs) = self.tapes, self.master.posteriors.risks.shape
        part = copy(self.master)
        part.posteriors = self.master.posteriors.take(lanes)
        players = (lane_numbers(learners)[:, None] * runs + lanes).ravel()
        before = np.zeros((plays + 1, len(players)), np.uint8)  # each learner's plays before each turn

        def rewards_of(chosen: Ints) -> Array:
            played = chosen + lane_numbers(plays)[:, None] * len(players)
            before[1:].ravel()[played] = 1
            at = tapes.cursors[players].take(chosen) + sum_down(before).take(played)
            return tapes.storage.rewards(at).clip(0, 1)

        tapes.reserve(plays + 1)
        *_, lengths = leap(part.posteriors, rewards_of, plays, limit)
        tapes.advance(players, before[np.tile(lengths, learners), lane_numbers(len(players))])
        tapes.acted[self.name] += int(lengths.sum())

        acting = players[flat_index(selected := part.select())]
        part.update(selected, tapes.peek(acting).astype(float))
        tapes.advance(acting, 1)
        self.master.posteriors.put(lanes, part.posteriors)
        return lengths
