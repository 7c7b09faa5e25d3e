"""Facts about the machine that this process runs on."""

import ctypes
import math
import os
import platform
import re
import resource
import sys
from functools import cache
from pathlib import Path


def usable_cores() -> int:
    """The cores that affinity and a container's quota leave us. Ray ignores the first and rounds the second down."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if quota := re.fullmatch(r"(\d+) (\d+)\s*", _text("/sys/fs/cgroup/cpu.max")):
        return min(cores, math.ceil(int(quota[1]) / int(quota[2])))
    return cores


@cache
def processor() -> str:
    """The kind of processor, on which the last digits of a result may depend."""
    model = re.search(r"^model name\s*: (.+)$", _text("/proc/cpuinfo"), re.MULTILINE)
    return f"{platform.machine()} {model[1] if model else platform.processor()}".strip()


def peak_memory_mb() -> int:
    """The most memory that this process has held so far."""
    # On Linux, getrusage would also count the process that started this one.
    for line in _text("/proc/self/status").splitlines():
        if line.startswith("VmHWM:"):
            return round(int(line.split()[1]) * 1024 / 1e6)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return round(peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def release_memory() -> None:
    """Give freed memory back to the system, where the C library is one that keeps it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _text(path: str) -> str:
    try:
        return Path(path).read_text()
    except OSError:
        return ""
