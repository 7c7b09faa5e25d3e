"""How fast this machine is, against the reference core of `corral.costs`."""

import statistics
import time

from corral.masters.tsallis_corral import TsallisCorral
from corral.problems.paper import Paper
from corral.simulation import simulate_batch

RUNS, HORIZON, REPEATS = 64, 400, 11
REFERENCE_SECONDS = 0.225
"""What one repeat takes on the reference core."""


def machine_factor() -> float:
    """This machine's seconds for each predicted second, from about three seconds of the paper's experiment."""
    runs = [(Paper(), seed) for seed in range(RUNS)]
    seconds = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        simulate_batch(runs, TsallisCorral(), HORIZON)
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds) / REFERENCE_SECONDS  # the first repeat is slow, and so is any that was disturbed
