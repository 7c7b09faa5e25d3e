"""Playing tapes at one step for each loss rather than for each round, with exactly the plain step's result.

A round without a loss teaches these masters nothing, and their weights move slowly. So a lane guesses its next choices
from its present weights, reads their rewards off the tapes, and works out its weights at the rounds with a loss alone.
It keeps the rounds in which those weights confirm the guess. Lanes keep different numbers of rounds, and meet again at
the end of a span.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from corral.arrays import ONE, Bools, Floats, Ints, lane_numbers, leading, windows
from corral.masters.base import DrawingBatch
from corral.tapes import Tapes

WINDOW = 56  # rounds guessed at once
MOST_DRAWS = 5_000_000  # for all lanes in a span
SLOW = 0.012  # guessing pays while a loss moves no weight by more than this
BITS = 6  # a lane's plays of every learner in a window are counted in one integer, so many bits for each
FIELD, MOST_LEARNERS = (1 << BITS) - 1, 63 // BITS
ROUNDING = 1e-7  # safely more than the solvers' error


class Stops(NamedTuple):
    """The rounds at which the weights are needed: those with a loss, then the window's last. Shape (stops, lanes)."""

    rounds: Ints
    """Counted from 0 in the window."""
    chosen: Ints
    """The guessed learner, as an index into a flattened (learners, lanes)."""


class Trial(NamedTuple):
    """A master's course along a guess, with a loss of 1 at each stop."""

    weights: Floats
    """At each stop, before its loss. Shape (stops, learners, lanes)."""
    drift: Floats
    """The most that a round without a loss moves a sum of weights. Shape (lanes,)."""
    floors: Floats
    """A weight at or below these needs the plain step. Shape (learners, lanes)."""
    swing: Floats
    """The most that a round without a loss moves such a weight, as a share of itself. Shape (lanes,)."""
    commit: Callable[[Ints, Ints], None]
    """Given each lane's number of losses and of rounds, makes that part of the course the master's state."""


