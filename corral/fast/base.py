"""The switch for the accelerations, and what a tape cache and an accelerator of a learner are."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, TypeVar

from corral.learners.base import LearnerBatch
from corral.numerics.arrays import Array, Floats, Ints

Acceleration = Literal["tapes", "sharing", "cache", "coasting", "leaping", "skipping", "blocks"]
"""All the others work on tapes."""

Batch = TypeVar("Batch", bound=LearnerBatch)


class Segment(NamedTuple):
    """Some plays of a tape, and the learner's state after them."""

    tape: bytes
    """A digest of all that decides its plays."""
    start: int
    end: int
    plays: bytes
    state: bytes


class TapeCache:
    """Where batches leave their tapes for later ones. This one keeps nothing."""

    def find(self, tape: bytes, play: int) -> Segment | None:
        """A segment that holds this play, counted from 0."""
        return None

    def add(self, segments: Iterable[Segment]) -> None:
        pass


@dataclass(frozen=True)
class Accelerations:
    """Which accelerations a simulation uses, and their memory. No result depends on it."""

    off: Collection[Acceleration] = ()
    tape_block: int | None = None
    """How many plays of a tape are made at once; by default what suits the batch."""
    shared_bytes: int = 130_000_000
    """For the plays that several players read."""
    cache: TapeCache | None = None


class LearnerAccelerator(Generic[Batch]):
    """Makes many plays of a learner in one step, and leaves it exactly as plain steps would. It lasts for that step.

    It *coasts* over a stretch of plays of one arm, or *leaps*: it guesses its next plays, and keeps the right ones.
    """

    def __init__(self, learner: Batch) -> None:
        self.learner = learner

    def stretch(self) -> Floats | float:
        """Roughly how many plays each lane can coast now. It steers the work and changes no result."""
        return 0

    def leader(self) -> Ints:
        """The arm that `coast` would play in each lane."""
        raise NotImplementedError

    def coast(self, leader: Ints, rewards: Array, limit: Ints) -> Ints:
        """Play `leader` for as long as `select` surely would, at most `limit` times, and return how often.

        `rewards` (lanes, plays) is what the leader's next plays would bring.
        """
        raise NotImplementedError

    def reach(self) -> Floats | float:
        """The same as `stretch`, for a leap."""
        return 0

    def leap(self, rewards_of: Callable[[Ints], Array], plays: int, limit: Ints) -> tuple[Array, Array, Ints]:
        """The guessed arms (lanes, plays), their rewards, and how many of them each lane made, at most `limit`.

        Rewards are 0 or 1. `rewards_of` takes the guess as indices into a flattened (arms, lanes).
        """
        raise NotImplementedError
