"""A learner that runs alone needs no look at its rewards."""

from corral.fast.tapes.reader import MasterAccelerator
from corral.masters.best_alone import AloneBatch


class AloneBlocks(MasterAccelerator[AloneBatch]):
    name = "blocks"

    def play(self, rounds: int) -> None:
        self.tapes.skip(rounds)
        self.tapes.acted[self.name] += rounds
