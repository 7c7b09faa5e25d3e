"""Computing the missing runs and storing each shard as it arrives."""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from pipeline.execute import tape_cache
from pipeline.execute.bookmarks import Bookmarks
from pipeline.execute.child import cluster_pool, private_pool
from pipeline.execute.dispatch import Dispatcher
from pipeline.execute.hosts import ask_hosts, expected_cores, expected_nodes, launched, mismatches
from pipeline.execute.manifest import Log
from pipeline.execute.pool import Pool
from pipeline.execute.task import Raised
from pipeline.machine import usable_cores
from pipeline.options import Options
from pipeline.plan.cutting import cut_shards
from pipeline.plan.reuse import reusing_tapes
from pipeline.plan.schedule import finish_time
from pipeline.plan.shard import Shard
from pipeline.plan.work import Runs
from pipeline.progress import Status, display
from pipeline.store import Store
from pipeline.terminal import count, say, warn

REDRAW_SECONDS = 0.25


def collect(
    missing: Sequence[Runs], store: Store, options: Options, log: Log, when_idle: Callable[[], object]
) -> dict[str, str]:
    """Compute `missing` into `store`. Returns the error of each key whose runs raised.

    `when_idle` is called in a thread, once a core has no more to do.
    """
    errors: dict[str, str] = {}
    marks = Bookmarks(store.folder)
    with _pool_with_shards(*marks.adopt(missing), options) as (pool, cores, shards, cache):
        log.cores = cores
        log.begin("simulation")
        if options.progress:
            begun = sum(shard.done > 0 for shard in shards)
            resumed = f", {begun:,} from a bookmark" if begun else ""
            say(f"Computing {count(len(shards), 'shard')} on {count(cores, 'core')}{resumed}.")
        dispatcher, drawn = Dispatcher(pool, shards, marks, options.cpus, cache), 0.0
        preparation = threading.Thread(target=when_idle)
        with display() if options.progress else nullcontext() as show:
            for ended in dispatcher.outcomes():
                for shard, outcome in ended:
                    if isinstance(outcome, Raised):
                        errors.setdefault(shard.parts[0].key, outcome.error)
                    else:
                        for file in outcome.files:
                            store.add(file)
                        marks.drop(shard)
                        log.add(shard, outcome)
                if len(dispatcher.running) < dispatcher.cores and preparation.ident is None:
                    preparation.start()
                if show and time.monotonic() > drawn + REDRAW_SECONDS:
                    show(_status(dispatcher, log))
                    drawn = time.monotonic()
        log.begin("shut_down")
    if preparation.ident is not None:
        preparation.join()
    return errors


@contextmanager
def _pool_with_shards(
    begun: list[Shard], missing: Sequence[Runs], options: Options
) -> Iterator[tuple[Pool, int, list[Shard], Path | None]]:
    """A Ray to compute on, the cores to count on, the shards for them, and the tape cache if they can share one."""
    if options.address or _connected():
        with cluster_pool(options.address) if options.address else _programs_own_pool() as pool:
            live, cluster = pool.live_cores(), launched()
            if len(live) < expected_nodes(cluster):
                for mismatch in mismatches(ask_hosts(cluster)):
                    warn(mismatch)
            cores = options.cpus or expected_cores(live, cluster)
            yield pool, cores, begun + cut_shards(missing, cores, options.batch), None
    else:
        cores = options.cpus or usable_cores()
        shards = begun + reusing_tapes(cut_shards(missing, cores, options.batch), cores)
        with private_pool(min(cores, len(shards))) as (pool, folder):
            yield pool, min(cores, len(shards)), shards, tape_cache.create(folder / "tapes.sqlite")


def _connected() -> bool:
    """Whether the program that called us has a Ray of its own. Another of its threads may be importing Ray."""
    return bool(getattr(sys.modules.get("ray"), "is_initialized", bool)())


@contextmanager
def _programs_own_pool() -> Iterator[Pool]:
    pool = Pool()
    try:
        yield pool
    finally:
        pool.cancel()


def _status(dispatcher: Dispatcher, log: Log) -> Status:
    """The time left is the predicted schedule of what is left, at the pace that shards have kept so far."""
    running = dispatcher.running.values()
    done = log.predicted_seconds + sum(attempt.share * attempt.shard.seconds for attempt in running)
    spent = log.busy_seconds + sum(time.monotonic() - attempt.started for attempt in running if attempt.share)
    left = [(1 - attempt.share) * attempt.shard.seconds for attempt in (*running, *dispatcher.waiting)]
    seconds_left = finish_time(left, dispatcher.cores) * spent / done if done else None
    share = done / (done + sum(left)) if done else 0.0
    return Status(share, log.runs_reused + log.runs_computed, log.runs, seconds_left)
