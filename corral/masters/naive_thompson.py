"""The baseline that shows why corralling is needed: a plain bandit algorithm, with the learners as its arms."""

from dataclasses import dataclass

import numpy as np

from corral.masters.base import DelayableMaster, MasterBatch, MasterSetup
from corral.numerics.argmax import first_largest
from corral.numerics.arrays import ONE, ZERO, Floats, Ints, flat_index
from corral.numerics.beta.sampler import Posteriors


@dataclass(frozen=True, kw_only=True)
class NaiveThompson(DelayableMaster):
    """Thompson sampling with the learners as its arms. It ignores that they learn."""

    kind = "naive_thompson"

    def start(self, setup: MasterSetup) -> "NaiveThompsonBatch":
        return NaiveThompsonBatch(setup)


class NaiveThompsonBatch(MasterBatch):
    """A learner's posterior is Beta(1 + its total reward, 1 + its total loss). Rewards are clipped to [0, 1]."""

    state_fields = ("posteriors",)

    def __init__(self, setup: MasterSetup) -> None:
        block = max(min(8 * setup.lanes, 1_000_000 // setup.sizes.size), 96)  # a live run saves what it draws ahead
        self.posteriors = Posteriors(setup.sources, setup.learners, block)

    def select(self) -> Ints:
        return first_largest(self.posteriors.draw())

    def update(self, learners: Ints, rewards: Floats) -> None:
        successes = np.minimum(np.maximum(rewards, ZERO), ONE)
        self.posteriors.count(flat_index(learners), successes, ONE - successes)
