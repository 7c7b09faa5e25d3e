"""The fast path: learners' plays made ahead, as tapes that a master reads at its own pace.

It applies where a learner sees only its own raw rewards, so that its n-th play does not depend on the master.
"""

from collections.abc import Sequence

import numpy as np

from corral.arrays import NEXT, Array, Floats, Ints, count_true, flat_index, lane_numbers, leading, sum_rows
from corral.recording import Recorder
from corral.reels import Reels, room_for, shared_lanes
from corral.seats import Group
from corral.spool import BinarySpool, Spool
from corral.worlds import ArmsWorld

COUNT_VALUES = 400_000  # plays counted at once
SHARED_BYTES = 130_000_000  # for the plays that several players read


def shared_bytes(players: int) -> int:
    """Many players take much memory themselves, and leave less for shared plays."""
    return int(SHARED_BYTES / (1 + players / 43_000))


class Tapes:
    """A spool of plays, and a cursor for each player. `Reels` keeps plays ahead of them."""

    def __init__(self, groups: Sequence[Group], world: ArmsWorld, copies: int) -> None:
        self.groups, self.world, self.copies = groups, world, copies
        self.binary = all(group.setup.binary for group in groups)
        self.shortest_block = min(group.tape_block for group in groups)
        long_rows = sum(len(shared_lanes(group)) for group in groups)
        overhang = 2 * max(group.tape_block for group in groups)  # how far recording, or a window, can run ahead
        players = sum(len(group.players) for group in groups)
        shared = shared_bytes(players) // (1 if self.binary else 9) // max(long_rows, 1)
        shared = min(shared, groups[0].setup.horizon // copies + overhang + 2)
        self.cursors: Ints = np.zeros(players, np.int64)
        self.reels, size = [], 0
        for group in groups:
            recorder = Recorder(group.learner, group.hand, world.means.take(self._arms_of(group)), group.setup.block)
            self.reels.append(reels := Reels(group, recorder, size, shared))
            self.cursors[group.players] = reels.filled[reels.writers]
            size += room_for(group, shared)
        size += overhang
        self.spool = (BinarySpool if self.binary else Spool)(size, max(group.setup.arms for group in groups))
        self.counted = self.cursors.copy()  # the world knows of the plays before these
        self.totals = np.zeros(len(self.cursors))
        self.ready = 0  # every player has at least this many plays left

    def read(self, learners: Ints, copy: int = 0) -> Floats:
        """The reward of the next play of each run's learner."""
        players = flat_index(learners)
        return self.read_players(players if self.copies == 1 else players * self.copies + copy)

    def read_copies(self, learners: Ints, first: int, count: int) -> Floats:
        """The same for several copies. Shape (runs, count)."""
        return self.read_players((flat_index(learners) * self.copies + first)[:, None] + lane_numbers(count))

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
        return self.spool.rewards(self.cursors[players])

    def peek_all(self, plays: int) -> Array:
        """Every player's next rewards. Shape (players, plays)."""
        return self.spool.reward_rows(self.cursors, plays)

    def advance(self, players: Ints | slice, plays: Array) -> None:
        self.cursors[players] += plays

    def settle(self) -> None:
        """Tell the world of all plays read so far."""
        for group in self.groups:
            self._count(group, lane_numbers(len(group.players)))

    def earned(self) -> Floats:
        """Each run's total reward, as of `settle`."""
        by_player = self.totals.reshape(-1, len(self.world.best_means), self.copies)
        return sum_rows(by_player.transpose(0, 2, 1).reshape(-1, by_player.shape[1]))

    def read_players(self, players: Ints) -> Floats:
        """The reward of the next play of each of `players`."""
        if not self.ready:
            self._refill()
        self.ready -= 1
        at = self.cursors[players]
        self.cursors[players] = at + NEXT
        return self.spool.rewards(at).astype(float)

    def _refill(self, plays: int = 1) -> None:
        played = (self.world.counts.sum() + (self.cursors - self.counted).sum()) / len(self.world.best_means)
        least, to_come = [], self.groups[0].setup.horizon / max(played, 1) - 1
        for group, reels in zip(self.groups, self.reels, strict=True):
            low = max(plays, group.tape_block // 8)
            while (left := int(reels.left(cursors := self.cursors[group.players]).min())) < low:
                lanes = reels.movers(cursors)
                self._count(group, lanes)
                cursors[lanes] = reels.move(lanes, cursors[lanes], self.spool)
                self.counted[group.players[lanes]] = self.cursors[group.players[lanes]] = cursors[lanes]
                reels.record(cursors, low, to_come, self.spool)
            least.append(left)
        self.ready = min(least)

    def _count(self, group: Group, lanes: Ints) -> None:
        """Add the plays that `lanes` have read since the last count to the world's counts and their totals."""
        players = group.players[lanes]
        while len(behind := (unread := self.cursors[players] - self.counted[players]).nonzero()[0]):
            lanes, players, plays = lanes[behind], players[behind], np.minimum(unread[behind], 2 * group.tape_block)
            # Lanes are counted with others that read about as much, so that the windows hold little else.
            classes = np.frexp(plays)[1]
            for size in np.unique(classes):
                alike = np.flatnonzero(classes == size)
                for some in np.array_split(alike, min((len(alike) << int(size)) // COUNT_VALUES + 1, len(alike))):
                    self._count_alike(group, lanes[some], players[some], plays[some])

    def _count_alike(self, group: Group, lanes: Ints, players: Ints, plays: Ints) -> None:
        width, starts, arms = int(plays.max()), self.counted[players], group.setup.arms
        read = leading(plays, width)
        played, rewards = self.spool.plays(starts, width)
        rewards *= read
        self.counted[players] += plays

        # Most plays repeat the window's first arm, so only the others are looked at one by one.
        others = np.flatnonzero((played != played[:, :1]) & read)
        counts = np.bincount(others // width * arms + played.take(others), minlength=len(lanes) * arms).reshape(
            -1, arms
        )
        counts[lane_numbers(len(lanes)), played[:, 0]] = plays - counts.sum(1)
        np.add.at(self.world.counts.ravel(), self._arms_of(group, lanes).ravel(), counts.T.ravel())

        if rewards.dtype == bool:
            self.totals[players] += count_true(rewards)
        else:  # added in order, so that rounding does not depend on where a count ends
            rewards[:, 0] += self.totals[players]
            self.totals[players] = np.add.accumulate(rewards, 1)[:, -1]

    def _arms_of(self, group: Group, lanes: Ints | slice = slice(None)) -> Ints:
        """Where the lanes' arms stand in the world's flattened arrays. Shape (arms, lanes)."""
        arms: Ints = group.hand.first_arms[lanes] + lane_numbers(group.setup.arms)[:, None]
        return arms * len(self.world.best_means) + group.hand.runs[lanes]
