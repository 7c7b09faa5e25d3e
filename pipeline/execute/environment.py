"""Environment variables for Ray and its workers."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

NO_REPORTS = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "POLARS_MAX_THREADS"), "1"
)
"""There is a worker for each core, so a library's threads could only compete with other workers."""

LEAN = {"MALLOC_MMAP_THRESHOLD_": "4000000", "MALLOC_TRIM_THRESHOLD_": "32000000", "NUMPY_MADVISE_HUGEPAGE": "0"}
"""Large arrays take memory only where they are written. Left alone, a worker's second shard takes 70 MB more."""

FOR_WORKERS = ONE_THREAD | LEAN


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set variables for the libraries that are loaded, and the processes that are started, inside the block."""
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
