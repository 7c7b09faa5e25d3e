"""Drawing half of a report's figures in a second process.

It is a plain child process: a fork is unsafe beside Polars' threads, and multiprocessing's spawn would run a user's
script a second time.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from tempfile import TemporaryFile

from pipeline.machine import usable_cores
from pipeline.views.kit.chart import Chart

WORTHWHILE = 10
"""With fewer charts, a second process saves less than it costs."""
HEAD_START = 6
"""The charts that this process draws while the second imports the plotting libraries, if it has them already."""


def drawn(charts: Sequence[Chart], creator: str) -> list[tuple[str, bytes]]:
    """Each chart's SVG and PDF, the same bytes whichever process drew them."""
    if len(charts) < WORTHWHILE or usable_cores() < 2:
        return _drawn_here(charts, creator)
    half = min((len(charts) + 1 + HEAD_START * ("seaborn" in sys.modules)) // 2, len(charts) - 1)
    with TemporaryFile() as task:
        pickle.dump((charts[half:], creator), task)
        task.seek(0)
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        with subprocess.Popen(
            command, stdin=task, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
        ) as child:
            try:
                first = _drawn_here(charts[:half], creator)
                answer, _ = child.communicate()
            finally:
                child.kill()
    # If the child failed, drawing its half here either works or raises the error where the user sees it.
    second = pickle.loads(answer) if child.returncode == 0 else _drawn_here(charts[half:], creator)
    return [*first, *second]


def serve() -> None:
    """What the child runs."""
    # Under PYTHONUNBUFFERED, sys.stdout.buffer would drop the rest of a write that Ctrl-Z cuts short.
    with open(sys.stdout.fileno(), "wb", closefd=False) as answer:
        sys.stdout = sys.stderr
        pickle.dump(_drawn_here(*pickle.load(sys.stdin.buffer)), answer)


def _drawn_here(charts: Sequence[Chart], creator: str) -> list[tuple[str, bytes]]:
    from pipeline.report.drawing.formats import svg_and_pdf  # plotting takes seconds to import: start the child first

    return svg_and_pdf(charts, creator)
