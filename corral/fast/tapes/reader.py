"""The fast path: learners' plays made ahead, as tapes that a master reads at its own pace.

It applies where a learner sees only its own raw rewards, so that its n-th play does not depend on the master.
"""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeVar, get_args

import numpy as np

from corral.engine.learner_groups import Group
from corral.environments.fixed_means import FixedMeans
from corral.fast.base import Acceleration, Accelerations, LearnerAccelerator
from corral.fast.tapes.buffers import Buffers, originals
from corral.fast.tapes.cache import CachedRecorder, cacheable
from corral.fast.tapes.recorder import Recorder
from corral.fast.tapes.storage import BinaryStorage, Storage
from corral.masters.base import MasterBatch
from corral.numerics.arrays import NEXT, Array, Floats, Ints, count_true, flat_index, lane_numbers, leading, sum_rows

COUNT_VALUES = 400_000  # plays counted at once
WORD = 64  # `count_true` is quickest on rows of whole words
SINGLE_PLAY = 40  # to look at one play costs as much as to compare so many with an arm

Batch = TypeVar("Batch", bound=MasterBatch)


def shared_bytes(players: int, most: int = Accelerations.shared_bytes) -> int:
    """Many players take much memory themselves, and leave less for shared plays."""
    return int(most / (1 + players / 43_000))


