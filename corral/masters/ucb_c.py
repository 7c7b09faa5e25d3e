"""UCB-C (Algorithm 1)."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from corral.masters.base import Master, MasterBatch, MasterSetup
from corral.numerics.argmax import best
from corral.numerics.arrays import Floats, Ints, flat_index
from corral.settings import About


@dataclass(frozen=True, kw_only=True)
class UCBC(Master):
    """The paper's Algorithm 1: optimism about the median of several copies of each learner."""

    kind = "ucb_c"

    copies: Annotated[
        int | None, About("Copies of each learner; by default ceil(2 ln T).", at_least=1, at_most=1000)
    ] = None
    alpha: Annotated[
        float, About("A learner's regret is taken to be R(n) = sqrt(alpha k n ln n).", at_least=0, at_most=1e9)
    ] = 1.0
    bonus: Annotated[
        Literal["printed", "proof"], About("The bonus holds sqrt(2 R(n)) as printed, or sqrt(2) R(n) as in the proof.")
    ] = "printed"

    def copy_count(self, horizon: int) -> int:
        return self.copies or max(math.ceil(2 * math.log(horizon)), 1)

    def start(self, setup: MasterSetup) -> "UCBCBatch":
        return UCBCBatch(self, setup)


class UCBCBatch(MasterBatch):
    """A choice lasts for one round of each copy."""

    state_fields = ("totals", "choices", "estimates", "learners", "round", "copy", "ties")

    def __init__(self, master: UCBC, setup: MasterSetup) -> None:
        self.as_printed = master.bonus == "printed"
        self.copies = master.copy_count(setup.horizon)
        self.regret_scales = (setup.option(master, "alpha") * setup.sizes).ravel()
        self.totals = np.zeros((setup.sizes.size, self.copies))
        self.choices = np.zeros(setup.sizes.shape)  # n
        self.estimates = setup.full(np.inf, padding=-np.inf)  # the part of the index that does not depend on t
        self.learners = np.zeros(setup.lanes, np.int64)
        self.round = self.copy = 0
        self.ties = setup.ties()

    def select(self) -> Ints:
        if self.copy == 0:
            bonus = np.sqrt(2 * math.log(max(self.round, 1)) / np.maximum(self.choices, 1))
            self.learners = best(self.estimates + bonus, self.ties)
        return self.learners

    def update(self, learners: Ints, rewards: Floats) -> None:
        chosen = flat_index(learners)
        self.totals[chosen, self.copy] += rewards
        self.round += 1
        self.copy = self.round % self.copies
        if self.copy == 0:
            self.choices.ravel()[chosen] = n = self.choices.ravel()[chosen] + 1
            self.estimates.ravel()[chosen] = self.estimate(chosen, self.totals[chosen], n)

    def estimate(self, chosen: Ints, totals: Floats, n: Floats) -> Floats:
        """Of the `chosen` learners after `n` choices, from their copies' `totals`, which it sorts."""
        totals.sort()
        median = (totals[..., (self.copies - 1) // 2] + totals[..., self.copies // 2]) / 2
        regret = np.sqrt(self.regret_scales[chosen] * n * np.log(n))  # R(n)
        allowance = np.sqrt(2 * regret) if self.as_printed else math.sqrt(2) * regret
        return (median + allowance) / n
