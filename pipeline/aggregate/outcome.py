"""All the stored runs of one master on one cell, folded into what the tables and figures need."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from corral.arrays import Array, Floats, Ints
from corral.results import Results
from pipeline import intervals
from pipeline.intervals import Estimate


@dataclass(frozen=True, slots=True)
class Outcome:
    """Each run's final values, and curves averaged over the runs."""

    seeds: Ints
    """In increasing order; at least one. Shape (runs,), as for the next four."""
    regret: Floats
    realised_regret: Floats
    best_share: Floats
    early_regret: Floats
    """Regret after a tenth of the horizon."""
    t: Ints
    """The checkpoints. Shape (checkpoints,), as for the next two."""
    regret_mean: Floats
    regret_sd: Floats
    """NaN for a single run."""
    pulls_total: Array
    """Summed over runs, in the narrowest type that holds them. Shape (checkpoints, learners), as for the next."""
    weight_mean: Floats

    @property
    def runs(self) -> int:
        return len(self.seeds)

    @property
    def pulls_mean(self) -> Floats:
        return self.pulls_total.astype(np.float64) / self.runs

    def final(self) -> Estimate:
        """Mean regret at the horizon."""
        return intervals.mean(self.regret)

    def paired(self, other: "Outcome") -> tuple[Floats, Floats]:
        """Our final regrets and the other's, on the seeds that both have."""
        if np.array_equal(self.seeds, other.seeds):
            return self.regret, other.regret
        _, ours, theirs = np.intersect1d(self.seeds, other.seeds, assume_unique=True, return_indices=True)
        return self.regret[ours], other.regret[theirs]

    def minus(self, other: "Outcome") -> Estimate:
        """How much more regret than the other, seed by seed. Without a common seed there is no interval."""
        ours, theirs = self.paired(other)
        return intervals.mean(ours - theirs) if len(ours) else Estimate(self.final().value - other.final().value)

    def growth(self) -> Estimate | None:
        """The exponent a for which mean regret grew as t^a over the last nine tenths of the rounds, if there is one."""
        span = math.log(self.t[-1] / self.t[_early(self.t)])
        rise = intervals.log_ratio(self.regret, self.early_regret)
        return Estimate(rise.value / span, rise.low / span, rise.high / span) if rise and span else None


def fold(chunks: Iterable[tuple[Ints, Results]]) -> Outcome | None:
    """One pass over the chunks, of which only one is in memory at a time. None if there are no runs."""
    finals = []
    runs = 0
    for seeds, results in chunks:
        t, regret = results.checkpoints, np.ascontiguousarray(results.regret)
        if not runs:
            first = regret[0].copy()
            mean, squares = np.zeros_like(first), np.zeros_like(first)
            pulls, weights = np.zeros(results.pulls.shape[1:], np.int64), np.zeros(results.weights.shape[1:])
        # Measured from the first run, equal runs have a spread of exactly 0. Chunks merge as in Chan et al. (1983).
        offsets = regret - first
        chunk_mean = offsets.sum(axis=0) / len(seeds)
        shift, part = chunk_mean - mean, len(seeds) / (runs + len(seeds))
        squares += ((offsets - chunk_mean) ** 2).sum(axis=0) + shift**2 * runs * part
        mean += shift * part
        pulls += results.pulls.sum(axis=0)
        weights += np.ascontiguousarray(results.weights).sum(axis=0)
        runs += len(seeds)
        columns = seeds, regret[:, -1], results.realised_regret, results.best_share, regret[:, _early(t)]
        finals.append([column.copy() for column in columns])
    if not runs:
        return None
    seeds, final, realised, share, early = (np.concatenate(parts) for parts in zip(*finals, strict=True))
    sd = np.sqrt(squares / (runs - 1)) if runs > 1 else squares + np.nan
    narrow = pulls.astype(np.min_scalar_type(pulls.max()))
    return Outcome(seeds, final, realised, share, early, t.copy(), first + mean, sd, narrow, weights / runs)


def _early(t: Ints) -> int:
    return int(t.searchsorted(t[-1] // 10))
