"""`uniform` never looks at a reward, so it is enough to count how often it draws each learner."""

import numpy as np

from corral.fast.tapes.reader import MasterAccelerator
from corral.masters.uniform import UniformBatch
from corral.numerics.arrays import count_true

MOST_DRAWS = 100_000  # at once


class UniformBlocks(MasterAccelerator[UniformBatch]):
    name = "blocks"

    def play(self, rounds: int) -> None:
        master, tapes, (rows, lanes) = self.master, self.tapes, self.master.probabilities.shape
        longest = min(tapes.shortest_block, MOST_DRAWS // lanes + 1)
        for first in range(0, rounds, longest):
            span = min(longest, rounds - first)
            totals, beyond = -master.dice.roll_many(span, padding=0)[master.dice.owners], np.zeros((rows, lanes), int)
            for row, probabilities in enumerate(master.probabilities[:-1]):  # as `Sampler` adds them up
                totals += probabilities[:, None]
                beyond[row] = count_true(totals <= 0) * (master.last is None or row < master.last)
            plays = -np.diff(beyond, axis=0, prepend=span).ravel()
            tapes.reserve(int(plays.max()))
            tapes.advance(slice(None), plays)
        tapes.acted[self.name] += rounds
