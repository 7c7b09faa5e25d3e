"""A pool in a child process.

Importing and starting Ray changes a process for good: its environment, module path, signal handlers, exception hook,
limits and, on macOS, its process group. A process also has one connection to Ray at most. So each sweep has a child
that is Ray's driver, and the program that runs the sweep never imports Ray.
"""

import os
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, cast

from pipeline.execute.cluster import join
from pipeline.execute.environment import FOR_WORKERS
from pipeline.execute.janitor import cleaned_up
from pipeline.execute.pool import Pool
from pipeline.execute.private import start_private
from pipeline.execute.snapshot import CODE, write_snapshot
from pipeline.spec.errors import BadInput

LEAVING_SECONDS = 4
"""For a child to leave a cluster in good order, before it is killed."""


@contextmanager
def private_pool(cores: int) -> Iterator[tuple[Pool, Path]]:
    """A pool on a new private Ray, and its temporary folder. At the end it is killed, which is quicker than a stop."""
    with _child() as (pool, _, folder, group):
        pool.start_private(cores, folder, group)
        yield cast(Pool, pool), folder


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """A pool on the running cluster at `address`."""
    with _child() as (pool, process, folder, _):
        pool.join(address, folder)
        try:
            yield cast(Pool, pool)
        finally:
            pool.connection.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(LEAVING_SECONDS)


class ChildPool:
    """Each method that is called here runs in the child."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def __getattr__(self, method: str) -> Any:
        return lambda *arguments: self._call(method, arguments)

    def _call(self, method: str, arguments: Sequence[Any]) -> Any:
        try:
            self.connection.send((method, arguments))
            answer = self.connection.recv()
        except (EOFError, ConnectionError):
            raise ChildProcessError(
                "Ray stopped unexpectedly: it was killed, or the machine is out of memory."
            ) from None
        if isinstance(answer, Exception):
            raise answer
        return answer


@contextmanager
def _child() -> Iterator[tuple[ChildPool, "subprocess.Popen[bytes]", Path, int]]:
    with ExitStack() as afterwards, cleaned_up() as (folder, group):
        write_snapshot(folder / CODE)
        path = os.pathsep.join(map(os.path.abspath, [str(folder / CODE), *sys.path]))
        ours, theirs = socket.socketpair()
        ours.setblocking(True)  # whatever default timeout the program has set
        theirs.setblocking(True)
        connection = afterwards.enter_context(Connection(ours.detach()))
        with theirs:
            process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-c", f"from {__name__} import serve; serve({theirs.fileno()})"],
                stdin=subprocess.DEVNULL,
                env=os.environ | FOR_WORKERS | {"PYTHONPATH": path},
                pass_fds=[theirs.fileno()],
                process_group=group,
            )
        afterwards.callback(process.wait)
        afterwards.callback(process.kill)
        yield ChildPool(connection), process, folder, group


def serve(descriptor: int) -> None:
    """What the child runs: first the call that connects it to a Ray, then those of a `Pool` there."""
    os.set_inheritable(descriptor, False)
    connection, pool = Connection(descriptor), None
    starts: dict[str, Callable[..., object]] = {"start_private": start_private, "join": join}
    answer: object
    with suppress(EOFError, ConnectionError):
        while True:
            method, arguments = connection.recv()
            try:
                if pool:
                    answer = getattr(pool, method)(*arguments)
                else:
                    starts[method](*arguments)
                    answer, pool = None, Pool()
            except BadInput as error:
                answer = error
            except Exception as error:  # as text, since unpickling Ray's errors would import it
                answer = ChildProcessError(f"Ray failed: {type(error).__name__}: {str(error).strip()}")
            connection.send(answer)
    if pool:
        import ray

        pool.cancel()
        ray.shutdown()
