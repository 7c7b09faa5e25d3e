"""What a worker does with a shard."""

import os
import pickle
import time
import traceback
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass

from corral.simulation import simulate_batch
from pipeline.execute.snapshot import code_hash
from pipeline.machine import peak_memory_mb
from pipeline.plan.shard import Shard
from pipeline.spec.own.blame import explain
from pipeline.store import shard_file

LONGEST_ERROR = 1000


@dataclass(frozen=True)
class Finished:
    data: bytes
    """The shard's Parquet file."""
    seconds: float
    peak_memory_mb: int
    node: str


@dataclass(frozen=True)
class Raised:
    error: str


def compute(shard: bytes, code: str, folder: str, interval: float) -> Iterator[float | Finished | Raised]:
    """Yield the share of rounds done every `interval` seconds, and then the outcome.

    The shard comes pickled, so that a user's class that cannot be loaded here is an error like any other.
    """
    if code_hash() != code:
        yield Raised(f"This worker has other code ({code_hash()}) than the driver ({code}).")
        return
    with suppress(OSError):  # on the driver's machine, a user's class finds files where the user started
        os.chdir(folder)
    share = [0.0]  # the simulating thread writes it
    with ThreadPoolExecutor(1) as thread:
        future = thread.submit(_simulate, shard, share)
        while not wait([future], interval).done:
            yield share[0]
    error = future.exception()
    yield future.result() if error is None else Raised(_describe(error))


def _simulate(pickled: bytes, share: list[float]) -> Finished:
    import ray

    started = time.perf_counter()
    shard: Shard = pickle.loads(pickled)
    master, horizon = shard.parts[0].master, shard.parts[0].horizon

    def progress(rounds: int) -> None:
        share[0] = float(rounds / horizon)

    runs = [(part.problem, seed) for part in shard.parts for seed in part.seeds.tolist()]
    results = simulate_batch(runs, master, horizon, progress)
    data = shard_file.encode([part.key for part in shard.parts], [part.seeds for part in shard.parts], results)
    return Finished(data, time.perf_counter() - started, peak_memory_mb(), ray.get_runtime_context().get_node_id())


def _describe(error: BaseException) -> str:
    """The error and where it arose, without the folders of this machine: it goes into the report."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    ours = f"{os.path.basename(place.filename)}, line {place.lineno}: {type(error).__name__}: {error}"
    return (explain(error) or ours)[:LONGEST_ERROR]