class Tapes:
    """Stored plays, and a cursor for each player. `Buffers` keep plays ahead of them, in `blocks` for each group."""

    def __init__(
        self,
        groups: Sequence[Group],
        blocks: Sequence[int],
        environment: FixedMeans,
        copies: int,
        accelerators: Mapping[type, type[LearnerAccelerator[Any]]],
        switch: Accelerations,
    ) -> None:
        self.groups, self.environment, self.copies = groups, environment, copies
        self.binary, self.shortest_block = all(group.setup.binary for group in groups), min(blocks)
        self.acted: dict[Acceleration, int] = dict.fromkeys(get_args(Acceleration), 0)  # in plays, rounds or lanes
        runs = len(environment.best_means) * copies
        players = (max(int(group.players.max()) for group in groups) // runs + 1) * runs  # with those of the padding
        self.first_arms = np.zeros(players, np.int64)
        writers = [
            originals(group, copies) if type(group.learner) in accelerators else np.arange(len(group.players))
            for group in groups
        ]
        long_rows = sum(int(np.count_nonzero(np.bincount(own) > 1)) for own in writers)
        overhang = 2 * max(blocks)  # how far recording, or a window, can run ahead
        shared = shared_bytes(players, switch.shared_bytes) // (1 if self.binary else 9) // max(long_rows, 1)
        shared = 0 if "sharing" in switch.off else min(shared, groups[0].setup.horizon // copies + overhang + 2)
        self.cursors: Ints = np.zeros(players, np.int64)
        self.buffers, size, kept = [], 0, None if "cache" in switch.off else switch.cache
        for group, block, own in zip(groups, blocks, writers, strict=True):
            self.first_arms[group.players] = [placed.first_arm for placed in group.placed]
            accelerator = accelerators.get(type(group.learner), LearnerAccelerator)
            recorder = Recorder(
                group, environment.means.take(self._arms_of(group)), accelerator, switch.off, self.acted
            )
            cache = kept if kept and type(group.learner) in accelerators and cacheable(group, block) else None
            maker = CachedRecorder(recorder, group, cache) if cache else recorder
            self.buffers.append(buffers := Buffers(maker, block, own if shared else np.arange(len(own)), size, shared))
            self.cursors[group.players], size = buffers.filled[buffers.writers], buffers.end
            self.acted["sharing"] += int(buffers.sharing.sum())
        self.storage = (BinaryStorage if self.binary else Storage)(
            size + overhang + WORD, max(group.setup.arms for group in groups)
        )
        self.counted = self.cursors.copy()  # the environment knows of the plays before these
        self.totals = np.zeros(players)
        self.ready = 0  # every player has at least this many plays left

    def read(self, players: Ints) -> Floats:
        """The reward of the next play of each of `players`."""
        if not self.ready:
            self._refill()
        self.ready -= 1
        at = self.cursors[players]
        self.cursors[players] = at + NEXT
        return self.storage.rewards(at).astype(float)

    def read_rows(self, players: Ints, plays: Ints) -> Array:
        """The rewards of the next `plays` of each of `players`, at most a block. Shorter rows end in later rewards."""
        self.reserve(width := int(plays.max()))
        rewards = self.storage.reward_rows(self.cursors[players], width)
        self.advance(players, plays)
        return rewards

    def skip(self, plays: int) -> None:
        """Let every player make some plays, which nobody looks at."""
        while plays:
            if not self.ready:
                self._refill()
            step = min(plays, self.ready)
            self.cursors += step
            self.ready -= step
            plays -= step

    def reserve(self, plays: int) -> None:
        """Make sure that every player has so many plays ready, at most a block, to `peek` at and `advance` over."""
        if self.ready < plays:
            self._refill(plays)
        self.ready -= plays

    def peek(self, players: Ints) -> Array:
        """The rewards that `players` will get next."""
        return self.storage.rewards(self.cursors[players])

    def peek_all(self, plays: int) -> Array:
        """Every player's next rewards. Shape (players, plays)."""
        return self.storage.reward_rows(self.cursors, plays)

    def advance(self, players: Ints | slice, plays: Array | int) -> None:
        self.cursors[players] += plays

    def settle(self) -> None:
        """Tell the environment of all plays read so far."""
        for group, buffers in zip(self.groups, self.buffers, strict=True):
            self._count(group, lane_numbers(len(group.players)), buffers.block)

    def earned(self) -> Floats:
        """Each run's total reward, as of `settle`."""
        by_player = self.totals.reshape(-1, len(self.environment.best_means), self.copies)
        return sum_rows(by_player.transpose(0, 2, 1).reshape(-1, by_player.shape[1]))

    def _refill(self, plays: int = 1) -> None:
        played = (self.environment.counts.sum() + (self.cursors - self.counted).sum()) / len(
            self.environment.best_means
        )
        least, to_come = [], self.groups[0].setup.horizon / max(played, 1) - 1
        for group, buffers in zip(self.groups, self.buffers, strict=True):
            low = max(plays, buffers.block // 8)
            while (left := int(buffers.left(cursors := self.cursors[group.players]).min())) < low:
                lanes = buffers.movers(cursors)
                self._count(group, lanes, buffers.block)
                cursors[lanes] = buffers.move(lanes, cursors[lanes], self.storage)
                self.counted[group.players[lanes]] = self.cursors[group.players[lanes]] = cursors[lanes]
                buffers.record(cursors, low, to_come, self.storage)
            least.append(left)
        self.ready = min(least)

    def _count(self, group: Group, lanes: Ints, block: int) -> None:
        """Add the plays that `lanes` have read since the last count to the environment's counts and their totals."""
        players = group.players[lanes]
        while len(behind := (unread := self.cursors[players] - self.counted[players]).nonzero()[0]):
            lanes, players, plays = lanes[behind], players[behind], np.minimum(unread[behind], 2 * block)
            # Lanes are counted with others that read about as much, so that the windows hold little else.
            classes = np.frexp(plays)[1]
            for size in np.unique(classes):
                alike = np.flatnonzero(classes == size)
                for some in np.array_split(alike, min((len(alike) << int(size)) // COUNT_VALUES + 1, len(alike))):
                    self._count_alike(group, lanes[some], players[some], plays[some])

    def _count_alike(self, group: Group, lanes: Ints, players: Ints, plays: Ints) -> None:
        width, starts, arms = -(-int(plays.max()) // WORD) * WORD, self.counted[players], group.setup.arms
        read = leading(plays, width)
        played, rewards = self.storage.plays(starts, width)
        rewards *= read
        self.counted[players] += plays

        others = (played != played[:, :1]) & read
        if np.count_nonzero(others) * SINGLE_PLAY > others.size * arms:
            counts = np.array([count_true((played == arm) & others) for arm in range(arms)])
        else:  # most plays repeat the window's first arm
            at = np.flatnonzero(others)
            entries = played.take(at) * np.int64(len(lanes)) + at // width
            counts = np.bincount(entries, minlength=arms * len(lanes)).reshape(arms, -1)
        counts[played[:, 0], lane_numbers(len(lanes))] = plays - counts.sum(0)
        np.add.at(self.environment.counts.ravel(), self._arms_of(group, lanes).ravel(), counts.ravel())

        if rewards.dtype == bool:
            self.totals[players] += count_true(rewards)
        else:  # added in order, so that rounding does not depend on where a count ends
            rewards[:, 0] += self.totals[players]
            self.totals[players] = np.add.accumulate(rewards, 1)[:, -1]

    def _arms_of(self, group: Group, lanes: Ints | slice = slice(None)) -> Ints:
        """Where the lanes' arms stand in the environment's flattened arrays. Shape (arms, lanes)."""
        arms: Ints = self.first_arms[group.players[lanes]] + lane_numbers(group.setup.arms)[:, None]
        return arms * len(self.environment.best_means) + group.runs[lanes]  # type: ignore[no-any-return]


class MasterAccelerator(Generic[Batch]):
    """Plays a master on tapes, round by round. A subclass plays many at once, and counts them under its `name`."""

    name: ClassVar[Acceleration] = "tapes"

    def __init__(self, master: Batch, tapes: Tapes) -> None:
        self.master, self.tapes = master, tapes

    def play(self, rounds: int) -> None:
        master, read, copies = self.master, self.tapes.read, self.tapes.copies
        for _ in range(rounds):
            players = flat_index(learners := master.select())
            master.update(learners, read(players if copies == 1 else players * copies + master.copy))
