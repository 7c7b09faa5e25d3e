"""A shard: runs of one batch shape, computed by one Ray task."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from corral import costs
from corral.problems.base import Problem
from pipeline.plan.work import Runs, count_runs

TASK_SECONDS = 0.03
"""What a shard costs beyond its simulation: the task, and writing and checking its file."""


@dataclass(frozen=True)
class Shard:
    parts: Sequence[Runs]
    """Each has its own key; all have the same master and horizon."""
    done: float = 0.0
    """The share of its rounds that a bookmark holds already."""

    @cached_property
    def runs(self) -> int:
        return count_runs(self.parts)

    @cached_property
    def seconds(self) -> float:
        """Predicted, on the reference core."""
        seeds: Counter[Problem] = Counter()
        for part in self.parts:
            seeds[part.problem] += len(part.seeds)
        return TASK_SECONDS + (1 - self.done) * costs.predict(seeds, self.parts[0].master, self.parts[0].horizon)

    def cut(self, pieces: int) -> list["Shard"]:
        """The runs in order, in `pieces` shards whose sizes differ by at most one. There must be as many runs."""
        shards: list[Shard] = []
        parts, done = [], 0
        for part in self.parts:
            seeds = part.seeds
            while len(seeds):
                room = self.runs * (len(shards) + 1) // pieces - done
                taken, seeds = seeds[:room], seeds[room:]
                parts.append(part if len(taken) == len(part.seeds) else replace(part, seeds=taken))
                done += len(taken)
                if len(taken) == room:
                    shards.append(Shard(parts))
                    parts = []
        return shards

    def halves(self) -> list["Shard"]:
        """Two shards that share no key, for finding the cell that raises. There must be two keys."""
        middle = len(self.parts) // 2
        return [Shard(self.parts[:middle]), Shard(self.parts[middle:])]
