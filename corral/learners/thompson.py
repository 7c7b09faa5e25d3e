"""Thompson sampling (Agrawal and Goyal, 2012 and 2013), with Beta or Gaussian posteriors."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from corral.arrays import NEXT, ONE, Array, Floats, Ints, count_true, flat_index, lane_numbers, leading, sum_rows
from corral.choice import best
from corral.gamma import Gammas, propose, spread_of
from corral.learners.base import CoastingBatch, LeapingBatch, Learner, LearnerBatch, LearnerSetup
from corral.upsets import crossing_chances, winner_at_alarm

# These three decide which draws a run uses, not their distribution.
QUIET = 0.2  # a lane waits for alarms while their chance in a round is below this
REVIEW_EVERY = 64  # the least number of plays after which any other lane looks for a clear leader again
WAIT_SHARE = 1 / 32  # a wait is at most this share of the leader's plays

LONGEST_LEAP = 40


@dataclass(frozen=True, kw_only=True)
class Thompson(Learner):
    """Plays the largest posterior draw: Beta(1, 1) priors, or Gaussian ones for rewards outside [0, 1]."""

    kind = "thompson"
    restartable = True

    def start(self, setup: LearnerSetup) -> LearnerBatch:
        variance = setup.loss_range or setup.noise_variance
        return BetaBatch(setup) if variance is None else GaussianBatch(setup, variance)


class GaussianBatch(LearnerBatch):
    """An arm's posterior has mean total / (n + 1) and variance rho / (n + 1)."""

    def __init__(self, setup: LearnerSetup, variance: float) -> None:
        self.totals = np.zeros((setup.arms, setup.lanes))
        self.counts = np.ones((setup.arms, setup.lanes))
        self.variance = np.full(setup.lanes, variance)
        self.normals = setup.stream(
            "normals", "standard_normal", max(min(setup.block, 1000 // setup.arms), 16), setup.arms
        )
        self.ties = setup.stream("ties")

    def select(self) -> Ints:
        return best(self.totals / self.counts + np.sqrt(self.variance / self.counts) * self.normals.next().T, self.ties)

    def update(self, arms: Ints, rewards: Floats) -> None:
        played = flat_index(arms)
        np.add.at(self.totals.ravel(), played, rewards)
        np.add.at(self.counts.ravel(), played, ONE)

    def restart(self, loss_range: Floats) -> None:
        self.totals[...], self.counts[...], self.variance = 0, 1, loss_range


class BetaBatch(CoastingBatch, LeapingBatch):
    """A lane draws every arm in every round until it has a clear leader; then it is quiet, as `upsets` describes."""

    def __init__(self, setup: LearnerSetup) -> None:
        self.binary = setup.binary
        self.shapes = np.ones((2, setup.arms, setup.lanes))  # 1 + successes, 1 + failures
        self.spreads = spread_of(self.shapes)
        block = max(min(setup.block // 2, 256, 2000 // setup.arms), 2 * LONGEST_LEAP)
        self.gammas = Gammas(setup.sources, 2 * setup.arms, block)
        self.review = np.full(setup.lanes, REVIEW_EVERY)  # plays until `_plan`; a quiet lane draws in the last of them
        self.quiet = np.zeros(setup.lanes, bool)
        self.alarmed = np.zeros(setup.lanes, bool)  # its wait ends in an alarm, not because the chances expire
        self.favourite = np.zeros(setup.lanes, np.int64)
        self.level = np.zeros(setup.lanes)
        self.chances = np.zeros((setup.arms, setup.lanes))

    def select(self) -> Ints:
        if not np.count_nonzero(self.quiet):
            draws = self._gammas(self.shapes, self.spreads, None)
            return (draws[0] / draws[1]).argmax(0)  # type: ignore[no-any-return]
        arms = self.favourite.copy()
        if len(lanes := (~self.quiet | (self.review == 1)).nonzero()[0]):
            shapes = self.shapes.take(lanes, -1)
            draws = self._gammas(shapes, self.spreads.take(lanes, -1), lanes)
            arms[lanes] = (draws[0] / draws[1]).argmax(0)
            if len(rung := self.alarmed[lanes].nonzero()[0]):
                lanes = lanes[rung]
                exponentials = np.array([self.gammas.exponentials.next(lanes) for _ in range(3)])
                plan = self.favourite[lanes], self.level[lanes], self.chances.take(lanes, -1)
                arms[lanes] = winner_at_alarm(shapes.take(rung, -1), draws.take(rung, -1), *plan, exponentials)
        return arms

    def update(self, arms: Ints, rewards: Floats) -> None:
        if not self.binary and len(lanes := np.flatnonzero((rewards > 0) & (rewards < 1))):
            rewards = rewards.copy()
            rewards[lanes] = np.exp(-self.gammas.exponentials.next(lanes)) < rewards[lanes]
        self._count(flat_index(arms + (rewards < ONE) * self.shapes.shape[1]), ONE)
        self.review = self.review - NEXT
        if np.count_nonzero(self.review) < len(arms):
            self._plan((self.review == 0).nonzero()[0])

    def _gammas(self, shapes: Floats, spreads: Floats, lanes: Ints | None) -> Floats:
        rows = (-1, shapes.shape[-1])
        return self.gammas.draw(shapes.reshape(rows), spreads.reshape(rows), lanes).reshape(shapes.shape)

    def _count(self, entries: Ints, amounts: Array) -> None:
        shapes = self.shapes.ravel()
        shapes[entries] = grown = shapes[entries] + amounts
        self.spreads.ravel()[entries] = spread_of(grown)

    def _plan(self, lanes: Ints) -> None:
        shapes = self.shapes.take(lanes, -1)
        counts = shapes[0] + shapes[1]
        leader, longest = counts.argmax(0), np.ceil(counts.max(0) * WAIT_SHARE)
        self.level[lanes], chances = crossing_chances(shapes, leader, longest)
        self.chances[:, lanes], self.favourite[lanes] = chances, leader
        alarm = sum_rows(chances)
        wait = np.floor(self.gammas.exponentials.next(lanes) / -np.log1p(-np.minimum(alarm + 1e-200, QUIET)))
        self.quiet[lanes] = quiet = alarm < QUIET
        self.alarmed[lanes] = quiet & (wait < longest)
        self.review[lanes] = np.where(
            quiet, np.minimum(wait, longest) + 1, np.ceil(2 * longest / REVIEW_EVERY) * REVIEW_EVERY
        )

    def stretch(self) -> Floats:
        longest = (self.shapes[0] + self.shapes[1]).max(0) * WAIT_SHARE
        return (self.quiet & self.binary) / (sum_rows(self.chances) + 1 / longest)  # type: ignore[no-any-return]

    def leader(self) -> Ints:
        return self.favourite

    def coast(self, leader: Ints, rewards: Array, limit: Ints) -> Ints:
        plays = rewards.shape[1]
        lengths: Ints = np.minimum(np.minimum(limit, plays), self.review - 1) * self.quiet
        wins = count_true(rewards & leading(lengths, plays))
        self._count(flat_index(leader), wins)
        self._count(flat_index(leader + self.shapes.shape[1]), lengths - wins)
        self.review = self.review - lengths
        return lengths

    def reach(self) -> Floats:
        # A guess fails when the posteriors have moved, or when a small shape's proposal needs a closer look.
        moved = 0.4 * np.sqrt((self.shapes[0] + self.shapes[1]).max(0))
        able = ~self.quiet & self.binary & ((1 / self.shapes).sum((0, 1)) < 0.5)
        return np.minimum(moved, LONGEST_LEAP) * able  # type: ignore[no-any-return]

    def leap(self, rewards_of: Callable[[Ints], Array], plays: int, limit: Ints) -> tuple[Ints, Array, Ints]:
        """Guess from the present posteriors, then draw from the posteriors that the guess leads to, and compare."""
        _, arms, lanes = self.shapes.shape
        normals = self.gammas.normals.peek(plays).transpose(1, 2, 0).copy()  # (plays, 2 * arms, lanes)
        shifts = normals * (3 * self.spreads).reshape(-1, lanes)
        log_odds = np.subtract(shifts[:, :arms], shifts[:, arms:])
        log_odds += np.log(self.shapes[0] / self.shapes[1])
        guess = log_odds.argmax(1)
        rewards = rewards_of(guess)

        path = np.zeros((plays + 1, 2 * arms, lanes))  # the shapes before each play
        path[0] = self.shapes.reshape(-1, lanes)
        rounds = np.arange(plays)[:, None]
        path[1:].ravel()[((2 * rounds + ~rewards) * arms + guess) * lanes + lane_numbers(lanes)] = 1
        for before, after in pairwise(path):
            after += before
        draws, stops = propose(path[:-1], spread_of(path[:-1]), normals, self.gammas.exponentials.peek(plays).T)
        odds = np.divide(draws[:, :arms], draws[:, arms:], log_odds)
        stops |= odds.take((rounds * arms + guess) * lanes + lane_numbers(lanes)) < odds.max(1)

        agreed = np.where(stops.any(0), stops.argmax(0), plays)
        lengths: Ints = np.minimum(np.minimum(agreed, limit), self.review - 1) * ~self.quiet
        self.shapes = path[lengths, :, lane_numbers(lanes)].T.copy().reshape(self.shapes.shape)
        self.spreads = spread_of(self.shapes)
        self.review = self.review - lengths
        self.gammas.normals.skip(lengths)
        self.gammas.exponentials.skip(lengths)
        return guess, rewards, lengths
