"""Ordering one machine's shards so that later ones find the tapes of earlier ones in the cache."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from pipeline.plan import prices
from pipeline.plan.shard import Shard

CACHE_BYTES = 2_000_000_000
WORTHWHILE = 0.05
"""The share of a shard's time that the cache must save."""


def reusing_tapes(shards: Sequence[Shard], cores: int) -> list[Shard]:
    """The `shards`, which come longest first, with the cache for those that gain from it or fill it.

    Shards that run side by side would make the same tapes. So those that fill the cache start first, and those that
    have no use for it keep the other cores busy meanwhile.
    """
    if len(shards) <= cores:
        return list(shards)
    filling, reading = _roles(shards)
    first = [replace(shards[number], cached=frozenset()) for number in sorted(filling - reading.keys())]
    apart = [shard for number, shard in enumerate(shards) if number not in filling and number not in reading]
    rest = _longest_first(reading.values())
    head_start = first[0].seconds - rest[0].seconds if rest else 0  # so that a reader ends no sooner than its maker
    idle = cores * head_start - sum(min(shard.seconds, head_start) for shard in first)
    while apart and rest and (idle > 0 or apart[0].seconds > first[0].seconds):
        first.append(apart.pop(0))
        idle -= first[-1].seconds
    ordered = _longest_first(first) + _longest_first(rest + apart)
    at_once = [replace(shard, cached=frozenset()) if shard.cached else shard for shard in ordered[:cores]]
    return at_once + ordered[cores:]  # those that start at once find little


def _longest_first(shards: Iterable[Shard]) -> list[Shard]:
    return sorted(shards, key=lambda shard: -shard.seconds)


def _roles(shards: Sequence[Shard]) -> tuple[set[int], dict[int, Shard]]:
    """By their numbers: the shards whose tapes others read, and those others at their lower price."""
    makers: dict[Hashable, dict[int, int]] = defaultdict(dict)  # for each tape and seed, the first shard that makes it
    filling: set[int] = set()
    reading, room = {}, CACHE_BYTES
    for number, shard in enumerate(shards):
        found: dict[Hashable, int] = {}
        for part in shard.parts:
            settings, seeds = (part.problem, part.master, part.horizon), part.seeds.tolist()
            tapes = prices.cached_tapes(*settings)
            # The middle seed stands for all.
            sources = {tape: makers[tape].get(seeds[len(seeds) // 2], number) for tape in tapes}
            found |= {tape: maker for tape, maker in sources.items() if maker != number}
            if room > 0 and (new := [tape for tape in tapes if tape not in found]):
                room -= len(seeds) * part.horizon * (1 if prices.traits_of(*settings).binary else 9)
                for tape in new:
                    makers[tape].update(dict.fromkeys(set(seeds).difference(makers[tape]), number))
        quicker = replace(shard, known_seconds=None, cached=frozenset(found))
        if found and quicker.seconds < (1 - WORTHWHILE) * shard.seconds:
            reading[number] = quicker
            filling.update(found.values())
    return filling, reading
