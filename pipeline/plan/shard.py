"""A shard: runs of one batch shape, computed by one Ray task."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.plan import prices
from pipeline.plan.work import Runs, count_runs

TASK_SECONDS = 0.03
"""What a shard costs beyond its simulation: the task, and writing and checking its file."""


@dataclass(frozen=True)
class Shard:
    parts: Sequence[Runs]
    """Each has its own key; all have the same horizon."""
    done: float = 0.0
    """The share of its rounds that a bookmark holds already."""
    known_seconds: float | None = None
    """Where the planner has priced it."""
    cached: frozenset[Hashable] | None = None
    """The tapes that it should find in the cache. None: it does without the cache."""

    @cached_property
    def runs(self) -> int:
        return count_runs(self.parts)

    @cached_property
    def seconds(self) -> float:
        """Predicted, on the reference core."""
        if self.known_seconds is not None:
            return self.known_seconds
        distinct = len(np.unique(np.concatenate([part.seeds for part in self.parts])))
        return price(self.parts, [len(part.seeds) for part in self.parts], distinct, self.done, self.cached or ())

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(part.label for part in self.parts))

    def halves(self) -> list["Shard"]:
        """Two shards that share no key, for finding the cell that raises. There must be two keys."""
        middle = len(self.parts) // 2
        return [Shard(self.parts[:middle]), Shard(self.parts[middle:])]


def price(
    parts: Sequence[Runs],
    seeds: Sequence[int],
    distinct_seeds: int,
    done: float = 0.0,
    cached: Collection[Hashable] = (),
) -> float:
    """Seconds on the reference core for so many `seeds` of each of the `parts`."""
    runs = [(part.problem, part.master, count) for part, count in zip(parts, seeds, strict=True) if count]
    return TASK_SECONDS + (1 - done) * prices.predict(runs, parts[0].horizon, distinct_seeds, cached)
