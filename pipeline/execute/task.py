"""What a worker does with a shard."""

import functools
import os
import pickle
import time
import traceback
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from corral.fast.base import Accelerations
from corral.simulation import Simulation
from corral.simulation.bookmark import pause, resume
from corral.simulation.loops import TapeLoop
from corral.simulation.results import Results
from pipeline.execute.snapshot import code_hash
from pipeline.execute.surroundings import Surroundings
from pipeline.execute.tape_cache import SharedCache
from pipeline.machine import peak_memory_mb, release_memory
from pipeline.plan.shard import Shard
from pipeline.plan.work import count_runs
from pipeline.spec.libraries.replay import Histories
from pipeline.spec.own.blame import explain
from pipeline.store import shard_file

LONGEST_ERROR = 1000
GRACE = 4 / 3
"""A bookmark takes seconds, so a shard that is on course to end within so many intervals makes none."""
THREAD = ThreadPoolExecutor(1)
"""The same for all of a worker's shards: allocators keep freed memory for each thread that has used them."""
HISTORIES = Histories()
_cache = functools.cache(SharedCache)


@dataclass(frozen=True)
class Finished:
    files: list[bytes]
    """A Parquet file for each number of learners in the shard."""
    seconds: float
    peak_memory_mb: int
    node: str
    cached_plays: int


@dataclass(frozen=True)
class Raised:
    error: str


@dataclass(frozen=True)
class Bookmark:
    share: float
    """Of the horizon."""
    state: bytes


def compute(
    arrays: Sequence[Any],
    shard: bytes,
    state: bytes | None,
    code: str,
    surroundings: Surroundings,
    interval: float,
    bookmark_interval: float,
    cache: Path | None,
) -> Iterator[float | Bookmark | Finished | Raised]:
    """Yield the share of work done every `interval` seconds, a bookmark now and then, and at last the outcome.

    With the `state` of a bookmark, the shard goes on from there.
    The shard comes pickled, so that a user's class that cannot be loaded here is an error like any other. Its large
    `arrays` come beside it.
    """
    if code_hash() != code:
        yield Raised(f"This worker has other code ({code_hash()}) than the driver ({code}).")
        return
    share = [0.0]  # the simulating thread writes it
    bookmarks: deque[Bookmark] = deque(maxlen=1)  # and these
    with surroundings.entered():
        future = THREAD.submit(_simulate, shard, arrays, state, share, bookmarks, bookmark_interval, cache)
        while not wait([future], interval).done:
            yield bookmarks.pop() if bookmarks else share[0]
    error = future.exception()
    yield future.result() if error is None else Raised(_describe(error))


@HISTORIES.in_use()
def _simulate(
    pickled: bytes,
    arrays: Sequence[Any],
    state: bytes | None,
    share: list[float],
    bookmarks: deque[Bookmark],
    interval: float,
    cache_file: Path | None,
) -> Finished:
    import ray

    started = time.perf_counter()
    release_memory()  # what the worker's last shard left would add to this one's
    shard: Shard = pickle.loads(pickled, buffers=arrays)
    masters, horizon = [part.master for part in shard.parts for _ in part.seeds], shard.parts[0].horizon
    runs = [(part.problem, seed) for part in shard.parts for seed in part.seeds.tolist()]
    problems = [part.problem for part in shard.parts]
    cache = _cache(cache_file) if cache_file and shard.cached is not None else None
    switch = Accelerations(cache=cache)
    simulation = Simulation(runs, masters, horizon, switch=switch) if state is None else resume(state, problems, cache)
    marked, marked_rounds = started, simulation.rounds
    while simulation.rounds < horizon:
        played = (simulation.rounds - marked_rounds) / (horizon - marked_rounds)
        if bookmark_due(time.perf_counter() - marked, played, interval):
            if paused := pause(simulation):
                bookmarks.append(Bookmark(simulation.rounds / horizon, paused))
            marked, marked_rounds = time.perf_counter(), simulation.rounds
        simulation.advance()
        share[0] = max(simulation.rounds / horizon - shard.done, 0) / (1 - shard.done)
    results = simulation.results()
    cached_plays = simulation.loop.tapes.acted["cache"] if isinstance(simulation.loop, TapeLoop) else 0
    del simulation  # its memory would add to that of the encoding
    files, node = list(_files(shard, results)), ray.get_runtime_context().get_node_id()
    return Finished(files, time.perf_counter() - started, peak_memory_mb(), node, cached_plays)


def _files(shard: Shard, results: Results) -> Iterator[bytes]:
    start = 0
    for learners, alike in groupby(shard.parts, lambda part: part.learners):
        parts = list(alike)
        rows = slice(start, start := start + count_runs(parts))
        yield shard_file.encode(
            [part.key for part in parts], [part.seeds for part in parts], results.of(rows, learners)
        )


def bookmark_due(seconds: float, played: float, interval: float) -> bool:
    """After `seconds` without a bookmark, in which the share `played` of the rounds then left has been played."""
    return played > 0 and seconds > interval * max(1, GRACE * played)


def _describe(error: BaseException) -> str:
    """The error and where it arose, without the folders of this machine: it goes into the report."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    ours = f"{os.path.basename(place.filename)}, line {place.lineno}: {type(error).__name__}: {error}"
    return (explain(error) or ours)[:LONGEST_ERROR]
