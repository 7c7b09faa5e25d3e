"""Rewards that repeat with a period, as those of a learner that plays its arms in turn."""

import numpy as np

from corral.numerics.arrays import Floats, Ints, lane_numbers, sum_rows
from corral.numerics.state import Stateful

LONGEST_PERIOD = 64
PASSES = 400  # later rewards are left out


class Phases(Stateful):
    """A learner's s-th reward has the phase s mod k, for its size k. Shapes end in (learners, lanes)."""

    state_fields = ("plays", "totals")

    def __init__(self, sizes: Floats) -> None:
        self.periods = np.where((sizes <= LONGEST_PERIOD) & (sizes % 1 == 0) & (sizes > 1), sizes, 1).astype(np.int64)
        self.limits = PASSES * self.periods * (self.periods > 1)
        self.plays = np.zeros(sizes.shape, np.int64)
        self.totals = np.zeros((LONGEST_PERIOD, *sizes.shape))
        self.excess, self.counted = np.zeros(sizes.shape), self.plays.copy()  # the best phase's, as of so many plays

    def add(self, players: Ints, rewards: Floats) -> None:
        """The next reward of each of `players`, which are indices into a flattened (learners, lanes)."""
        plays = self.plays.take(players)
        self.plays.put(players, plays + 1)
        if np.count_nonzero(early := plays < self.limits.take(players)):
            self.totals.ravel()[plays % self.periods.take(players) * self.plays.size + players] += rewards * early

    def lead(self, variances: Floats) -> Floats:
        """How far the best phase's mean is above that of all, beyond chance. It fades after the last pass."""
        counted = np.minimum(self.plays, self.limits)
        self._work_out(np.flatnonzero(counted != self.counted), counted)
        chance = np.sqrt(2 * variances * self.periods * np.log(self.periods) / np.maximum(counted, 1))
        return np.maximum(self.excess - chance, 0) * counted / np.maximum(self.plays, 1)  # type: ignore[no-any-return]

    def _work_out(self, players: Ints, counted: Ints) -> None:
        if len(players):
            plays, periods = counted.take(players), self.periods.take(players)
            phases = lane_numbers(int(periods.max()))[:, None]
            totals = self.totals.take(phases * counted.size + players)
            passes = (plays // periods + (phases < plays % periods)) * (phases < periods)
            best = np.where(passes, totals / np.maximum(passes, 1), -np.inf).max(0)
            self.excess.put(players, best - sum_rows(totals) / plays)
            self.counted = counted
