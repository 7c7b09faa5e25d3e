"""Drawing half of a report's figures in a second process, or all of them in others.

Each is a plain child process: a fork is unsafe beside Polars' threads, and multiprocessing's spawn would run a user's
script a second time.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from tempfile import TemporaryFile

from pipeline.machine import usable_cores
from pipeline.views.kit.chart import Chart

WORTHWHILE = 10
"""With fewer charts, a second process saves less than it costs."""
HEAD_START = 6
"""The charts that this process draws while the second imports the plotting libraries, if it has them already."""

Drawings = list[tuple[str, bytes]]
_IN_CHILDREN = ContextVar("in_children", default=False)
_MATPLOTLIB = threading.Lock()


@contextmanager
def drawing_in_children() -> Iterator[None]:
    """Keep this thread's drawing out of this process, all of whose threads share Matplotlib's settings."""
    before = _IN_CHILDREN.set(True)
    try:
        yield
    finally:
        _IN_CHILDREN.reset(before)


def drawn(charts: Sequence[Chart], creator: str) -> Drawings:
    """Each chart's SVG and PDF, the same bytes whichever process drew them."""
    draw = _drawn_in_child if _IN_CHILDREN.get() else _drawn_here
    if len(charts) < WORTHWHILE or usable_cores() < 2:
        return draw(charts, creator)
    ahead = draw is _drawn_here and "seaborn" in sys.modules
    half = min((len(charts) + 1 + HEAD_START * ahead) // 2, len(charts) - 1)
    with _child(charts[half:], creator) as second_half:
        return [*draw(charts[:half], creator), *second_half()]


def _drawn_in_child(charts: Sequence[Chart], creator: str) -> Drawings:
    with _child(charts, creator) as drawings:
        return drawings()


@contextmanager
def _child(charts: Sequence[Chart], creator: str) -> Iterator[Callable[[], Drawings]]:
    """Start drawing in a child, and give the function that waits for it."""

    def wait() -> Drawings:
        answer, _ = child.communicate()
        # If the child failed, drawing here either works or raises the error where the user sees it.
        return pickle.loads(answer) if child.returncode == 0 and answer else _drawn_here(charts, creator)

    with TemporaryFile() as task:
        pickle.dump((charts, creator), task)
        task.seek(0)
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        with subprocess.Popen(
            command, stdin=task, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
        ) as child:
            try:
                yield wait
            finally:
                child.kill()


def serve() -> None:
    """What the child runs."""
    sys.modules["scipy"] = None  # type: ignore[assignment]  # seaborn does without it, and starts a second sooner
    # Under PYTHONUNBUFFERED, sys.stdout.buffer would drop the rest of a write that Ctrl-Z cuts short.
    with open(sys.stdout.fileno(), "wb", closefd=False) as answer:
        sys.stdout = sys.stderr
        pickle.dump(_drawn_here(*pickle.load(sys.stdin.buffer)), answer)


def _drawn_here(charts: Sequence[Chart], creator: str) -> Drawings:
    from pipeline.report.drawing.formats import svg_and_pdf  # plotting takes seconds to import: start the child first

    with _MATPLOTLIB:
        return svg_and_pdf(charts, creator)
