"""Checking a cluster's address. Ray itself would go on trying a dead one for many minutes."""

import os
import re
import socket
from pathlib import Path

from pipeline.spec.errors import BadInput

PATIENCE_SECONDS = 8
HTTP2_GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
HTTP2_SETTINGS = 4


def answering(address: str) -> str:
    """`address` as HOST:PORT, once a server of the right kind has answered there. `auto` is this machine's cluster."""
    if address == "auto":
        address = os.environ.get("RAY_ADDRESS") or _of_this_machine()
    parts = re.fullmatch(r"(\[[\w:.%]+\]|[\w.-]+):([0-9]{1,5})", address)
    if not parts or int(parts[2]) > 65535:
        raise BadInput(
            f"--address must be HOST:PORT of the cluster's head (the port is 6379), or auto, not {address!r}"
        )
    try:
        with socket.create_connection((parts[1].strip("[]"), int(parts[2])), PATIENCE_SECONDS) as connection:
            if not _speaks_grpc(connection):
                raise BadInput(f"The server at {address} is not a Ray cluster's head, whose port is usually 6379.")
    except (OSError, UnicodeError) as error:
        raise BadInput(
            f"No Ray cluster answers at {address}: {getattr(error, 'strerror', None) or error}. Check the address and "
            "that the cluster is up, or leave out --address to run on this machine."
        ) from None
    return address


def _speaks_grpc(connection: socket.socket) -> bool:
    if os.environ.get("RAY_USE_TLS", "").lower() in ("1", "true"):
        return True  # it would not answer a greeting in the clear
    connection.sendall(HTTP2_GREETING)
    with connection.makefile("rb") as reply:
        return reply.read(4)[3:] == bytes([HTTP2_SETTINGS])


def _of_this_machine() -> str:
    path = Path(os.environ.get("RAY_TMPDIR") or os.environ.get("TMPDIR") or "/tmp", "ray", "ray_current_cluster")
    if path.exists():
        return path.read_text().strip()
    raise BadInput("No Ray cluster is running on this machine. Start one with `ray up`, or give --address HOST:PORT.")
