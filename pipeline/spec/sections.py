"""The parts of a sweep file that make up a cell, each read by itself."""

from collections.abc import Sequence

from corral.masters.base import Master
from corral.problems.base import Problem
from pipeline.spec.errors import quote
from pipeline.spec.model import Entry
from pipeline.spec.paths import address
from pipeline.spec.reader import Reader
from pipeline.spec.tree import Node, join


def read_problem(node: Node, reader: Reader) -> Problem:
    return reader.settings(node, Problem, "problem")


def read_horizon(node: Node, reader: Reader) -> int:
    return reader.spelling.whole_number(node, "horizon", at_least=1)


def read_seeds(node: Node, reader: Reader) -> Sequence[int]:
    """A count stands for the seeds from 0 up."""
    if not isinstance(node.value, list):
        return range(reader.spelling.whole_number(node, "seeds", at_least=1))
    seeds: set[int] = set()
    for index, entry in enumerate(node.value):
        seed = reader.spelling.whole_number(entry, join("seeds", index), at_least=0)
        if seed in seeds:
            raise entry.error("seeds", f"repeated seed {seed}")
        seeds.add(seed)
    if not seeds:
        raise node.error("seeds", "the list is empty; give a count, or at least one seed")
    return tuple(sorted(seeds))


def read_masters(node: Node, reader: Reader) -> tuple[Entry, ...]:
    entries: dict[str, Entry] = {}
    for index, entry in enumerate(node.as_list("masters")):
        key = master_key(entry, index)
        master = reader.settings(entry, Master, key)
        given = entry.get("label")
        label = reader.spelling.label(given, join(key, "label")) if given else master.kind
        if label in entries:
            raise (given or entry).error(key, f"repeated label {quote(label)}; give each master a `label` of its own")
        entries[label] = Entry(label, master)
    if not entries:
        raise node.error("masters", "the list is empty; name at least one master")
    return tuple(entries.values())


def master_key(entry: Node, index: int) -> str:
    """The path that a message gives for a master."""
    return join("masters", (address(entry) if isinstance(entry.value, dict) else "") or index)
