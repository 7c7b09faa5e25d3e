"""Joining a running cluster."""

import logging
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import yaml

from pipeline.execute.environment import FOR_WORKERS, NO_REPORTS, environment
from pipeline.execute.snapshot import write_snapshot
from pipeline.interrupts import held
from pipeline.spec.errors import BadInput

KEEPALIVE = {"RAY_grpc_client_keepalive_time_ms": "10000", "RAY_grpc_client_keepalive_timeout_ms": "10000"}
"""Without these, a host that vanishes holds its shards for minutes. cluster.yaml sets them on every node too."""
LAUNCHED = "ray_bootstrap_config.yaml"
"""The copy of cluster.yaml that `ray up` leaves in the head's home."""


@contextmanager
def joined(address: str) -> Iterator[None]:
    """Join the cluster as a driver, and send it our code: whatever its hosts have installed is not used."""
    with ExitStack() as stack:
        with environment(NO_REPORTS | KEEPALIVE), tempfile.TemporaryDirectory() as code:
            import ray
            from ray._private import worker

            write_snapshot(Path(code))
            stack.callback(ray.shutdown)
            try:
                with held(), patch.object(worker, "connect", partial(_connect_if_local, worker.connect)):
                    runtime_env = {"working_dir": code, "env_vars": FOR_WORKERS}
                    ray.init(address=address, runtime_env=runtime_env, logging_level=logging.ERROR)
            except (ConnectionError, RuntimeError) as error:
                raise BadInput(
                    f"Cannot join the Ray cluster at {address}: {error.__cause__ or error}\n"
                    "Run this on one of its nodes, with its token and its versions of Python and Ray."
                ) from error
        yield


def _connect_if_local(connect: Callable[..., None], node: Any, *arguments: Any, **options: Any) -> None:
    """A driver needs a node on its own machine. Without one, Ray would abort the process."""
    if not Path(node.raylet_socket_name).exists():
        raise ConnectionError("this machine is not part of it.")
    connect(node, *arguments, **options)


def live_cores() -> list[int]:
    """The cores of each node that is alive now."""
    import ray

    return [int(node["Resources"].get("CPU", 0)) for node in ray.nodes() if node["Alive"]]  # type: ignore[no-untyped-call]


def expected_cores(live: list[int], launched: Path) -> int:
    """The cores of a cluster once all the nodes in its file have joined, taking those to be like the largest so far."""
    nodes = 1 + yaml.safe_load(launched.read_text()).get("max_workers", 0) if launched.exists() else 0
    return max(1, sum(live) + max(0, nodes - len(live)) * max(live))
