"""A Ray of our own on this machine. This is the only place that starts one.

A plain `ray.init()` listens on every interface, joins any cluster it finds, points a socket at a public resolver and
asks the cloud's metadata address where it is. This one stays on loopback.
"""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager
from unittest.mock import patch

from pipeline.execute.environment import NO_REPORTS, ONE_THREAD, environment
from pipeline.execute.snapshot import snapshot
from pipeline.interrupts import held

LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
OBJECT_STORE_BYTES = 256 * 2**20
"""Only finished shards pass through it, on their way to the disk."""
LONGEST_TEMP_PATH = 16
"""Ray's sockets lie deep inside its temporary folder, and a socket's path has about 104 bytes."""


@contextmanager
def private_ray(cores: int) -> Iterator[None]:
    """Start Ray with `cores` workers, and leave no process or file of it behind."""
    with ExitStack() as stack:
        short = tempfile.gettempdir() if len(tempfile.gettempdir().encode()) <= LONGEST_TEMP_PATH else "/tmp"
        scratch = stack.enter_context(tempfile.TemporaryDirectory("", "corral-", short, ignore_cleanup_errors=True))
        code = stack.enter_context(snapshot())
        with environment(LOOPBACK | NO_REPORTS | ONE_THREAD):
            import ray
            from ray._private import node, ray_constants

            stack.callback(ray.shutdown)
            with (
                held(),
                chdir(code),  # Ray's workers look for modules first in the folder where it was started
                patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False),  # Ray may have been imported before
                patch.object(node.Node, "start_api_server"),  # it would ask the metadata address, and has no switch
                patch.object(node.Node, "start_monitor"),  # the autoscaler has nothing to scale, and is slow to start
            ):
                ray.init(
                    address="local",
                    include_dashboard=False,
                    num_cpus=cores,
                    num_gpus=0,
                    object_store_memory=OBJECT_STORE_BYTES,
                    logging_level=logging.ERROR,
                    _temp_dir=scratch,
                )
        yield
