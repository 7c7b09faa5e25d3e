"""Corral (Agarwal, Luo, Neyshabur and Schapire, 2017, Algorithm 1)."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from corral.arrays import Bools, Floats, Ints
from corral.masters.base import MasterSetup, TheoryMaster
from corral.masters.skipping import SLOW, SkippingBatch, Stops, Trial, of_each_lane
from corral.settings import About
from corral.simplex.log_barrier import LogBarrierSolver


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


class CorralBatch(SkippingBatch):
    def __init__(self, master: Corral, setup: MasterSetup) -> None:
        super().__init__(setup, gamma=1 / setup.horizon)
        self.from_mixed = master.step_from == "mixed"
        self.beta = float(np.exp(1 / setup.log_horizon))
        eta = master.eta or float(np.sqrt(setup.learners / setup.horizon))
        self.step_sizes = np.full(setup.sizes.shape, eta)
        self.floors = np.full(setup.sizes.shape, 1 / master.first_threshold(setup.learners))  # 1 / rho
        self.weights = np.full(setup.sizes.shape, 1 / setup.learners)
        self.solver = LogBarrierSolver(setup.learners, setup.lanes)
        self.newton_steps = sum(eta > limit for limit in (0.003, 0.08, 0.3))  # the first guess is off by about eta^2

    def update(self, learners: Ints, rewards: Floats) -> None:
        self.update_some(self.loss_estimates(rewards))

    def update_some(self, estimates: Floats, playing: Bools | None = None) -> None:
        self.new_ranges = None
        if not (self.from_mixed or np.count_nonzero(estimates)):
            return  # a loss of 0 moves nothing
        before = self.probabilities if self.from_mixed else self.weights
        self.weights[...] = self.solver.solve(before, self.step_sizes, self.chosen, estimates, self.newton_steps)
        self.set_weights(self.weights)
        fallen = self.probabilities < self.floors
        if np.count_nonzero(fallen):
            self.floors[fallen] = self.probabilities[fallen] / 2
            self.step_sizes[fallen] *= self.beta
            self.new_ranges = fallen / self.floors

    def claim_span(self, rounds: int) -> int:
        return 0 if self.from_mixed or self.step_sizes.min() > SLOW else rounds

    def trial(self, stops: Stops) -> Trial:
        weights = np.empty((len(stops.chosen), *self.weights.shape))
        weights[0] = self.weights
        for stop in range(len(weights) - 1):
            before, chosen = weights[stop], stops.chosen[stop]
            estimates = self.estimates_at(before, chosen)
            weights[stop + 1] = self.solver.solve(before, self.step_sizes, chosen, estimates, self.newton_steps)

        def commit(losses: Ints, rounds: Ints) -> None:
            self.weights[...] = of_each_lane(weights, losses)
            self.set_weights(self.weights)

        still = np.zeros(weights.shape[-1])
        return Trial(weights, still, (self.floors - self.spread) / self.kept, still, commit)
