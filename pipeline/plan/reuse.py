"""Ordering one machine's shards so that later ones find the tapes of earlier ones in the cache."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from pipeline.plan import prices
from pipeline.plan.shard import Shard

WORTHWHILE = 0.05
"""The share of a shard's time that the cache must save."""


def reusing_tapes(shards: Sequence[Shard], cores: int) -> list[Shard]:
    """The `shards`, which come longest first, with the cache for those that gain from it or fill it.

    Shards that run side by side would make the same tapes. So those that fill the cache start first, and those that
    have no use for it keep the other cores busy meanwhile.
    """
    if len(shards) <= cores:
        return list(shards)
    makers: dict[Hashable, list[tuple[frozenset[int], int]]] = defaultdict(list)  # of a tape: seeds, and their shard
    filling: set[int] = set()
    reading: dict[int, Shard] = {}
    for number, shard in enumerate(shards):
        wanted = _tapes(shard)
        for tape, seeds in wanted.items():
            if not any(seeds <= made for made, _ in makers[tape]):
                makers[tape].append((seeds, number))
        sources = {tape: [n for made, n in makers[tape] if made & seeds] for tape, seeds in wanted.items()}
        if found := frozenset(tape for tape, numbers in sources.items() if numbers[0] != number):
            quicker = replace(shard, known_seconds=None, cached=found)
            if quicker.seconds < (1 - WORTHWHILE) * shard.seconds:
                reading[number] = quicker
                filling.update(maker for tape in found for maker in sources[tape])
    first = [replace(shards[number], cached=frozenset()) for number in sorted(filling - reading.keys())]
    apart = [shard for number, shard in enumerate(shards) if number not in filling and number not in reading]
    rest = _longest_first(reading.values())
    head_start = first[0].seconds - rest[0].seconds if rest else 0  # so that a reader ends no sooner than its maker
    idle = cores * head_start - sum(min(shard.seconds, head_start) for shard in first)
    while apart and idle > 0:
        first.append(apart.pop(0))
        idle -= first[-1].seconds
    return _longest_first(first) + _longest_first(rest + apart)


def _longest_first(shards: Iterable[Shard]) -> list[Shard]:
    return sorted(shards, key=lambda shard: -shard.seconds)


def _tapes(shard: Shard) -> dict[Hashable, frozenset[int]]:
    """Each with its seeds."""
    tapes: dict[Hashable, frozenset[int]] = defaultdict(frozenset)
    for part in shard.parts:
        seeds = frozenset(part.seeds.tolist())
        for tape in prices.cached_tapes(part.problem, part.master, part.horizon):
            tapes[tape] |= seeds
    return tapes
