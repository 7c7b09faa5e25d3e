"""The tape cache of one machine's workers: an SQLite file, which lasts as long as their Ray."""

import shutil
import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path

from corral.fast.base import Segment, TapeCache
from pipeline.plan.reuse import CACHE_BYTES

FREE_SHARE = 1 / 4
"""Of the folder's free space, which may be memory."""
PAGE_BYTES = 16_384


def create(path: Path) -> Path | None:
    """An empty cache, or None where the folder cannot hold one."""
    with suppress(sqlite3.Error, OSError), closing(sqlite3.connect(path)) as database:
        pages = int(min(CACHE_BYTES, shutil.disk_usage(path.parent).free * FREE_SHARE)) // PAGE_BYTES
        database.executescript(f"""
            PRAGMA page_size = {PAGE_BYTES};
            PRAGMA journal_mode = WAL;
            PRAGMA user_version = {pages};
            CREATE TABLE segments (tape, start, end, plays, state, PRIMARY KEY (tape, end));
        """)
        return path
    return None


class SharedCache(TapeCache):
    """No result depends on it, so a file that is full, busy or gone is no error: the plays are made again."""

    def __init__(self, path: Path) -> None:
        self.database = sqlite3.connect(":memory:")
        with suppress(sqlite3.Error):
            self.database = sqlite3.connect(f"{path.as_uri()}?mode=rw", uri=True, timeout=1)
            (pages,) = self.database.execute("PRAGMA user_version").fetchone()
            self.database.executescript(f"PRAGMA synchronous = OFF; PRAGMA max_page_count = {max(pages, 1)}")

    def find(self, tape: bytes, play: int) -> Segment | None:
        with suppress(sqlite3.Error):
            query = "SELECT * FROM segments WHERE tape = ?1 AND end > ?2 AND start <= ?2 ORDER BY end LIMIT 1"
            for row in self.database.execute(query, (tape, play)):
                return Segment(*row)
        return None

    def add(self, segments: Iterable[Segment]) -> None:
        with suppress(sqlite3.Error), self.database:
            self.database.executemany("INSERT OR IGNORE INTO segments VALUES (?, ?, ?, ?, ?)", segments)
