"""Feeding shards to Ray, one for each free core, and starting again those that are lost."""

import itertools
import pickle
import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.execute import bookmarks
from pipeline.execute.packing import Packer
from pipeline.execute.pool import Lost, Pool
from pipeline.execute.snapshot import code_hash
from pipeline.execute.surroundings import Surroundings
from pipeline.execute.task import Bookmark, Finished, Raised
from pipeline.plan.shard import Shard
from pipeline.terminal import count, warn

ATTEMPTS = 3
"""A shard that loses this many workers is taken to be the cause."""
TICK_SECONDS = 0.5
REPORTS_EACH_SECOND, BOOKMARKS_EACH_SECOND = 200, 4
"""From all workers together, so that a large cluster does not flood the driver."""


@dataclass
class Attempt:
    shard: Shard
    number: int = 1
    share: float = 0.0
    """Of its rounds that are done."""
    started: float = field(default_factory=time.monotonic)


class Dispatcher:
    """Shards start in the order given. They wait here and not in Ray, so a node that joins late gets the next one."""

    def __init__(
        self,
        pool: Pool,
        shards: Sequence[Shard],
        marks: bookmarks.Bookmarks,
        most_cores: int | None = None,
        cache: Path | None = None,
    ) -> None:
        self.waiting = deque(Attempt(shard) for shard in shards)
        self.running: dict[int, Attempt] = {}
        self.cores = 1
        self._pool, self._packer, self._tasks = pool, Packer(pool.share), itertools.count()
        self._surroundings = Surroundings.here()
        self._marks, self._cache = marks, cache
        self._most_cores = most_cores
        self._counted = -TICK_SECONDS

    def outcomes(self) -> Iterator[list[tuple[Shard, Finished | Raised]]]:
        """What has ended since the last time, at least once a tick. A shard that is `Raised` has a single key."""
        self._fill()
        while self.running:
            messages = self._pool.messages(TICK_SECONDS)
            ended = [outcome for task, message in messages if (outcome := self._receive(task, message))]
            self._fill()
            yield ended

    def _fill(self) -> None:
        if time.monotonic() > self._counted + TICK_SECONDS:
            live = max(1, sum(self._pool.live_cores()))
            self.cores, self._counted = min(live, self._most_cores or live), time.monotonic()
        interval = max(TICK_SECONDS, self.cores / REPORTS_EACH_SECOND)
        bookmark_interval = max(bookmarks.EVERY_SECONDS, self.cores / BOOKMARKS_EACH_SECOND)
        while self.waiting and len(self.running) < self.cores:
            attempt = self.waiting.popleft()
            (shard, arrays), state = self._packer.pack(attempt.shard), self._marks.read(attempt.shard)
            task, arguments = next(self._tasks), (shard, state, code_hash(), self._surroundings)
            self._pool.start(task, arrays, (*arguments, interval, bookmark_interval, self._cache))
            self.running[task] = Attempt(attempt.shard, attempt.number)

    def _receive(self, task: int, received: bytes | Lost) -> tuple[Shard, Finished | Raised] | None:
        attempt = self.running[task]
        shard = attempt.shard
        message: float | Bookmark | Finished | Raised
        if isinstance(received, bytes):
            message = pickle.loads(received)
        elif attempt.number < ATTEMPTS:
            warn(f"a worker was lost; its {count(shard.runs, 'run')} of {', '.join(shard.labels)} will start again.")
            del self.running[task]
            self.waiting.appendleft(Attempt(shard, attempt.number + 1))
            return None
        else:
            message = Raised(f"Its worker died or was lost {ATTEMPTS} times ({received.reason}).")
        if isinstance(message, float):
            attempt.share = message
            return None
        if isinstance(message, Bookmark):
            self._marks.write(shard, message.share, message.state)
            return None
        del self.running[task]
        if isinstance(message, Raised):
            self._marks.drop(shard)
        if isinstance(message, Raised) and len(shard.parts) > 1:
            self.waiting.extendleft(Attempt(half, attempt.number) for half in shard.halves())
            return None
        return shard, message
