"""What a batch costs in time and memory, so that a planner can cut and order shards."""

from collections.abc import Mapping

from corral.masters.base import Master
from corral.problems.base import Problem
from corral.simulation import uses_tapes


def predict(runs: Mapping[Problem, int], master: Master, horizon: int) -> float:
    """Seconds on the reference core for one batch with so many seeds of each problem."""
    lanes, copies = sum(runs.values()), master.copy_count(horizon)
    if master.baseline:
        per_round, per_lane = 1e-6, 40e-9
    else:
        per_round, per_lane = 70e-6 / copies, 130e-9
    if not uses_tapes(next(iter(runs)), master):
        per_round, per_lane = 400e-6, 500e-9
    return horizon * (per_round + lanes * per_lane) + lanes * copies * 4e-4


def max_runs(problem: Problem, master: Master, horizon: int) -> int:
    """The widest batch that fits in memory."""
    slots = problem.instance(0, horizon).slots
    values = sum(1000 + 140 * len(slot.means) for slot in slots) * master.copy_count(horizon)
    return max(min(50_000_000 // values, 4096), 1)
