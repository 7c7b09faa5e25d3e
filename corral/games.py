"""A master with its learners in a world, on either path. Both have `play` and `settle`."""

from collections.abc import Sequence

import numpy as np

from corral.arrays import Floats
from corral.loop import Loop
from corral.masters.base import Master, MasterBatch, MasterSetup
from corral.problems.base import Instance
from corral.seats import gather
from corral.streams import Source
from corral.tapes import Tapes
from corral.worlds import ArmsWorld, World


def start_game(
    master: Master, instances: Sequence[Instance], seeds: Sequence[int], horizon: int, world: World, *, on_tapes: bool
) -> "TapeGame | Loop":
    seats = [master.seats(instance) for instance in instances]
    sizes = np.array([[seat.slot.size for seat in row] for row in seats], float).T.copy()
    copies = master.copy_count(horizon)
    groups = gather(seats, seeds, copies, horizon, master.first_range(len(sizes)))
    batch = master.start(MasterSetup(sizes, [Source(seed, (0,)) for seed in seeds], horizon))
    if not on_tapes:
        return Loop(master, batch, groups, world, copies)
    assert isinstance(world, ArmsWorld)
    return TapeGame(batch, Tapes(groups, world, copies))


class TapeGame:
    def __init__(self, batch: MasterBatch, tapes: Tapes) -> None:
        self.batch, self.tapes = batch, tapes

    def play(self, rounds: int) -> None:
        self.batch.play_tapes(self.tapes, rounds)

    def settle(self) -> Floats:
        """Bring the world up to date, and return each run's total reward."""
        self.tapes.settle()
        return self.tapes.earned()
