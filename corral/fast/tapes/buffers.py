"""Where a group's plays lie on the tapes, and when more are made.

Each lane has a row of its own with two blocks of plays. When it has less than a block left, that moves to the front.
Lanes that would make the same plays, as one learner does in several cells with one seed, first read a long row
together, which only the first of them records. When that row is full, each goes on from a copy of that one's state.
"""

from collections.abc import Hashable

import numpy as np

from corral.engine.learner_groups import Group
from corral.fast.tapes.cache import CachedRecorder
from corral.fast.tapes.recorder import Recorder
from corral.fast.tapes.storage import Storage
from corral.numerics.arrays import Ints, lane_numbers

NARROW = 400  # long rows; with more, the calls matter less than plays that nobody may read


def block_lengths(horizon: int, widths: Ints, runs: int, *, binary: bool) -> list[int]:
    """How many plays of a tape are made at once, in groups of so many players.

    Long blocks keep more lanes busy in each step. But they take memory, and each player ends with one or two unread,
    so there is a limit on both for each group and for all together.
    """
    lengths = np.minimum(min(horizon * runs / 80, 2_500_000) / widths, 16_384)
    lengths *= min(1, min(horizon * runs / 12, 15_000_000 if binary else 7_000_000) / (lengths @ widths))
    return [max(int(length) // 64 * 64, 32) for length in lengths]


def originals(group: Group, copies: int) -> Ints:
    """For each lane, the first lane that makes the same plays."""
    seen: dict[Hashable, int] = {}
    first_copies = zip(group.setup.sources[::copies], group.placed[::copies], strict=True)
    firsts = [
        seen.setdefault((source, placed.slot.learner, placed.slot.means), number)
        for number, (source, placed) in enumerate(first_copies)
    ]
    return (np.array(firsts)[:, None] * copies + np.arange(copies)).ravel()  # type: ignore[no-any-return]


class Buffers:
    """A group's rows, from `first` to `end`. A long row holds `shared_plays`. The recorder may overshoot each."""

    def __init__(
        self, recorder: Recorder | CachedRecorder, block: int, writers: Ints, first: int, shared_plays: int
    ) -> None:
        self.recorder, self.block, self.writers = recorder, block, writers  # who records what a lane reads
        row, long_row = 2 * block + recorder.widest, shared_plays + recorder.widest
        self.homes = first + lane_numbers(len(writers)) * row
        self.filled, self.ends = self.homes.copy(), self.homes + 2 * block  # of the row that a lane records
        self.sharing = np.bincount(writers)[writers] > 1
        long_rows = np.unique(writers[self.sharing])
        self.filled[long_rows] = first + len(writers) * row + np.arange(len(long_rows)) * long_row
        self.ends[long_rows] = self.filled[long_rows] + shared_plays
        self.firsts, self.narrow = self.filled.copy(), len(long_rows) <= NARROW
        self.end = first + len(writers) * row + len(long_rows) * long_row

    def left(self, cursors: Ints) -> Ints:
        """How many plays lie ready after each lane's cursor."""
        return self.filled[self.writers] - cursors

    def movers(self, cursors: Ints) -> Ints:
        """The lanes to `move`."""
        return np.flatnonzero(~self.sharing & (self.left(cursors) < self.block) & (cursors != self.homes))

    def move(self, lanes: Ints, cursors: Ints, storage: Storage) -> Ints:
        """Move the unread plays of `lanes`, from their `cursors` on, to the front of their own rows, and say where."""
        homes = self.homes[lanes]
        storage.move(cursors, homes, self.block)
        self.filled[lanes] += homes - cursors
        self.ends[lanes] = homes + 2 * self.block
        return homes

    def record(self, cursors: Ints, low: int, to_come: float, storage: Storage) -> None:
        """Serve the lanes with fewer than `low` plays left. All that have room join in: wide batches are cheaper.

        `to_come` is the rounds left, as a multiple of those played. In a narrow group, a long row may hold half the
        plays that it can expect to need. It then rides along on others' calls, and needs fewer of its own later.
        """
        farthest = np.full(len(cursors), -1)
        np.maximum.at(farthest, self.writers, cursors)
        expected = np.maximum(farthest - self.firsts, 0) * (self.narrow * min(to_come / 2, 2))
        ends = np.minimum(self.ends, farthest + 2 * self.block + expected.astype(np.int64))
        needy = (farthest >= 0) & (self.filled - farthest < low)
        lanes = np.flatnonzero(needy | (farthest >= 0) & (ends - self.filled >= self.block // 2))
        needs = np.where(needy, np.minimum(farthest + low + self.block // 2, ends), 0)
        self.filled[lanes] = self.recorder.record(lanes, storage, self.filled[lanes], needs[lanes], ends[lanes])
        self._part_ways()

    def _part_ways(self) -> None:
        if len(lanes := np.flatnonzero(self.sharing & (self.filled == self.ends)[self.writers])):
            writers = self.writers[lanes]
            self.recorder.copy_lanes(writers[writers != lanes], lanes[writers != lanes])
            self.filled[lanes] = self.ends[lanes] = self.ends[writers]
            self.writers[lanes], self.sharing[lanes] = lanes, False
