"""Tables of what happens over time. With many cells they run to millions of rows, so they come in slices."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from pipeline.aggregate.keys import Group

SLICE_ROWS = 100_000


def curve_slices(groups: Sequence[Group]) -> Iterator[pl.DataFrame]:
    """One row for each group and checkpoint."""
    schema = pl.Schema({"group": pl.Int64, "t": pl.Int64, "regret_mean": pl.Float64, "regret_sd": pl.Float64})
    yield pl.DataFrame(schema=schema)
    for numbers in _slices([len(group.outcome.t) for group in groups]):
        outcomes = [groups[number].outcome for number in numbers]
        columns = [
            np.repeat(numbers, [len(outcome.t) for outcome in outcomes]),
            np.concatenate([outcome.t for outcome in outcomes]),
            np.concatenate([outcome.regret_mean for outcome in outcomes]),
            np.concatenate([outcome.regret_sd for outcome in outcomes]),
        ]
        yield pl.DataFrame(columns, schema, orient="col", nan_to_null=True)


def pull_slices(groups: Sequence[Group]) -> Iterator[pl.DataFrame]:
    """One row for each group, learner and checkpoint. Learners count from 1, as in the paper."""
    counts = {"group": pl.Int64, "learner": pl.Int64, "t": pl.Int64}
    schema = pl.Schema({**counts, "pulls_mean": pl.Float64, "weight_mean": pl.Float64})
    yield pl.DataFrame(schema=schema)
    for numbers in _slices([group.outcome.weight_mean.size for group in groups]):
        outcomes = [groups[number].outcome for number in numbers]
        shapes = [outcome.weight_mean.shape for outcome in outcomes]
        columns = [
            np.repeat(numbers, [rounds * learners for rounds, learners in shapes]),
            np.concatenate([np.arange(1, learners + 1).repeat(rounds) for rounds, learners in shapes]),
            np.concatenate([outcome.t[None].repeat(outcome.weight_mean.shape[1], 0).ravel() for outcome in outcomes]),
            np.concatenate([outcome.pulls_mean.T.ravel() for outcome in outcomes]),
            np.concatenate([outcome.weight_mean.T.ravel() for outcome in outcomes]),
        ]
        yield pl.DataFrame(columns, schema, orient="col")


def _slices(sizes: Sequence[int]) -> Iterator[range]:
    """Stretches of consecutive groups, each with about `SLICE_ROWS` rows."""
    start = rows = 0
    for end, size in enumerate(sizes, 1):
        rows += size
        if rows >= SLICE_ROWS or end == len(sizes):
            yield range(start, end)
            start, rows = end, 0
