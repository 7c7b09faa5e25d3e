"""Time and memory when a batch grows tenfold. Each batch runs in a process of its own."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

from pipeline.machine import peak_memory_mb
from tests.benchmarks.measuring import at_most, seconds, simulation

PAPER = {"kind": "paper", "out_gap": 0.01}
WEIGHTED = {"kind": "tsallis_corral", "feedback": "importance_weighted", "restarts": True}


def _measure(*batch):
    return seconds(simulation(*batch)), peak_memory_mb()


def _growth(small, large):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        before, after = (pool.submit(_measure, PAPER, *batch).result() for batch in (small, large))
    return after[0] / before[0], after[1] / before[1]


def rows():
    for master in ("tsallis_corral", "ucb_c"):
        time, _ = _growth((master, 20_000, 45), (master, 20_000, 450))
        yield at_most(f"{master}, 45 seeds times ten: time", time, 11, "x")
    time, memory = _growth((WEIGHTED, 2_000, 75), (WEIGHTED, 20_000, 75))
    yield at_most("General loop, T = 2,000 times ten: time", time, 11, "x")
    yield at_most("General loop, T = 2,000 times ten: memory", memory, 1.3, "x")
