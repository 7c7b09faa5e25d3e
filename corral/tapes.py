"""The fast path: learners' plays made ahead, as tapes that a master reads at its own pace.

It applies where a learner sees only its own raw rewards, so that its n-th play does not depend on the master.
"""

from collections.abc import Sequence

import numpy as np

from corral.arrays import NEXT, Array, Floats, Ints, count_true, flat_index, lane_numbers, leading, sum_rows, windows
from corral.recording import Recorder, Spool
from corral.seats import Group
from corral.worlds import ArmsWorld


class Tapes:
    """Each player has a row with two blocks of plays, and room for the recorder to overshoot.

    When a player reads from its second block, that moves to the front and a new one is made.
    """

    def __init__(self, groups: Sequence[Group], world: ArmsWorld, copies: int) -> None:
        self.groups, self.world, self.copies = groups, world, copies
        self.recorders = [
            Recorder(group.learner, group.hand, world.means.take(self._arms_of(group)), group.setup.block)
            for group in groups
        ]
        players = sum(len(group.players) for group in groups)
        blocks, spare = np.zeros((2, players), np.int64)
        for group in groups:
            blocks[group.players], spare[group.players] = group.tape_block, group.setup.block
        row_ends = np.cumsum(2 * blocks + spare)
        self.binary, self.shortest_block = all(group.setup.binary for group in groups), int(blocks.min())
        size = row_ends[-1] + 2 * blocks.max()  # counting looks at windows that can reach past the last row
        self.arms = np.zeros(size, np.min_scalar_type(max(group.setup.arms for group in groups)))
        self.rewards = np.zeros(size, bool if self.binary else float)
        self.ends = row_ends - spare
        self.cursors: Ints = self.ends.copy()
        self.counted = self.ends.copy()  # the world knows of the plays before these
        self.totals = np.zeros(players)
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

    def peek(self, players: Ints, ahead: Ints | int) -> Array:
        """The rewards that `players` will get after so many other plays."""
        return self.rewards.take(self.cursors[players] + ahead)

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
        return self.rewards[at].astype(float)

    def _refill(self, plays: int = 1) -> None:
        """Where one of a group's players runs low, record for all that have room: wide batches are cheaper."""
        for group, recorder in zip(self.groups, self.recorders, strict=True):
            block, left = group.tape_block, (self.ends - self.cursors)[group.players]
            if left.min() >= max(plays, block // 8):
                continue
            lanes = np.flatnonzero(left < block)
            self._count(group, lanes)
            players = group.players[lanes]
            second = self.ends[players] - block
            for tape in (self.arms, self.rewards):
                blocks = windows(tape, block)
                blocks[second - block] = blocks[second]
            self.counted[players] = self.cursors[players] = self.cursors[players] - block
            recorder.record(lanes, Spool(self.arms, self.rewards, second, second + block))
        self.ready = int((self.ends - self.cursors).min())

    def _count(self, group: Group, lanes: Ints) -> None:
        """Add the plays that `lanes` have read since the last count to the world's counts and their totals."""
        players = group.players[lanes]
        unread = self.cursors[players] - self.counted[players]
        # Lanes are counted with others that read about as much, so that the windows hold little else.
        classes = np.frexp(unread)[1]
        for size in np.unique(classes[unread > 0]):
            some = np.flatnonzero(classes == size)
            self._count_alike(group, lanes[some], players[some], unread[some])

    def _count_alike(self, group: Group, lanes: Ints, players: Ints, plays: Ints) -> None:
        width, starts, arms = int(plays.max()), self.counted[players], group.setup.arms
        read = leading(plays, width)
        played, rewards = windows(self.arms, width)[starts], windows(self.rewards, width)[starts] * read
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
