"""The face of live use."""

import math
import numbers
import secrets
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np

from corral.building import Described, build
from corral.live import saving
from corral.live.errors import LiveError
from corral.live.game import Game
from corral.live.lineup import Lineup

LARGEST_REWARD = 1e9  # of unbounded rewards; far larger ones would overflow the algorithms' sums


class Decision(NamedTuple):
    """What to play: a learner, and one of its own arms. Both count from 0."""

    learner: int
    arm: int


class Live:
    """A master over learners that decides one round at a time: `ask`, play, then `tell` the reward.

    `master` and each of `learners` are written as in a sweep file, with the number of `arms` in place of `means`.
    The master is tuned for `horizon` rounds, and goes on after them. Rewards lie between 0 and 1, unless `rewards`
    is `{"kind": "gaussian", "sd": ...}`. Without a `seed`, a random one is taken. A mistake raises `SettingError`.
    """

    def __init__(
        self,
        master: Described,
        learners: Sequence[Described],
        *,
        horizon: float,
        arms: int | None = None,
        rewards: Described = "bernoulli",
        seed: int | None = None,
    ) -> None:
        settings = {"master": master, "learners": learners, "horizon": horizon, "arms": arms, "rewards": rewards}
        self._lineup = build(Lineup, {**settings, "seed": secrets.randbits(53) if seed is None else seed})
        self._game = Game(self._lineup)

    @property
    def rounds(self) -> int:
        """How many rewards it has taken."""
        return self._game.state.rounds

    @property
    def pending(self) -> Decision | None:
        """The decision that awaits its reward, if any."""
        chosen = self._game.state.chosen
        return None if chosen is None else Decision(*self._game.decision(chosen))

    def ask(self) -> Decision:
        """The next decision. Raises `LiveError` while the last one awaits its reward."""
        if self._game.state.chosen is not None:
            raise LiveError(f"{self.pending} still awaits its reward: call tell(reward) before asking again")
        return Decision(*self._game.decision(self._game.select()))

    def tell(self, reward: float) -> None:
        """Give the reward of the pending decision. A bad or unasked one raises `LiveError` and changes nothing."""
        if (chosen := self._game.state.chosen) is None:
            raise LiveError("no decision awaits a reward: call ask() first, and tell(reward) once for each ask()")
        self._game.update(chosen, _checked(reward, bounded=self._lineup.rewards.variance is None))

    def save(self) -> str:
        """The whole run as JSON text, at any moment. Raises `StateError` if a class of your own cannot be saved."""
        return saving.save(self._lineup, self._game)

    @classmethod
    def restore(cls, text: str | bytes, *, classes: Iterable[type] = ()) -> Self:
        """The run that `save` wrote, which goes on exactly as the original would.

        `classes` are the learners and masters of your own that it uses. Raises `StateError` if the text is damaged,
        or comes from a format or an algorithm that this release does not have.
        """
        live = cls.__new__(cls)
        live._lineup, live._game = saving.restore(text, classes)
        return live


def _checked(reward: object, *, bounded: bool) -> float:
    if not isinstance(reward, float | int | numbers.Real | np.bool_):
        raise LiveError(f"a reward must be a number, not {reward!r:.60}")
    try:
        value = float(reward)
    except OverflowError:
        value = math.inf
    if not math.isfinite(value):
        raise LiveError(f"a reward must be finite, not {value}")
    if bounded and not 0 <= value <= 1:
        raise LiveError(f"a reward must lie between 0 and 1, not {value}: rescale it, or start with gaussian `rewards`")
    if abs(value) > LARGEST_REWARD:
        raise LiveError(f"a reward must lie between {-LARGEST_REWARD:g} and {LARGEST_REWARD:g}, not {value}")
    return value
