"""A learner in the batched form: many runs ("lanes") advance together, in NumPy."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from corral.choice import best
from corral.learners.base import Learner, LearnerBatch
from corral.settings import About


@dataclass(frozen=True, kw_only=True)
class OptimisticGreedy(Learner):
    """Plays the best mean so far, counting some imagined wins for every arm."""

    wins: Annotated[float, About("Imagined plays of each arm, all with reward 1.", above=0)] = 10.0

    def start(self, setup):
        return GreedyBatch(self.wins, setup)


class GreedyBatch(LearnerBatch):
    def __init__(self, wins, setup):
        self.totals = np.full((setup.arms, setup.lanes), wins)  # every array has the lanes last
        self.pulls = self.totals.copy()
        self.ties = setup.stream("ties")

    def select(self):
        return best(self.totals / self.pulls, self.ties)

    def update(self, arms, rewards):
        lanes = np.arange(len(arms))
        self.totals[arms, lanes] += rewards
        self.pulls[arms, lanes] += 1
