"""A round of the general loop for one run, cut in two where the reward comes in."""

from bisect import bisect_right
from dataclasses import dataclass, field, replace

import numpy as np

from corral.arrays import Array, Ints
from corral.learners.base import LearnerBatch
from corral.live.lineup import Lineup
from corral.loop import restart, weighted_reward
from corral.masters.base import MasterBatch, MasterSetup, TheoryMaster
from corral.seats import Group, gather, seats_of
from corral.streams import Source

BLOCK = 16  # few draws are made ahead, since they are part of a saved state


@dataclass
class State:
    """All that changes in a live run. Each batch has one lane."""

    master: MasterBatch
    players: list[LearnerBatch]
    rounds: int = 0
    chosen: Ints | None = None
    """The master's choice, while its reward is awaited."""
    proposals: dict[int, Array] = field(default_factory=dict)
    """The arm of each player that acts in this round."""


class Game:
    """A master and its players. Each player has a batch to itself, so none is taken out and put back in a round."""

    def __init__(self, lineup: Lineup) -> None:
        master, horizon = lineup.master, lineup.horizon
        instance = lineup.problem.instance(lineup.seed, horizon)
        self.seats, self.copies = master.seats(instance), master.copy_count(horizon)
        self.first_arms = [seat.first_arm for seat in seats_of(instance)]
        self.weighted = isinstance(master, TheoryMaster) and master.feedback == "importance_weighted"
        self.restarts = isinstance(master, TheoryMaster) and master.restarts
        groups = gather([self.seats], [lineup.seed], self.copies, horizon, master.first_range(len(self.seats)), BLOCK)
        singles = [_single(group, lane) for group in groups for lane in range(len(group.players))]
        self.groups = sorted(singles, key=lambda group: group.players.item())
        sizes = np.array([[seat.slot.size] for seat in self.seats], float)
        batch = master.start(MasterSetup(sizes, [Source(lineup.seed, (0,))], horizon))
        self.state = State(batch, [group.learner for group in self.groups])

    def resume(self, state: State) -> None:
        self.state = state
        for group, learner in zip(self.groups, state.players, strict=True):
            group.learner = learner

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")  # the solvers check their results
    def select(self) -> Ints:
        state = self.state
        chosen = state.master.select()
        acting = range(len(state.players)) if self._all_act() else (self._player(chosen),)
        state.proposals = {player: state.players[player].select() for player in acting}
        state.chosen = chosen
        return chosen

    def decision(self, chosen: Ints) -> tuple[int, int]:
        """The learner and arm as the caller numbers them: a pooled seat holds the arms of all learners."""
        arm = self.seats[chosen.item()].first_arm + self.state.proposals[self._player(chosen)].item()
        learner = bisect_right(self.first_arms, arm) - 1
        return learner, arm - self.first_arms[learner]

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def update(self, chosen: Ints, reward: float) -> None:
        state, played = self.state, self._player(chosen)
        told = rewards = np.array([reward])
        if self.weighted and (probability := state.master.chosen_probability) is not None:
            told = weighted_reward(rewards, probability)
        for player, arm in state.proposals.items():
            state.players[player].update(arm, told if player == played else np.ones(1))
        state.master.update(chosen, rewards)
        if self.restarts and state.master.new_ranges is not None:
            restart(self.groups, state.master.new_ranges)
        state.rounds, state.chosen, state.proposals = state.rounds + 1, None, {}

    def _all_act(self) -> bool:
        return self.weighted and self.state.master.chosen_probability is not None

    def _player(self, chosen: Ints) -> int:
        return int(chosen.item() * self.copies + self.state.master.copy)


def _single(group: Group, lane: int) -> Group:
    """One player of a group, started by itself. A real reward can lie between 0 and 1, so none is binary."""
    own = slice(lane, lane + 1)
    setup = replace(group.setup, learners=group.setup.learners[own], sources=group.setup.sources[own], binary=False)
    return replace(group, players=group.players[own], setup=setup, learner=setup.learners[0].start(setup))
