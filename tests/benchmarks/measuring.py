"""Rows of the table, and the clocks behind them."""

import statistics
import time
from typing import NamedTuple

import corral


class Row(NamedTuple):
    name: str
    result: str
    target: str = ""
    met: bool | None = None


def at_most(name, value, limit, unit="", detail=""):
    return Row(name, f"{value:,.3g}{unit}{detail}", f"at most {limit:g}{unit}", value <= limit)


def at_least(name, value, limit, unit="", detail=""):
    return Row(name, f"{value:,.3g}{unit}{detail}", f"at least {limit:g}{unit}", value >= limit)


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def in_turn(*works, repeats=3):
    """Each one's median seconds. They take turns, so that a slow spell of the machine hits all of them."""
    return [
        statistics.median(times) for times in zip(*([seconds(w) for w in works] for _ in range(repeats)), strict=True)
    ]


def simulation(problem, master, horizon, lanes):
    return lambda: corral.simulate(problem, master, horizon=horizon, seeds=lanes)


def alone(kind, means):
    return {"kind": "arms", "learners": [{"kind": kind, "means": means}]}
