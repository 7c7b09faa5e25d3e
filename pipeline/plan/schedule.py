"""How long a list of tasks keeps some cores busy."""

import heapq
from collections.abc import Iterable


def finish_time(seconds: Iterable[float], cores: int) -> float:
    """When the last task ends, if each in turn goes to the first core that is free."""
    ends: list[float] = []
    for task in seconds:
        if len(ends) < cores:
            heapq.heappush(ends, task)
        else:
            heapq.heapreplace(ends, ends[0] + task)
    return max(ends, default=0.0)
