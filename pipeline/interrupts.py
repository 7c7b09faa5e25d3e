"""Ctrl-C, SIGTERM and SIGHUP all end a sweep the same way: with one `KeyboardInterrupt`."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click

EXIT_INTERRUPTED = 130
GRACE_SECONDS = 10


@contextmanager
def interruptible(message: str) -> Iterator[None]:
    """For a command: at the first signal clean up, say `message` and exit, even if cleaning up hangs."""

    def tell() -> None:
        with suppress(OSError):  # the terminal may be gone
            click.echo(message, err=True)

    def give_up() -> None:
        tell()
        os._exit(EXIT_INTERRUPTED)

    deadline = threading.Timer(GRACE_SECONDS, give_up)
    deadline.daemon = True

    def interrupt(*_: object) -> None:
        if deadline.ident is None:
            deadline.start()
            raise KeyboardInterrupt

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup asks us to outlive the terminal
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, interrupt) for number in numbers}
    try:
        yield
    except BaseException:
        if deadline.ident is None:
            raise
        tell()  # whatever a library has made of the KeyboardInterrupt
        sys.exit(EXIT_INTERRUPTED)
    finally:
        deadline.cancel()
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def keeping_sigterm() -> Iterator[None]:
    """`ray.init` takes SIGTERM for itself. Take it back, with any that arrived meanwhile."""
    ours, arrived = signal.getsignal(signal.SIGTERM), False
    try:
        yield
    except SystemExit:
        arrived = True
        raise
    finally:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, ours)
        if arrived:
            signal.raise_signal(signal.SIGTERM)
