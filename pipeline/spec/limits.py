"""How large a sweep may be. These are checked before anything else, and before any work that they bound."""

from pipeline.spec import scalars
from pipeline.spec.errors import quote
from pipeline.spec.tree import Node

MAX_MEGABYTES = 1
MAX_DEPTH = 32
MAX_ALIAS_CHARACTERS = 250_000
MAX_HORIZON = 10**9
MAX_SEEDS = 10**6
MAX_CELLS = 100_000
MAX_AXES = 100


def check_limits(root: Node) -> None:
    """Refuse a horizon, a count of seeds or a grid that is too large. Other mistakes are left for later."""
    grid = root.get("grid") or Node(None, root.place)
    axes = grid.value if isinstance(grid.value, dict) else {}
    for key, limit, words in (("horizon", MAX_HORIZON, "1e9 rounds"), ("seeds", MAX_SEEDS, "1e6 seeds")):
        values = axes[key].value if key in axes else None
        for node in [root.get(key), *(values if isinstance(values, list) else [])]:
            if node and isinstance(node.value, str) and _exceeds(node.value, limit):
                raise node.error(key, f"{quote(node.value)} is over the limit of {words} ({limit:,})")
    cells = 1
    for axis in axes.values():
        cells *= max(len(axis.value), 1) if isinstance(axis.value, list) else 1
        if cells > MAX_CELLS:
            raise grid.error("grid", f"has at least {cells:,} cells, over the limit of {MAX_CELLS:,} cells")
    if len(axes) > MAX_AXES:
        raise grid.error("grid", f"has {len(axes):,} axes, over the limit of {MAX_AXES}")


def _exceeds(text: str, limit: int) -> bool:
    try:
        return scalars.number(text) > limit
    except ValueError:
        return False
