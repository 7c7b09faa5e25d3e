"""UCB-C's estimate of a learner after n choices depends on its tapes alone, so many are worked out at once."""

import numpy as np

from corral.fast.tapes.reader import MasterAccelerator, Tapes
from corral.masters.ucb_c import UCBCBatch
from corral.numerics.arrays import flat_index, lane_numbers, sum_down

MOST_CHOICES, MOST_VALUES = 16, 100_000  # worked out at once


class UCBCBlocks(MasterAccelerator[UCBCBatch]):
    """A row is a learner of a lane. The master's `totals` run ahead, as far as its estimates are `known`."""

    name = "blocks"

    def __init__(self, master: UCBCBatch, tapes: Tapes) -> None:
        super().__init__(master, tapes)
        self.width = min(MOST_CHOICES, (tapes.shortest_block + 1) // 2)
        self.known = np.zeros(len(master.totals), np.int64)
        self.estimates = np.zeros((2 * self.width, len(self.known)))  # that after n + 1 choices is in row n, cyclically
        self.read = np.zeros(master.totals.shape, np.int64)  # each copy's plays, as far as the tapes have been told

    def play(self, rounds: int) -> None:
        master, end, choices = self.master, self.master.round + rounds, self.master.choices.ravel()
        while master.round < end:
            if master.round % (self.width * master.copies) == 0:
                self._look_ahead()
            chosen = flat_index(master.select())
            master.round = min(master.round - master.copy + master.copies, end)
            master.copy = master.round % master.copies
            if master.copy == 0:
                before = choices[chosen].astype(np.int64)
                master.estimates.ravel()[chosen] = self.estimates[before % len(self.estimates), chosen]
                choices[chosen] = before + 1
        self._advance_tapes()
        self.tapes.acted[self.name] += rounds

    def _advance_tapes(self) -> None:
        master, read = self.master, self.read
        self.read = master.choices.astype(np.int64).reshape(-1, 1).repeat(master.copies, 1)
        self.read[flat_index(master.learners), : master.copy] += 1
        self.tapes.advance(slice(None), (self.read - read).ravel())

    def _look_ahead(self) -> None:
        """Let every row know at least `width` estimates ahead."""
        master, tapes, width = self.master, self.tapes, self.width
        self._advance_tapes()
        tapes.reserve(2 * width - 1)
        ahead = self.known - self.read[:, 0]
        short = np.flatnonzero(ahead < width)
        for rows in np.array_split(short, len(short) * width * master.copies // MOST_VALUES + 1):
            starts = tapes.cursors.reshape(self.read.shape)[rows] + ahead[rows, None]
            totals = tapes.storage.reward_rows(starts.ravel(), width).T.copy().astype(float)
            totals = totals.reshape(width, len(rows), master.copies)
            totals[0] += master.totals[rows]
            master.totals[rows] = sum_down(totals)[-1]
            before = self.known[rows] + lane_numbers(width)[:, None]
            self.estimates[before % len(self.estimates), rows] = master.estimate(rows, totals, before + 1.0)
        self.known[short] += width
