"""Corralling with Tsallis-INF (Algorithm 2, with NEG-REG-STEP, OMD-STEP and PLAY-ROUND)."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np

from corral.arrays import ONE, Bools, Floats, Ints, flat_index, lane_numbers
from corral.masters.base import MasterSetup, TheoryMaster
from corral.masters.skipping import SLOW, SkippingBatch, Stops, Trial, of_each_lane
from corral.settings import About
from corral.simplex.tsallis import TsallisSolver

FIRST_THRESHOLD = 36.0
REST = 3  # rounds after a negative-regret step in which no other is taken
SETTLED = 40_000  # from this round on, the predicted multiplier is close enough to spare a Newton step
# After this round, only a loss moves the solver's start, so that `skipping` can leave the other rounds out. The start
# then lags by the drift of a few rounds, which the solver is told to accept: the weights are within about 1e-8.
LATE, LATE_CLOSE = 100_000, 1e-4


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


class TsallisCorralBatch(SkippingBatch):
    """With the scale s = 2 / eta, the weights (1 + eta (L - nu) / 2)^-2 are (s / (s + L - nu))^2."""

    def __init__(self, master: TsallisCorral, setup: MasterSetup) -> None:
        super().__init__(setup, gamma=1 / (setup.horizon * setup.learners))
        shape = setup.sizes.shape
        self.beta = float(np.exp(1 / setup.log_horizon**2))
        self.squared_scales = 4 / master.first_step_sizes(setup.sizes, setup.horizon) ** 2
        self.growth = self.squared_scales.copy() if master.recurrence == "scaled" else np.full(shape, 4.0)
        self.penalties = master.penalty * setup.sizes / np.sqrt(setup.horizon) if master.penalty else None
        self.losses = np.zeros(shape)
        self.multiplier, self.start = np.zeros(setup.lanes), np.zeros(setup.lanes)  # nu, and the solver's guess at it
        self.solver = TsallisSolver(*shape)
        self.scales, self.offsets = np.zeros(shape), np.zeros(shape)  # s and s + L
        self.floors = np.full(shape, 1 / FIRST_THRESHOLD)  # 1 / rho

        self.round = 0
        self.order = np.array([source.generator("order").permutation(setup.learners) for source in setup.sources]).T
        self.warm_up = setup.learners * (int(np.ceil(setup.log_horizon)) + 1)
        self.next_epoch = self.warm_up + 1
        self.rest = np.zeros(setup.lanes, np.int64)  # rounds left before a lane may take a negative-regret step
        self.resting = False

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
        self.update_some(self.loss_estimates(rewards))

    def update_some(self, estimates: Floats, playing: Bools | None = None) -> None:
        np.add.at(self.losses.ravel(), self.chosen, estimates)
        fallen = self._pass_thresholds(playing)
        growing = playing
        if self.resting:
            self.rest = np.maximum(self.rest - (1 if playing is None else playing), 0)
            self.resting = bool(self.rest.any())
            growing = self.rest == 0 if playing is None else playing & (self.rest == 0)
        self.squared_scales += self.growth if growing is None else self.growth * growing
        predicted = self._predict(self.multiplier, self.chosen, estimates)
        self.start = np.where(estimates, predicted, self.start) if self._late else predicted
        self._solve()
        if fallen is not None:
            self._negative_regret_step(fallen)

    @property
    def _late(self) -> bool:
        return self.round > LATE and self.penalties is None

    def _predict(self, multiplier: Floats, chosen: Ints, estimates: Floats) -> Floats:
        """To first order, the multiplier follows the charged learner's L by that learner's share of the slope."""
        return multiplier + estimates * self.solver.flat_slopes[chosen] / self.solver.slope  # type: ignore[no-any-return]

    def _solve(self) -> None:
        np.add(self.losses, np.sqrt(self.squared_scales, self.scales), self.offsets)
        self.multiplier[...] = self.start
        if self._late:
            self.solver.close = LATE_CLOSE
        self.set_weights(self.solver.solve(self.scales, self.offsets, self.multiplier, steps=self.round < SETTLED))

    def _pass_thresholds(self, playing: Bools | None) -> Bools | None:
        """R, judged by the weights that this round was played with, after moving its thresholds; None if empty."""
        new_epoch = self.round == self.next_epoch
        if new_epoch:
            self.next_epoch = 2 * self.next_epoch + self.warm_up - 1
        fallen: Bools = self.solver.weights <= (1 / FIRST_THRESHOLD if new_epoch else self.floors)
        if not np.count_nonzero(fallen):
            return None
        fallen &= self.rest == 0 if playing is None else playing & (self.rest == 0)
        weights = self.solver.weights[fallen]
        if new_epoch:  # the least 36 * 2^s with w > 1 / rho
            self.floors[fallen] = 0.5 ** (np.floor(-np.log2(FIRST_THRESHOLD * weights)) + 1) / FIRST_THRESHOLD
        else:
            self.floors[fallen] /= 2
        self.new_ranges = np.zeros(fallen.shape)
        self.new_ranges[fallen] = 2 / weights
        self.rest[fallen.any(0)], self.resting = REST + 1, True  # this round is counted off too
        return fallen

    def _negative_regret_step(self, fallen: Bools) -> None:
        """Raise eta in R, and rescale L so that the weights stay as they are."""
        lanes = fallen.any(0)
        self.losses -= self.multiplier * lanes
        self.multiplier[lanes] = self.start[lanes] = 0
        self.losses[fallen] /= self.beta
        self.squared_scales[fallen] /= self.beta**2
        if self._late:
            self._solve()  # to the last bit, the weights must be what the state gives

    def claim_span(self, rounds: int) -> int:
        if not self._late or 2 / self.scales.min() > SLOW:
            return 0
        span = min(rounds, self.next_epoch - 1 - self.round)
        self.round += span
        return span

    def trial(self, stops: Stops) -> Trial:
        count, lanes = stops.rounds.shape
        squares = np.empty((stops.rounds.max() + 1, *self.growth.T.shape))  # in each round, with the learners last
        squares[0], growth = self.squared_scales.T, self.growth.T.copy()
        for before, after in pairwise(squares):
            np.add(before, growth, after)
        at_stops = squares.reshape(-1, len(self.growth)).take(stops.rounds * lanes + lane_numbers(lanes), 0)
        scales = np.sqrt(at_stops.transpose(0, 2, 1), order="C")

        losses, weights = self.losses.copy(), np.empty(scales.shape)
        starts, estimates = np.empty((count + 1, lanes)), np.empty((count, lanes))
        starts[0] = self.start
        for stop, (scale, chosen) in enumerate(zip(scales, stops.chosen, strict=True)):
            multiplier = starts[stop].copy()
            weights[stop] = solved = self.solver.solve(scale, np.add(losses, scale, self.offsets), multiplier, steps=0)
            estimates[stop] = estimate = self.estimates_at(solved, chosen)
            np.add.at(losses.ravel(), chosen, estimate)
            starts[stop + 1] = self._predict(multiplier, chosen, estimate)

        def commit(losses: Ints, rounds: Ints) -> None:
            kept = estimates * (lane_numbers(count)[:, None] < losses)
            np.add.at(self.losses.ravel(), stops.chosen.ravel(), kept.ravel())
            self.squared_scales[...] = of_each_lane(squares.transpose(0, 2, 1), rounds)
            self.start = starts[losses, lane_numbers(lanes)]
            self._solve()

        drift = 1.01 * (self.growth / self.squared_scales).max(0)
        swing = 2 * drift * (1 + self.scales.max(0) / self.scales.min(0))
        return Trial(weights, drift, np.where(self.rest, np.inf, self.floors), swing, commit)
