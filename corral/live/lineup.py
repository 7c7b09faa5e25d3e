"""The settings of a live run."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from corral.learners.base import Learner
from corral.masters.base import Master
from corral.masters.best_alone import BestAlone
from corral.problems.arms import Arms, Member
from corral.problems.rewards import Bernoulli, Rewards
from corral.settings import About, SettingError, Settings
from corral.simulation import check

MOST_ARMS = 100_000


@dataclass(frozen=True, kw_only=True)
class Entrant(Settings):
    """A learner with its number of arms."""

    learner: Annotated[Learner, About("The learner.", inline=True)]
    arms: Annotated[int | None, About("How many arms it has.", at_least=1, at_most=MOST_ARMS)] = None


@dataclass(frozen=True, kw_only=True)
class Lineup(Settings):
    """The arguments of `Live`, checked."""

    master: Annotated[Master, About("What picks the learners.")]
    learners: Annotated[tuple[Entrant, ...], About("Each learner's kind and options, with its number of `arms`.")]
    horizon: Annotated[int, About("The number of rounds that the master is tuned for.", at_least=1, at_most=1e9)]
    arms: Annotated[int | None, About("The arms of every learner that gives none.", at_least=1, at_most=MOST_ARMS)]
    rewards: Annotated[Rewards, About("What the learners assume of the rewards.")] = Bernoulli()  # noqa: RUF009
    seed: Annotated[int, About("It fixes every random choice.", at_least=0)]

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.master, BestAlone):
            raise SettingError("best_alone must know the true means, so it runs only in simulations", "master")
        for position, entrant in enumerate(self.learners):
            if entrant.learner.contextual:
                reason = f"{entrant.learner.kind} needs contexts, and live use offers plain arms only"
                raise SettingError(reason, "learners", position)
            if not (entrant.arms or self.arms):
                raise SettingError("has no arms: give it `arms`, or give `arms` for all", "learners", position)
        check(self.problem, self.master, self.horizon)

    @cached_property
    def problem(self) -> Arms:
        """The same learners as a problem. Nobody knows the means and no algorithm reads them, so they are all 0."""
        members = tuple(
            Member(learner=entrant.learner, means=(0.0,) * (entrant.arms or self.arms or 0))
            for entrant in self.learners
        )
        return Arms(learners=members, rewards=self.rewards)
