"""One `corral run` at a time in a folder."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipeline.spec.errors import BadInput
from pipeline.store.version import refuse_newer_folder


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock. The kernel frees it when its holder dies, so the file itself means nothing."""
    refuse_newer_folder(folder)
    (folder / "shards").mkdir(parents=True, exist_ok=True)
    with (folder / "shards" / ".lock").open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BadInput(
                f"{folder} is locked: another `corral run` is already running there. Wait for it to end, or choose "
                "another --out. `corral report` shows what it has finished."
            ) from None
        yield
