"""`patient` sums a block's rewards at once. Lanes go through their blocks at their own pace."""

import numpy as np

from corral.fast.tapes.reader import MasterAccelerator
from corral.masters.patient import PatientBatch
from corral.numerics.arrays import Array, Floats, Ints, count_true, flat_index, leading

MOST_VALUES = 500_000  # rewards read at once


class PatientBlocks(MasterAccelerator[PatientBatch]):
    name = "blocks"

    def play(self, rounds: int) -> None:
        master, tapes = self.master, self.tapes
        if np.isnan(master.origin[0]):
            super().play(1)
            rounds -= 1
        ahead = np.full(len(master.left), rounds)
        while len(lanes := ahead.nonzero()[0]):
            master.renew((master.left == 0) & (ahead > 0))
            players, plays = flat_index(master.learners)[lanes], np.minimum(master.left, ahead)[lanes]
            # The lanes with the most rounds ahead need the most steps, so their blocks set the width.
            needed = plays[2 * ahead[lanes] > ahead.max()].max()
            width = int(min(needed, tapes.shortest_block // 2 + 1, MOST_VALUES // len(lanes) + 1))
            plays = np.minimum(plays, width)
            self._hear(lanes, players, plays, tapes.read_rows(players, plays))
            master.left[lanes] -= plays
            ahead[lanes] -= plays
        tapes.acted[self.name] += rounds

    def _hear(self, lanes: Ints, players: Ints, plays: Ints, rewards: Array) -> None:
        """As `update` for the first so many `plays` of each row of `rewards`."""
        counts, totals, squares = self.master.news.reshape(3, -1)
        origin, read = self.master.origin[lanes], leading(plays, rewards.shape[1])
        counts[players] += plays
        self._add_phases(players, plays, rewards, origin)
        if rewards.dtype == bool:  # whole numbers add up alike in any order
            successes = count_true(rewards & read)
            totals[players] += successes - origin * plays
            squares[players] += np.where(origin, plays - successes, successes)
            highest = (successes > 0) - origin
        else:
            terms = (rewards - origin[:, None]) * read
            highest = terms.max(1)
            for sums, added in ((squares, terms * terms), (totals, terms)):
                added[:, 0] += sums[players]
                sums[players] = np.add.accumulate(added, 1)[:, -1]
        self.master.highest[lanes] = np.maximum(self.master.highest[lanes], highest)

    def _add_phases(self, players: Ints, plays: Ints, rewards: Array, origin: Floats) -> None:
        phases = self.master.phases
        before = phases.plays.take(players)
        early = np.clip(phases.limits.take(players) - before, 0, plays)
        rows, later = leading(early, int(early.max())).nonzero()
        at = (before[rows] + later) % phases.periods.take(players)[rows] * phases.plays.size + players[rows]
        np.add.at(phases.totals.ravel(), at, rewards[rows, later] - origin[rows])
        phases.plays.put(players, before + plays)
