"""A user's master that a test can stop half-way, or break. It lies beside the sweeps that name it."""

import os
import signal
import socket
import time
from contextlib import suppress
from pathlib import Path


class Trouble:
    """Plays at random. Half-way through a run it obeys the files in `gate`, none of which changes a result.

    `one` holds the first worker that comes and `all` holds every worker, until there is an `open`.
    `raise` and `die` break the runs that have as many learners as the file says.
    """

    def __init__(self, learners, horizon, rng, gate):
        self.learners, self.rng, self.gate, self.until_half_way = learners, rng, Path(gate), horizon // 2

    def select(self):
        return int(self.rng.integers(self.learners))

    def update(self, learner, reward):
        self.until_half_way -= 1
        if self.until_half_way == 0:
            self._obey()

    def _obey(self):
        if self._told_to("raise"):
            raise ValueError("told to raise")
        if self._told_to("die"):
            os.kill(os.getpid(), signal.SIGKILL)
        held = self.gate / f"held-{socket.gethostname()}-{os.getpid()}"
        with suppress(FileNotFoundError):
            (self.gate / "one").rename(held)
        if (self.gate / "all").exists():
            held.touch()
        while held.exists() and not (self.gate / "open").exists():
            time.sleep(0.02)

    def _told_to(self, order):
        return (self.gate / order).exists() and (self.gate / order).read_text() == str(self.learners)
