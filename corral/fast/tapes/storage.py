"""The flat arrays that plays are recorded on. A play is an arm and its reward."""

import numpy as np

from corral.numerics.arrays import Array, Ints, rows_at, windows

_LOW_BIT: Array = np.array(1, np.uint8)


class Storage:
    """Room for `size` plays of so many `arms`. With a `width`, a method handles that many plays from each place on."""

    binary = False

    def __init__(self, size: int, arms: int) -> None:
        self.tapes: tuple[Array, ...] = np.zeros(size, np.min_scalar_type(arms)), np.zeros(size)

    def blank(self, shape: tuple[int, ...]) -> tuple[Array, Array]:
        """Arrays in which to collect arms and rewards."""
        return np.empty(shape, self.tapes[0].dtype), np.empty(shape, bool if self.binary else float)

    def write(self, at: Ints, arms: Array, rewards: Array) -> None:
        """`rewards` has shape (places, width). `arms` has that, or one column."""
        for tape, values in zip(self.tapes, (arms, rewards), strict=True):
            windows(tape, rewards.shape[1])[at] = values.astype(tape.dtype, copy=False)

    def move(self, at: Ints, to: Ints, width: int) -> None:
        for tape in self.tapes:
            rows = windows(tape, width)
            rows[to] = rows[at]

    def dump(self, at: int, count: int, *, binary: bool) -> bytes:
        """Plays of at most 128 arms, in the same form from any storage: a `binary` one in a byte, another in nine."""
        arms, rewards = self.tapes[0][at : at + count].astype(np.uint8), self.tapes[1][at : at + count]
        return (arms + arms + rewards.astype(np.uint8)).tobytes() if binary else arms.tobytes() + rewards.tobytes()

    def load(self, at: int, dumped: bytes, plays: slice, *, binary: bool) -> None:
        """Write some of the `dumped` plays."""
        own = np.frombuffer(dumped, np.uint8, len(dumped) if binary else len(dumped) // 9)[plays]
        values = (own >> 1, own & 1) if binary else (own, np.frombuffer(dumped, offset=len(dumped) // 9)[plays])
        self.tapes[0][at : at + len(own)], self.tapes[1][at : at + len(own)] = values

    def rewards(self, at: Ints) -> Array:
        return self.tapes[1].take(at)

    def plays(self, at: Ints, width: int) -> tuple[Array, Array]:
        """The arms and the rewards. Shape (places, width)."""
        return windows(self.tapes[0], width)[at], windows(self.tapes[1], width)[at]

    def reward_rows(self, at: Ints, width: int) -> Array:
        return windows(self.tapes[1], width)[at]


class BinaryStorage(Storage):
    """Where rewards are 0 or 1, a play is the one number 2 * arm + reward, which halves the memory."""

    binary = True

    def __init__(self, size: int, arms: int) -> None:
        self.tapes = (np.zeros(size, np.min_scalar_type(2 * arms - 1)),)

    def write(self, at: Ints, arms: Array, rewards: Array) -> None:
        arms = arms.astype(self.tapes[0].dtype, copy=False)
        windows(self.tapes[0], rewards.shape[1])[at] = arms + arms + rewards.view(np.uint8)

    def dump(self, at: int, count: int, *, binary: bool) -> bytes:
        return self.tapes[0][at : at + count].astype(np.uint8, copy=False).tobytes()

    def load(self, at: int, dumped: bytes, plays: slice, *, binary: bool) -> None:
        self.tapes[0][at : at + plays.stop - plays.start] = np.frombuffer(dumped, np.uint8)[plays]

    def rewards(self, at: Ints) -> Array:
        return self.tapes[0].take(at) & _LOW_BIT

    def plays(self, at: Ints, width: int) -> tuple[Array, Array]:
        plays = windows(self.tapes[0], width)[at]
        return plays // 2, _low_bits(plays)

    def reward_rows(self, at: Ints, width: int) -> Array:
        return _low_bits(rows_at(self.tapes[0], at, width))


def _low_bits(plays: Array) -> Array:
    """They replace the `plays`."""
    return np.bitwise_and(plays, _LOW_BIT, plays).astype(np.uint8, copy=False).view(bool)
