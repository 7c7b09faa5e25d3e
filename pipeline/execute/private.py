"""A Ray of our own on this machine. This is the only place that starts one.

A plain `ray.init()` listens on every interface, joins any cluster it finds, points a socket at a public resolver and
asks the cloud's metadata address where it is. This one stays on loopback. That takes private names of Ray's, which
is why pyproject.toml bounds its version.
"""

import logging
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

from pipeline.execute.environment import FOR_WORKERS, NO_REPORTS, environment
from pipeline.execute.snapshot import write_snapshot
from pipeline.interrupts import held

LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
OBJECT_STORE_BYTES = 256 * 2**20
"""Only finished shards pass through it, on their way to the disk."""
LONGEST_TEMP_PATH = 16
"""Ray's sockets lie deep inside its temporary folder, and a socket's path has about 104 bytes."""
JANITOR = 'trap "" HUP INT TERM; read -r _; rm -rf -- "$0"; kill -KILL 0'
"""Waits for a line, or for the end of input that our death brings, and then ends its process group."""


@contextmanager
def private_ray(cores: int) -> Iterator[None]:
    """Start Ray with `cores` workers. However this process ends, no process or file of that Ray stays behind."""
    with ExitStack() as stack:
        scratch, group = stack.enter_context(_swept())
        write_snapshot(scratch / "code")
        with environment(LOOPBACK | NO_REPORTS | FOR_WORKERS):
            import ray
            from ray._private import node, ray_constants, services

            stack.callback(ray.shutdown)
            with (
                held(),
                chdir(scratch / "code"),  # Ray's workers look for modules first in the folder where it was started
                patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False),  # Ray may have been imported before
                patch.object(node.Node, "start_api_server"),  # it would ask the metadata address, and has no switch
                patch.object(node.Node, "start_monitor"),  # the autoscaler has nothing to scale, and is slow to start
                patch.object(services, "ConsolePopen", partial(subprocess.Popen, process_group=group)),
            ):
                ray.init(
                    address="local",
                    include_dashboard=False,
                    num_cpus=cores,
                    num_gpus=0,
                    object_store_memory=OBJECT_STORE_BYTES,
                    logging_level=logging.ERROR,
                    _temp_dir=str(scratch),
                )
        yield


@contextmanager
def _swept() -> Iterator[tuple[Path, int]]:
    """A temporary folder and a process group, both of which end with the block or with this process.

    Left alone, Ray's agents outlive a killed driver by a minute. In a group of its own, Ray also misses the signals
    that a terminal sends to ours, so it is still there to be stopped in order.
    """
    usual = tempfile.gettempdir()
    scratch = tempfile.mkdtemp(prefix="corral-", dir=usual if len(usual.encode()) <= LONGEST_TEMP_PATH else "/tmp")
    quiet = subprocess.DEVNULL
    command = ["/bin/sh", "-c", JANITOR, scratch]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, process_group=0) as janitor:
        try:
            yield Path(scratch), janitor.pid
        finally:
            janitor.communicate(b"\n")
