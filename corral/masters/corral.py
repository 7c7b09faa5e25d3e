"""Corral (Agarwal, Luo, Neyshabur and Schapire, 2017, Algorithm 1)."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from corral.arrays import ONE, Floats, Ints
from corral.masters.base import DrawingBatch, MasterSetup, TheoryMaster
from corral.settings import About
from corral.simplex.log_barrier import log_barrier_weights


@dataclass(frozen=True, kw_only=True)
class Corral(TheoryMaster):
    """Mirror descent with the log barrier, and a step size that grows when a learner's weight falls."""

    kind = "corral"

    eta: Annotated[float | None, About("The first step size; by default sqrt(K / T).", at_least=1e-12, at_most=1e6)] = (
        None
    )
    step_from: Annotated[
        Literal["unmixed", "mixed"], About("Step from the weights p, or from the probabilities q that were drawn from.")
    ] = "unmixed"

    def first_threshold(self, learners: int) -> float:
        return 2.0 * learners

    def start(self, setup: MasterSetup) -> "CorralBatch":
        return CorralBatch(self, setup)


class CorralBatch(DrawingBatch):
    def __init__(self, master: Corral, setup: MasterSetup) -> None:
        super().__init__(setup, gamma=1 / setup.horizon)
        self.from_mixed = master.step_from == "mixed"
        self.beta = float(np.exp(1 / setup.log_horizon))
        self.step_sizes = np.full(setup.sizes.shape, master.eta or np.sqrt(setup.learners / setup.horizon))
        self.floors = np.full(setup.sizes.shape, 1 / master.first_threshold(setup.learners))  # 1 / rho

    def update(self, learners: Ints, rewards: Floats) -> None:
        self.new_ranges = None
        estimates = self.loss_estimates(rewards)
        if self.from_mixed:
            self.set_weights(self._step(self.probabilities, estimates))
        elif np.count_nonzero(estimates):
            # A loss of 0 moves nothing, not even by rounding, so a batch without a loss has no work to do.
            weights = self._step(self.weights, estimates)
            self.set_weights(weights if len(rewards) == 1 else np.where(estimates, weights, self.weights))
        else:
            return
        fallen = self.probabilities < self.floors
        if np.count_nonzero(fallen):
            self.floors[fallen] = self.probabilities[fallen] / 2
            self.step_sizes[fallen] *= self.beta
            self.new_ranges = fallen / self.floors

    def _step(self, weights: Floats, estimates: Floats) -> Floats:
        """1 / (1/p + eta (l - lambda))."""
        inverses = ONE / weights
        flat = inverses.ravel()
        before = flat[self.chosen]
        flat[self.chosen] = after = before + self.step_sizes.ravel()[self.chosen] * estimates
        return log_barrier_weights(inverses, self.step_sizes, missing=ONE / before - ONE / after)
