"""manifest.json: what one `corral run` did, with what, and how long it took."""

import json
import platform
import time
from dataclasses import asdict, dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Literal

from pipeline.execute.snapshot import code_hash
from pipeline.execute.task import Finished
from pipeline.files import write_whole
from pipeline.machine import peak_memory_mb, processor
from pipeline.plan.shard import Shard
from pipeline.spec.model import Sweep
from pipeline.store.keys import digest
from pipeline.store.version import FORMAT_VERSION

Stage = Literal["start_up", "simulation", "shut_down", "aggregation", "report"]
State = Literal["unfinished", "failed", "done"]
LIBRARIES = ("corral-bandits", "numpy", "polars", "ray", "seaborn")


@dataclass(frozen=True)
class ShardLog:
    master: str
    """Its label, or the labels of all that shared the batch."""
    runs: int
    node: int
    """Nodes are numbered in the order of their first shards."""
    seconds: float
    predicted_seconds: float
    peak_memory_mb: int
    """The most that its worker had held, on this shard or an earlier one."""
    cached_plays: int


@dataclass
class Log:
    """Filled in while the sweep runs."""

    since: float
    """When the present stage began, by `time.monotonic`."""
    runs: int
    runs_reused: int
    runs_computed: int = 0
    cores: int = 0
    busy_seconds: float = 0.0
    predicted_seconds: float = 0.0
    shards: list[ShardLog] = field(default_factory=list)
    nodes: dict[str, int] = field(default_factory=dict)
    stage: Stage = "start_up"
    timings: dict[str, float] = field(
        default_factory=lambda: dict.fromkeys(("start_up", "simulation", "shut_down", "aggregation", "report"), 0.0)
    )

    def begin(self, stage: Stage) -> None:
        now = time.monotonic()
        self.timings[self.stage] += now - self.since
        self.stage, self.since = stage, now

    def add(self, shard: Shard, finished: Finished) -> None:
        self.runs_computed += shard.runs
        self.busy_seconds += finished.seconds
        self.predicted_seconds += shard.seconds
        node = self.nodes.setdefault(finished.node, len(self.nodes))
        seconds = round(finished.seconds, 2), round(shard.seconds, 2)
        labels, memory = ", ".join(shard.labels), finished.peak_memory_mb
        self.shards.append(ShardLog(labels, shard.runs, node, *seconds, memory, finished.cached_plays))


def sweep_hash(sweep: Sweep) -> str:
    return digest([sweep.resolved, sweep.sources])[:12]


def write_manifest(folder: Path, sweep: Sweep, log: Log, state: State) -> None:
    log.begin(log.stage)
    timings = log.timings | {"total": sum(log.timings.values())}
    core_seconds = log.cores * timings["simulation"]
    content = {
        "format_version": FORMAT_VERSION,
        "state": state,
        "runs_computed": log.runs_computed,
        "runs_reused": log.runs_reused,
        "runs_missing": log.runs - log.runs_reused - log.runs_computed,
        "nodes_used": len(log.nodes),
        "code_hash": code_hash(),
        "sweep_hash": sweep_hash(sweep),
        "sweep": sweep.resolved,
        "versions": {"python": platform.python_version(), **{name: _version(name) for name in LIBRARIES}},
        "processor": processor(),
        "cores": log.cores,
        "busy_share": round(log.busy_seconds / core_seconds, 3) if core_seconds else None,
        "driver_peak_memory_mb": peak_memory_mb(),
        "timings": {stage: round(seconds, 2) for stage, seconds in timings.items()},
        "shards": [asdict(shard) for shard in log.shards],
    }
    write_whole(folder / "manifest.json", json.dumps(content, indent=1).encode() + b"\n")


def _version(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None
