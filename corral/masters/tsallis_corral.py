"""Corralling with Tsallis-INF (Algorithm 2, with NEG-REG-STEP, OMD-STEP and PLAY-ROUND)."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from corral.arrays import ONE, Bools, Floats, Ints, flat_index
from corral.masters.base import DrawingBatch, MasterSetup, TheoryMaster
from corral.settings import About
from corral.simplex.tsallis import TsallisSolver

FIRST_THRESHOLD = 36.0
REST = 3  # rounds after a negative-regret step in which no other is taken
SETTLED = 40_000  # from this round on, the predicted multiplier is close enough to spare a Newton step


@dataclass(frozen=True, kw_only=True)
class TsallisCorral(TheoryMaster):
    """The paper's Algorithm 2: Tsallis-INF over the learners, with negative-regret steps."""

    kind = "tsallis_corral"

    eta: Annotated[
        float | Literal["theorem"] | None,
        About("The first step size, or Theorem 5.2's; by default 1 / sqrt(k_i).", at_least=1e-12, at_most=1e6),
    ] = None
    recurrence: Annotated[
        Literal["scaled", "printed"],
        About("scaled: the step size is eta / sqrt(t). printed: 1 / eta^2 grows by 1 each round."),
    ] = "scaled"
    penalty: Annotated[
        float, About("Add this times k_i / sqrt(T) to every loss; 1 for model selection.", at_least=0, at_most=1e6)
    ] = 0.0

    def first_threshold(self, learners: int) -> float:
        return FIRST_THRESHOLD

    def first_step_sizes(self, sizes: Floats, horizon: int) -> Floats:
        """eta_1 for learners of `sizes` k_i. The theorem's takes sqrt(k_i t ln t) as the bound on their regret."""
        if self.eta == "theorem":
            log_horizon = max(float(np.log(horizon)), 1.0)
            return -np.expm1(-1 / log_horizon**2) / (50 * np.sqrt(sizes * log_horizon))  # type: ignore[no-any-return]
        return 1 / np.sqrt(sizes) if self.eta is None else np.full(sizes.shape, self.eta)

    def start(self, setup: MasterSetup) -> "TsallisCorralBatch":
        return TsallisCorralBatch(self, setup)


class TsallisCorralBatch(DrawingBatch):
    """With the scale s = 2 / eta, the weights (1 + eta (L - nu) / 2)^-2 are (s / (s + L - nu))^2."""

    def __init__(self, master: TsallisCorral, setup: MasterSetup) -> None:
        super().__init__(setup, gamma=1 / (setup.horizon * setup.learners))
        shape = setup.sizes.shape
        self.beta = float(np.exp(1 / setup.log_horizon**2))
        self.squared_scales = 4 / master.first_step_sizes(setup.sizes, setup.horizon) ** 2
        self.growth = self.squared_scales.copy() if master.recurrence == "scaled" else np.full(shape, 4.0)
        self.penalties = master.penalty * setup.sizes / np.sqrt(setup.horizon) if master.penalty else None
        self.losses, self.multiplier = np.zeros(shape), np.zeros(setup.lanes)
        self.solver = TsallisSolver(*shape)
        self.scales, self.offsets = np.zeros(shape), np.zeros(shape)  # s and s + L
        self.floors = np.full(shape, 1 / FIRST_THRESHOLD)  # 1 / rho

        self.round = 0
        self.order = np.array([source.generator("order").permutation(setup.learners) for source in setup.sources]).T
        self.warm_up = setup.learners * (int(np.ceil(setup.log_horizon)) + 1)
        self.next_epoch = self.warm_up + 1
        self.last_step = np.full(setup.lanes, -REST)  # the round of each lane's last negative-regret step
        self.latest_step = -REST

    def select(self) -> Ints:
        if self.round < self.warm_up:
            learners: Ints = self.order[self.round % len(self.order)].copy()
            self.chosen = flat_index(learners)
            return learners
        return super().select()

    def update(self, learners: Ints, rewards: Floats) -> None:
        self.round += 1
        self.new_ranges = None
        if self.penalties is not None:
            self.losses += self.penalties
        if self.round <= self.warm_up:
            np.add.at(self.losses.ravel(), self.chosen, ONE - rewards)
            if self.round == self.warm_up:
                self.squared_scales += self.growth
                self._solve()
            return

        estimates = self.loss_estimates(rewards)
        np.add.at(self.losses.ravel(), self.chosen, estimates)
        fallen = self._pass_thresholds()
        if self.round - self.latest_step < REST:
            self.squared_scales += self.growth * (self.round - self.last_step >= REST)
        else:
            self.squared_scales += self.growth
        # To first order, the multiplier follows the charged learner's L by that learner's share of the slope.
        self.multiplier += estimates * self.solver.flat_slopes[self.chosen] / self.solver.slope
        self._solve()
        if fallen is not None:
            self._negative_regret_step(fallen)

    def _solve(self) -> None:
        np.add(self.losses, np.sqrt(self.squared_scales, self.scales), self.offsets)
        self.set_weights(self.solver.solve(self.scales, self.offsets, self.multiplier, steps=self.round < SETTLED))

    def _pass_thresholds(self) -> Bools | None:
        """R, judged by the weights that this round was played with, after moving its thresholds; None if empty."""
        new_epoch = self.round == self.next_epoch
        if new_epoch:
            self.next_epoch = 2 * self.next_epoch + self.warm_up - 1
        fallen: Bools = self.solver.weights <= (1 / FIRST_THRESHOLD if new_epoch else self.floors)
        if not np.count_nonzero(fallen):
            return None
        fallen &= self.round - self.last_step > REST
        weights = self.solver.weights[fallen]
        if new_epoch:  # the least 36 * 2^s with w > 1 / rho
            self.floors[fallen] = 0.5 ** (np.floor(-np.log2(FIRST_THRESHOLD * weights)) + 1) / FIRST_THRESHOLD
        else:
            self.floors[fallen] /= 2
        self.new_ranges = np.zeros(fallen.shape)
        self.new_ranges[fallen] = 2 / weights
        self.last_step[fallen.any(0)] = self.latest_step = self.round
        return fallen

    def _negative_regret_step(self, fallen: Bools) -> None:
        """Raise eta in R, and rescale L so that the weights stay as they are."""
        shift = self.multiplier * fallen.any(0)
        self.losses -= shift
        self.multiplier = self.multiplier - shift
        self.losses[fallen] /= self.beta
        self.squared_scales[fallen] /= self.beta**2