class SkippingBatch(DrawingBatch):
    @abstractmethod
    def claim_span(self, rounds: int) -> int:
        """How many of the next `rounds` the lanes may play at their own pace. They count as played from now on."""

    @abstractmethod
    def update_some(self, estimates: Floats, playing: Bools) -> None:
        """The plain update inside a span. Lanes that are not `playing` have estimates of 0, and stay as they are."""

    @abstractmethod
    def trial(self, stops: Stops) -> Trial: ...

    def play_tapes(self, tapes: Tapes, rounds: int) -> None:
        suitable = tapes.binary and tapes.shortest_block > WINDOW and len(self.probabilities) <= MOST_LEARNERS
        while rounds:
            if suitable and (span := self.claim_span(min(rounds, MOST_DRAWS // len(self.chosen) + 1))):
                self._play_span(tapes, span)
            else:
                super().play_tapes(tapes, span := min(rounds, WINDOW))
            rounds -= span

    def estimates_at(self, weights: Floats, chosen: Ints) -> Floats:
        """The estimate of a loss of 1, as `loss_estimates` would give it under these `weights`."""
        return ONE / (weights.ravel()[chosen] * self.kept + self.spread)  # type: ignore[no-any-return]

    def _play_span(self, tapes: Tapes, span: int) -> None:
        dice = self.dice.roll_many(span, padding=WINDOW + 1)
        rows = windows(dice.ravel(), WINDOW + 1)
        at = lane_numbers(len(dice)) * dice.shape[1]
        ends = at + span
        while (playing := at < ends).any():
            uniforms = rows[at]
            tapes.reserve(WINDOW + 1)
            self.choose(uniforms[:, 0])  # a plain round, which deals with whatever ended the last guess
            self.update_some(self.loss_estimates(tapes.peek(self.chosen, 0)) * playing, playing)
            tapes.advance(self.chosen, playing)
            at = at + playing
            at += self._leap(tapes, uniforms[:, 1:], np.minimum(ends - at, WINDOW - 1))

    def _leap(self, tapes: Tapes, uniforms: Floats, limit: Ints) -> Ints:
        """Play up to `limit` rounds with these `uniforms` (lanes, window), and return how many."""
        if not limit.any():
            return limit
        learners, lanes = self.probabilities.shape
        firsts = lane_numbers(lanes) * WINDOW
        edges = np.add.accumulate(np.vstack([np.zeros(lanes), self.probabilities]))
        guess = np.zeros(uniforms.shape, np.uint8)
        for edge in edges[1:-1]:
            guess += (uniforms >= edge[:, None]).view(np.uint8)
        chosen, shifts = guess.astype(np.int64), (guess * BITS).astype(np.int64)
        chosen *= lanes
        chosen += lane_numbers(lanes)[:, None]
        counts = np.zeros(uniforms.shape, np.int64)  # each learner's plays before a round
        np.add.accumulate(1 << shifts[:, :-1], 1, None, counts[:, 1:])
        stopping = ~tapes.peek(chosen, np.right_shift(counts, shifts, shifts) & FIELD) & leading(limit, WINDOW)
        stopping.ravel()[firsts + limit] = True

        # Lanes with many losses leave some for the next window, rather than keep all others waiting.
        places = stopping.ravel().nonzero()[0]
        begins = places.searchsorted(firsts)
        numbers = np.append(begins[1:], len(places)) - begins
        count = np.sort(numbers)[lanes - 1 - np.count_nonzero(limit) // 4]
        at_stops = places[begins + np.minimum(lane_numbers(count + 1)[:, None], numbers - 1)]
        stops = Stops(at_stops - firsts, chosen.take(at_stops))
        trial = self.trial(stops)
        lowest, highest = trial.weights.min(0), trial.weights.max(0)
        rounds = _before_floors(trial, stops, lowest)

        # Only a draw near an edge can have been guessed wrongly. Those are checked at the next stop's weights.
        reach = (highest - lowest).sum(0) / 2 + (WINDOW + 1) * trial.drift + 2 * ROUNDING
        near = (uniforms < (edges + reach).take(chosen)) | (uniforms >= (edges[1:] - reach).take(chosen))
        place = (near & leading(rounds, WINDOW)).ravel().nonzero()[0]
        lane, later = place // WINDOW, places.searchsorted(place)
        probabilities = trial.weights[later - begins[lane], :, lane] * self.kept + self.spread
        gaps = uniforms[lane, place % WINDOW, None] - np.add.accumulate(probabilities[:, :-1], 1)
        margins = (places[later] - place) * trial.drift[lane] + ROUNDING
        wrong = ((gaps >= 0).sum(1) != guess.take(place)) | (np.abs(gaps) <= margins[:, None]).any(1)
        np.minimum.at(rounds, lane[wrong], place[wrong] % WINDOW)

        trial.commit(places.searchsorted(firsts + rounds) - begins, rounds)
        plays = counts.take(firsts + rounds) >> BITS * lane_numbers(learners)[:, None] & FIELD
        tapes.advance(slice(None), plays.ravel())
        return rounds


def _before_floors(trial: Trial, stops: Stops, lowest: Floats) -> Ints:
    """The round of each lane's last stop up to which every weight has stayed clear of its floor."""
    rounds: Ints = stops.rounds[-1].copy()
    lanes = np.flatnonzero((lowest <= trial.floors * (1 + WINDOW * trial.swing + ROUNDING)).any(0))
    if len(lanes):
        own = stops.rounds[:, lanes]
        previous = np.vstack([0 * lanes, own[:-1]])
        clearance = 1 + (own - previous) * trial.swing[lanes] + ROUNDING
        fallen = (trial.weights[..., lanes] <= trial.floors[:, lanes] * clearance[:, None]).any(1)
        rounds[lanes] = np.where(fallen, previous, own[-1]).min(0)
    return rounds


def of_each_lane(history: Floats, steps: Ints) -> Floats:
    """From `history` (steps, rows, lanes), each lane's rows at its own step. Shape (rows, lanes)."""
    return history[steps, :, lane_numbers(len(steps))].T
