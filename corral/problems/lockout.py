"""The instance of Theorem 4.3 (Appendix C.1), on which UCB-C needs its copies."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from corral.learners.scripted import Scripted
from corral.learners.ucb1 import UCB1
from corral.problems.base import Instance, Problem, Slot
from corral.settings import About, SettingError


@dataclass(frozen=True, kw_only=True)
class Lockout(Problem):
    """Theorem 4.3: UCB1 on the best arm and a poor constant one, against a middling constant arm."""

    kind = "lockout"

    mu_1: Annotated[float, About("The mean of UCB1's Bernoulli arm.", above=0, below=1)] = 0.7
    mu_2: Annotated[float, About("The reward of UCB1's constant arm.", above=0, below=1)] = 0.3
    mu_3: Annotated[float, About("The reward of the other learner's constant arm.", above=0, below=1)] = 0.5
    exploration: Annotated[float, About("The 2 in UCB1's bonus.", at_least=1e-9, at_most=1e9)] = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.mu_2 < self.mu_3 < self.mu_1:
            reason = f"must lie between mu_2 = {self.mu_2:g} and mu_1 = {self.mu_1:g}, not {self.mu_3:g}"
            raise SettingError(reason, "mu_3")

    @cached_property
    def _instance(self) -> Instance:
        first = Slot(UCB1(exploration=self.exploration), (self.mu_1, self.mu_2), constant_arms=(1,))
        return Instance.against_best_arm([first, Slot(Scripted(), (self.mu_3,), constant_arms=(0,), name="constant")])

    def instance(self, seed: int, horizon: int) -> Instance:
        return self._instance
