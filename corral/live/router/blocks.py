"""`patient` in one lane. Its rule runs once a block, and the decisions within a block need no NumPy."""

import math
from collections.abc import Sequence

import numpy as np

from corral.live.router.choosers import Allowed, Chooser
from corral.live.router.learners import Learner
from corral.masters.patient import PatientBatch
from corral.numerics.argmax import best


class PatientChooser(Chooser[PatientBatch]):
    """A request goes to the allowed learner with the largest index, and counts towards that learner's block.

    The indices stand until some learner's block is over. Where all are allowed, those are the simulation's blocks.
    """

    state_fields = ("news", "indices", "leader", "left")

    def __init__(self, batch: PatientBatch, learners: Sequence[Learner], generator: np.random.Generator) -> None:
        super().__init__(batch, learners, generator)
        self.news = [[0.0, 0.0, 0.0] for _ in learners]  # as the batch's, for each row
        self.indices: list[float] = []  # none once a block is over
        self.leader: int | None = None  # the first among all, once a tie for that is broken
        self.left = [0] * len(learners)  # of each block that has begun

    def pick(self, turn: int, allowed: Allowed) -> tuple[int, float]:
        row, chance = self.leader, 1.0
        if row is None or (allowed and row not in allowed):
            row, chance = self.one_of(self._tops(allowed)) if allowed else self._new_leader()
        self.left[row] = left = (self.left[row] or self._block_length(row)) - 1
        if not left:
            self.indices, self.leader, self.left = [], None, [0] * len(self.left)
        return row, chance

    def chance(self, row: int, turn: int, allowed: Allowed) -> float:
        stays = self.leader is not None and (not allowed or self.leader in allowed)
        tops = [self.leader] if stays else self._tops(allowed)
        return (row in tops) / len(tops)

    def hear(self, row: int, reward: float, probability: float, absent: int) -> None:
        if math.isnan(origin := self.batch.origin.item()):
            self.batch.origin[0] = origin = reward
        news, reward = self.news[row], reward - origin
        news[0] += 1
        news[1] += reward
        news[2] += reward * reward
        if reward > self.batch.highest.item():
            self.batch.highest[0] = reward
        phases, plays = self.batch.phases, self.batch.phases.plays.item(row)  # as `Phases.add`
        phases.plays[row, 0] = plays + 1
        if plays < phases.limits.item(row):
            phases.totals[plays % phases.periods.item(row), row, 0] += reward

    def take_over(self, before: "PatientChooser", rows: list[int]) -> None:
        before._take_in()
        new, old = self.batch, before.batch
        for ours, theirs, names in (new, old, new.estimates), (new.phases, old.phases, new.phases.state_fields):
            for name in names:
                getattr(ours, name)[..., : len(rows), :] = getattr(theirs, name)[..., rows, :]
        new.origin, new.highest = old.origin, old.highest

    def _tops(self, allowed: Allowed) -> list[int]:
        if not self.indices:
            self._take_in()
            self._count_in_flight()
            self.indices = self.batch.indices()[:, 0].tolist()
        rows = allowed or range(len(self.indices))
        top = max(self.indices[row] for row in rows)
        return [row for row in rows if self.indices[row] == top]

    def _new_leader(self) -> tuple[int, float]:
        chance = 1 / len(self._tops(None))
        self.leader = row = best(np.array(self.indices)[:, None], self.batch.ties).item()
        return row, chance

    def _block_length(self, row: int) -> int:
        self._count_in_flight()
        return self.batch.block_length(np.array([row])).item()

    def _take_in(self) -> None:
        self.batch.news[..., 0] = np.array(self.news).T
        self.batch.take_in(np.ones(1, bool))
        self.news = [[0.0, 0.0, 0.0] for _ in self.news]

    def _count_in_flight(self) -> None:
        """Held rewards count too: whether a reward has come must not sway the master before it hears it."""
        self.batch.in_flight = np.array([[learner.plays - learner.heard] for learner in self.learners], float)
