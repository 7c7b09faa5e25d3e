"""Many plays of Thompson sampling at once: guess them from the present posteriors, follow the posteriors along that
guess, and keep the plays that surely win. A *turn* is a play's place in the leap."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from corral.numerics.argmax import first_largest
from corral.numerics.arrays import ONE, Array, Bools, Floats, Ints, lane_numbers, sum_down, sum_rows
from corral.numerics.beta.sampler import RISK, Posteriors, log_ratios, score_of, squeeze

LONGEST_LEAP = 64  # less than any block of the posteriors' streams
SPARE_LEAP, SPARE_VALUES = 48, 2500  # with spare draws: the least plays, and the most arms in all lanes
ROUNDING = 2e-6  # safely more than single precision loses of a score, and double precision of a log ratio
FEW_DOUBTS = 0.2  # for each lane; it is cheaper to stop at so few doubtful proposals than to look at them


def reach_of(posteriors: Posteriors, drawing: Bools | slice = slice(None)) -> Floats:
    """Roughly how far each lane can leap. It stops when the posteriors have moved, or at a rejected proposal.

    A leap with spare draws passes rejections, and costs more. It pays only if all `drawing` lanes take it, and are few.
    """
    moved: Floats = np.minimum(np.sqrt(RISK / posteriors.risks.min(0)), LONGEST_LEAP)
    if posteriors.spare is None:
        return np.minimum(moved, 1 / (2 * posteriors.risks.sum(0)))  # type: ignore[no-any-return]
    usual = np.median(moved[drawing]) if 0 < posteriors.risks[:, drawing].size <= SPARE_VALUES else 0
    return np.full(len(moved), usual * (usual >= SPARE_LEAP))


def leap(
    posteriors: Posteriors, rewards_of: Callable[[Ints], Array], plays: int, limit: Ints
) -> tuple[Ints, Array, Ints]:
    """The guessed arms (plays, lanes), their rewards, and how many of them each lane made, at most `limit`.

    `rewards_of` takes the guess as indices into a flattened (arms, lanes), and gives rewards in [0, 1].
    """
    arms, lanes = posteriors.centres.shape
    drawn, allowances = posteriors.normals.peek(plays), posteriors.exponentials.peek(plays)
    normals = drawn.transpose(1, 2, 0).astype(np.float32, "C")  # (plays, arms, lanes)
    scores = normals * posteriors.spreads.astype(np.float32)
    scores += posteriors.centres.astype(np.float32)
    guess = first_largest(scores)
    doubtful = squeeze((1.001 * posteriors.risks).astype(np.float32), normals) >= allowances.T  # risks only fall
    lane, turn = doubtful.T.nonzero()
    spare = None
    if looking := len(lane) > FEW_DOUBTS * lanes:
        own = drawn[lane, turn].T
        proposals = posteriors.centres.take(lane, 1) + posteriors.spreads.take(lane, 1) * own
        margins = sum_rows(log_ratios(posteriors.shapes.take(lane, -1), proposals, own)) + allowances[lane, turn]
        if posteriors.spare is not None and np.count_nonzero(rejected := margins <= 0):
            spare = _SpareDraws(posteriors, lane[rejected], turn[rejected])
            guess[spare.turn, spare.lane] = spare.guess
    chosen = guess * lanes + lane_numbers(lanes)
    rewards = rewards_of(chosen)
    successes = rewards.astype(float, "C")
    pulls = np.bincount(chosen.ravel(), minlength=arms * lanes).reshape(arms, lanes)
    stops = _may_lose(posteriors, scores, chosen, successes, pulls, max(normals.max(), -normals.min()))
    if looking:
        # A played arm's log ratio moves with its posterior, but stays between its squeeze and 0.
        blur = squeeze((posteriors.risks * (pulls > 0)).take(lane, 1), own) + ROUNDING
        doubtful[turn, lane] = (margins if spare is None else np.abs(margins)) <= blur
    if spare:
        stops[spare.turn, spare.lane] = False
    stops |= doubtful
    lengths: Ints = np.minimum(np.where(stops.any(0), stops.argmax(0), plays), limit)
    if spare:
        spare.confirm(lengths, chosen, successes)

    made = (lane_numbers(plays)[:, None] < lengths).ravel()
    entries, successes = chosen.ravel()[made], successes.ravel()[made]
    np.add.at(posteriors.shapes[0].ravel(), entries, successes)  # in the plain step's order
    np.add.at(posteriors.shapes[1].ravel(), entries, ONE - successes)
    posteriors.refit()
    posteriors.normals.skip(lengths)
    posteriors.exponentials.skip(lengths)
    return guess, rewards, lengths


def _may_lose(
    posteriors: Posteriors, scores: Array, chosen: Ints, successes: Floats, pulls: Ints, largest_normal: float
) -> Array:
    """Where the `chosen` arm might not have the largest score, once the posteriors have followed the plays before.

    To first order a play moves its arm's centre by gain * (reward - mean). After n plays the gain has fallen by a share
    of at most n (1 / A + 1 / B), and the spread by a sixth of that, which bounds what is left out.
    """
    wins, losses = posteriors.shapes - 1 / 3
    slopes = np.square(np.square(posteriors.spreads))
    gains = slopes * (wins + losses)
    doubts = posteriors.risks / RISK * (pulls * gains + posteriors.spreads * (largest_normal / 6))  # for each play
    moves = np.zeros((len(chosen) + 1, *pulls.shape), np.float32)
    played = chosen + lane_numbers(len(chosen))[:, None] * pulls.size
    moves[1:].ravel()[played] = successes * gains.take(chosen) + (doubts - slopes * wins).take(chosen)
    scores += sum_down(moves[:-1])  # now each is at least the true score
    least = scores.take(played) - (2 * ((pulls - 1) * doubts + ROUNDING)).take(chosen)
    scores.ravel()[played] = -np.inf
    return scores.max(1) >= least  # type: ignore[no-any-return]


class _SpareDraws:
    """The second tries at rejected proposals, which stand in order of lane and turn.

    How much of its generator NumPy's sampler uses depends on the exact shapes. So it draws once for the `guess`, and
    then again from the same state.
    """

    def __init__(self, posteriors: Posteriors, lane: Ints, turn: Ints) -> None:
        assert posteriors.spare is not None
        self.shapes, self.lane, self.turn = posteriors.shapes, lane, turn
        self.generators = {own: posteriors.spare.generator(own) for own in set(lane.tolist())}
        self.states = {own: generator.bit_generator.state for own, generator in self.generators.items()}
        self.guess = self._winners(lane, self.shapes.transpose(2, 0, 1).take(lane, 0))
        self._rewind(list(self.states))

    def confirm(self, lengths: Ints, chosen: Ints, successes: Floats) -> None:
        """Cut `lengths` back to each lane's first wrong guess, and leave the generators after the draws that stay."""
        steps = np.zeros((len(chosen) + 1, 2, self.shapes[0].size))
        steps[0], after = self.shapes.reshape(2, -1), lane_numbers(len(chosen))[:, None] + 1
        steps[after, 0, chosen], steps[after, 1, chosen] = successes, ONE - successes
        shapes = sum_down(steps).reshape(-1, *self.shapes.shape)
        kept = self.turn < lengths[self.lane]
        lane, turn = self.lane[kept], self.turn[kept]
        wrong = self._winners(lane, shapes[turn, :, :, lane]) != self.guess[kept]
        if np.count_nonzero(wrong):
            np.minimum.at(lengths, lane[wrong], turn[wrong])
            self._rewind(lane[wrong].tolist())
            again = np.isin(lane, lane[wrong]) & (turn < lengths[lane])
            self._winners(lane[again], shapes[turn[again], :, :, lane[again]])

    def _winners(self, lane: Ints, shapes: Floats) -> Ints:
        """`shapes` is (draws, 2, arms)."""
        edges = np.flatnonzero(np.diff(lane, prepend=-1, append=-1)).tolist()
        for first, end in pairwise(edges):
            shapes[first:end] = self.generators[lane.item(first)].standard_gamma(shapes[first:end])
        return score_of(np.log(shapes[:, 0] / shapes[:, 1])).argmax(1)  # type: ignore[no-any-return]

    def _rewind(self, lanes: list[int]) -> None:
        for lane in lanes:
            self.generators[lane].bit_generator.state = self.states[lane]
