"""Random streams. Every lane has generators of its own, so its draws do not depend on its batch.

Draws are made ahead in blocks. NumPy's generators give the same sequence however it is cut into blocks.
"""

import struct
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from corral.numerics.arrays import NEXT, Array, Floats, Ints, windows
from corral.numerics.state import Fields, Stateful

Distribution = Literal["random", "standard_normal", "standard_exponential"]


class Source(NamedTuple):
    """Whose randomness it is: a run's seed, and a place in the run (the master, or a copy of a learner)."""

    seed: int
    place: tuple[int, ...]

    def generator(self, role: str) -> np.random.Generator:
        """A new generator, which depends only on this source and on what it is for."""
        # The words of SeedSequence(seed, spawn_key=(*place, role)), which it takes twice as fast ready-made.
        seed = int(self.seed)
        seed_bytes = max(16, (seed.bit_length() + 31) // 32 * 4)
        words = seed.to_bytes(seed_bytes, "little") + struct.pack(f"<{len(self.place)}I", *self.place) + role.encode()
        entropy = np.frombuffer(words + bytes(-len(words) % 4), "<u4")
        return np.random.Generator(np.random.SFC64(np.random.SeedSequence(entropy)))


class Stream(Stateful):
    """Draws that each lane uses up at its own pace. With a `width`, a draw is that many numbers."""

    state_fields = ("lanes",)

    def __init__(
        self, sources: Sequence[Source], role: str, distribution: Distribution, block: int, width: int = 0
    ) -> None:
        self.sources, self.role, self.distribution = sources, role, distribution
        self.block = block | 1  # rows a power of two apart would compete for the same cache lines
        self.generators: dict[int, np.random.Generator] = {}
        self.draws = np.zeros((len(sources) * self.block, width) if width else len(sources) * self.block)
        self.end = np.arange(1, len(sources) + 1) * self.block
        self.cursor = self.end.copy()
        self.made = np.zeros(len(sources), np.int64)  # draws so far, of which a lane's row holds the latest
        self.ready = 0  # every lane has at least this many draws left

    def next(self, lanes: Ints | None = None) -> Floats:
        """One draw for each of `lanes`, or for all. Shape (lanes,) or (lanes, width)."""
        if not self.ready:
            self._reserve(1)
        self.ready -= 1
        if lanes is None:
            at, self.cursor = self.cursor, self.cursor + NEXT
        else:
            at = self.cursor[lanes]
            self.cursor[lanes] = at + NEXT
        return self.draws[at] if self.draws.ndim == 1 else self.draws.take(at, 0)

    def peek(self, count: int) -> Floats:
        """The next `count` draws, at most a block, without using them up. Shape (lanes, count[, width])."""
        if self.ready < count:
            self._reserve(count)
        return windows(self.draws, count)[self.cursor]

    def skip(self, counts: Ints | int) -> None:
        """Use up draws that `peek` has shown."""
        self.cursor = self.cursor + counts
        self.ready = 0

    def generator(self, lane: int) -> np.random.Generator:
        """The lane's generator. Only a stream that makes no draws ahead may be drawn from directly."""
        home = self.end.item(lane) // self.block - 1
        if home not in self.generators:
            self.generators[home] = self.sources[home].generator(self.role)
        return self.generators[home]

    @property
    def lanes(self) -> list[dict[str, Any]]:
        """Each lane's generator, and the draws that it has made ahead."""
        rows = enumerate(map(slice, self.cursor, self.end))
        return [Fields(generator=self.generator(lane), ahead=self.draws[row].copy()) for lane, row in rows]

    @lanes.setter
    def lanes(self, lanes: list[dict[str, Any]]) -> None:
        left = np.array([len(lane["ahead"]) for lane in lanes])
        self.block, self.ready = max(self.block, int(left.max())), 0
        self.generators = dict(enumerate(lane["generator"] for lane in lanes))
        self.draws = np.zeros((len(lanes) * self.block, *self.draws.shape[1:]))
        self.end = np.arange(1, len(lanes) + 1) * self.block
        self.cursor, self.made = self.end - left, 0 * left
        for lane, cursor, end in zip(lanes, self.cursor, self.end, strict=True):
            self.draws[cursor:end] = lane["ahead"]

    def take(self, lanes: Ints) -> Self:
        """The stream of some lanes. It shares their draws, and `put` takes over what it used up."""
        part = object.__new__(type(self))
        vars(part).update(vars(self))
        part.cursor, part.end = self.cursor[lanes], self.end[lanes]
        return part

    def put(self, lanes: Ints, part: Self) -> None:
        if part.draws is self.draws:
            self.cursor[lanes], self.ready = part.cursor, min(self.ready, part.ready)
        else:  # the two were saved and restored in between
            self.lanes = list((dict(enumerate(self.lanes)) | dict(zip(lanes, part.lanes, strict=True))).values())

    def copy_lanes(self, lanes: Ints, twins: Ints) -> None:
        """Let `twins`, which have the same sources as `lanes`, go on from where those are."""
        rows = self.draws.reshape(len(self.end), -1)
        rows[twins], self.made[twins] = rows[lanes], self.made[lanes]
        self.cursor[twins] = self.cursor[lanes] + (twins - lanes) * self.block
        for lane, twin in zip(lanes.tolist(), twins.tolist(), strict=True):
            if lane in self.generators:
                self.generator(twin).bit_generator.state = self.generators[lane].bit_generator.state

    def _reserve(self, count: int) -> None:
        left = self.end - self.cursor
        self.ready = int(left[left.argmin()])
        if self.ready >= count:
            return
        short = (left < max(count, self.block // 4)).nonzero()[0]
        draws, fill, known = self.draws, getattr(np.random.Generator, self.distribution), self.generators.get
        cursors, ends = self.cursor[short], self.end[short]
        starts, homes = ends - self.block, ends // self.block - 1
        columns = np.array([short, homes, starts, starts + left[short], cursors, ends]).tolist()
        for lane, home, start, kept, cursor, end in zip(*columns, strict=True):
            draws[start:kept] = draws[cursor:end]
            fill(known(home) or self.generator(lane), out=draws[kept:end])
        self.made[homes] += cursors - starts
        self.cursor[short] = starts
        self.ready = int((self.end - self.cursor).min())


class RoundDraws(Stateful, ABC):
    """Draws of lanes that move in step. They are made for `shape[0]` rounds at once, with the lanes last."""

    state_fields = ("generators", "ahead")

    def __init__(self, sources: Sequence[Source], role: str, shape: tuple[int, ...], dtype: type = float) -> None:
        self.generators = [source.generator(role) for source in sources]
        self.drawn: Array = np.zeros((*shape, len(sources)), dtype)
        self.used = len(self.drawn)

    @abstractmethod
    def draw(self) -> None:
        """Fill `drawn` anew."""

    def next(self) -> Array:
        if self.used == len(self.drawn):
            self.draw()
            self.used = 0
        self.used += 1
        return self.drawn[self.used - 1]  # type: ignore[no-any-return]

    @property
    def ahead(self) -> Array:
        return self.drawn[self.used :]

    @ahead.setter
    def ahead(self, rows: Array) -> None:
        self.used = max(len(self.drawn) - len(rows), 0)
        self.drawn = np.concatenate([self.drawn[: self.used], rows])


class Dice(RoundDraws):
    """One uniform draw a round for every lane. Lanes with the same source would draw alike, so they draw once."""

    def __init__(self, sources: Sequence[Source], block: int) -> None:
        numbers: dict[Source, int] = {}
        self.owners = np.array([numbers.setdefault(source, len(numbers)) for source in sources])
        super().__init__(list(numbers), "dice", (block,))

    def draw(self) -> None:
        self.drawn[...] = np.array([generator.random(len(self.drawn)) for generator in self.generators]).T

    def roll(self) -> Floats:
        return self.next().take(self.owners)

    def roll_many(self, rounds: int, padding: int) -> Floats:
        """The draws of so many rounds, then `padding` zeros. A lane's draws are in the row that `owners` names."""
        draws = np.empty((len(self.generators), rounds + padding))
        draws[:, rounds:] = 0
        ready = min(len(self.ahead), rounds)
        draws[:, :ready] = self.ahead[:ready].T
        self.used += ready
        for generator, row in zip(self.generators, draws, strict=True):
            generator.random(out=row[ready:rounds])
        return draws
