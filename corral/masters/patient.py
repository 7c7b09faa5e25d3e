"""Our own master. docs/patient.md gives the rule, the reasons for it and its limits."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from corral.masters.base import DelayableMaster, MasterBatch, MasterSetup
from corral.numerics.argmax import best
from corral.numerics.arrays import Bools, Floats, Ints, flat_index, lane_numbers, sum_rows
from corral.numerics.phases import Phases
from corral.numerics.state import state_of
from corral.settings import About

RISE = 2
BONUS = 1.5
ALLOWANCE = 1 / 8
TAPER = 8  # the allowance is halved once a learner has had an eighth of an even share
DOUBT = 8  # so many plays can look alike by chance, whatever their variance
BLOCK_SHARE = 1 / 16
TINY = 1e-9  # stands for no plays
LEAST_VARIANCE = 1e-200  # while all rewards are equal, the bonus alone decides


@dataclass(frozen=True, kw_only=True)
class Patient(DelayableMaster):
    """Optimism about each learner's latest rewards, with an allowance for the regret that it may still be paying."""

    kind = "patient"
    version = 2
    assumes_scale = False

    forget: Annotated[
        float | None, About("For rewards that drift: a play fades by 1/e in so many rounds.", at_least=10, at_most=1e12)
    ] = None

    def start(self, setup: MasterSetup) -> "PatientBatch":
        return PatientBatch(self, setup)

    def convert_state(self, state: Any, version: int) -> Any:
        phases, highest = Phases(np.ones_like(state["plays"])), np.full_like(state["origin"], np.inf)  # 1 kept neither
        return state | {"phases": state_of(phases), "highest": highest}


class PatientBatch(MasterBatch):
    """It keeps to a learner for a block of rounds, and takes in the rewards between blocks."""

    estimates = "plays", "means", "squares", "recent", "support", "news"  # each has a row for each learner
    state_fields = (*estimates, "phases", "origin", "highest", "learners", "left", "ties")

    def __init__(self, master: Patient, setup: MasterSetup) -> None:
        self.sizes, self.counts, self.unplayed = setup.sizes, setup.counts, setup.full(np.inf, padding=-np.inf)
        self.forget = setup.option(master, "forget", default=np.inf)
        self.fades, self.horizon = bool(np.isfinite(self.forget).any()), np.minimum(setup.horizon, self.forget)
        self.plays = np.zeros(setup.sizes.shape)  # n
        self.means, self.squares = np.zeros(setup.sizes.shape), np.zeros(setup.sizes.shape)  # mean reward and square
        self.recent = np.zeros(setup.sizes.shape)  # m, the mean in which the s-th play weighs s
        self.support = np.zeros(setup.sizes.shape)  # w: m is as precise as a plain mean of so many plays
        self.news = np.zeros((3, *setup.sizes.shape))  # the count, total and squares of rewards not yet taken in
        self.phases = Phases(setup.sizes)
        self.origin = np.full(setup.lanes, np.nan)  # rewards count from the first, so that a shift costs no digits
        self.highest = np.zeros(setup.lanes)  # H
        self.learners = np.zeros(setup.lanes, np.int64)
        self.left = np.zeros(setup.lanes, np.int64)  # rounds of the block
        self.ties = setup.ties()

    def select(self) -> Ints:
        self.renew(self.left == 0)
        self.left -= 1
        return self.learners

    def update(self, learners: Ints, rewards: Floats) -> None:
        np.copyto(self.origin, rewards, where=np.isnan(self.origin))
        played, rewards = flat_index(learners), rewards - self.origin
        self.news.reshape(3, -1)[:, played] += np.ones(len(rewards)), rewards, rewards * rewards
        self.phases.add(played, rewards)
        self.highest = np.maximum(self.highest, rewards)

    def renew(self, due: Bools) -> None:
        """Begin a new block in the lanes that are `due`."""
        if np.count_nonzero(due):
            self.take_in(due)
            staying = lane_numbers(len(self.sizes))[:, None] == self.learners
            self.learners = best(np.where(due, self.indices(), staying), self.ties)
            self.left = np.where(due, self.block_length(self.learners), self.left)

    def take_in(self, due: Bools) -> None:
        """Move the `news` of these lanes into their estimates."""
        count, total, squares = news = self.news * due
        self.news -= news
        if self.fades:
            fading = np.exp(-sum_rows(count) / self.forget)
            self.plays *= fading
            self.support *= fading
        self.plays += count
        divisor = np.maximum(count, 1)
        share = count / np.maximum(self.plays, 1)  # of the new plays in a plain mean
        self.means += share * (total / divisor - self.means)
        self.squares += share * (squares / divisor - self.squares)
        kept = np.where(self.sizes > 1, np.square(1 - share), 1 - share)  # the older plays' weight in m
        self.recent += (1 - kept) * (total / divisor - self.recent)
        noise = kept * kept / np.maximum(self.support, TINY) + (1 - kept) * (1 - kept) / divisor
        self.support = np.where(count, 1 / noise, self.support)

    def indices(self) -> Floats:
        """What each learner may yet earn a round. Plays in flight count as made. Shape (learners, lanes)."""
        heard, plays = np.maximum(sum_rows(self.plays), 1), np.maximum(self.plays + self.in_flight, TINY)  # t, n
        pooled = sum_rows(self.plays * self.means) / heard
        variances, distances = self.squares - np.square(self.means), np.square(self.means - pooled)
        variance = np.maximum(sum_rows(self.plays * (variances + distances)) / heard, LEAST_VARIANCE)  # V
        noise = np.maximum(variances + DOUBT * distances / plays, variance)  # u
        share = np.maximum(heard, self.horizon) / self.counts  # B
        estimate = np.where(self.plays, self.recent + RISE * np.maximum(self.recent - self.means, 0), pooled)
        bonus = np.sqrt(BONUS * noise * np.log1p(share / plays) / np.maximum(self.support + self.in_flight, TINY))
        unit = np.minimum(np.maximum(self.highest - pooled, 0), np.sqrt(variance))
        for_each_arm = ALLOWANCE * unit * np.sqrt(share) / (1 + TAPER * plays / share)  # A
        allowance = for_each_arm * (self.sizes - 1) / plays
        return np.where(plays < 1, self.unplayed, estimate + self.phases.lead(noise) + bonus + allowance)

    def block_length(self, learners: Ints) -> Ints:
        """For how many rounds each lane would keep to its learner."""
        plays = (self.plays + self.in_flight).ravel()[flat_index(learners)]
        return np.maximum(plays * BLOCK_SHARE, 1).astype(np.int64)
