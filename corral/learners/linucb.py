"""LinUCB (Chu, Li, Reyzin and Schapire, 2011), for finitely many actions."""

import math
from dataclasses import dataclass

from corral.learners.base import LearnerSetup
from corral.learners.linear import Linear, LinearBatch


@dataclass(frozen=True, kw_only=True)
class LinUCB(Linear):
    """Ridge regression, with a confidence interval for each action whose radius does not grow with the dimension."""

    kind = "linucb"

    def start(self, setup: LearnerSetup) -> "LinUCBBatch":
        return LinUCBBatch(self, setup)

    def size(self, arms: int) -> float:
        """d^(2 alpha), with alpha = 1/2 (Section 7.1)."""
        return self.dimension


class LinUCBBatch(LinearBatch):
    def __init__(self, learner: LinUCB, setup: LearnerSetup) -> None:
        super().__init__(learner, setup)
        self.log_intervals = math.log(2 * setup.arms * setup.horizon / learner.delta)

    def radius(self) -> float:
        """A union bound over all actions and rounds, plus the ridge's bias."""
        return self.noise * math.sqrt(2 * self.log_intervals) + self.bias
