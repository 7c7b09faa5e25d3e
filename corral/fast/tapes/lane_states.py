"""A recorder's state in some lanes, as a row of numbers for each. It fits that learner and source in any batch."""

from collections.abc import Iterator

import numpy as np

from corral.fast.tapes.recorder import Recorder
from corral.numerics.arrays import Array, Floats, Ints
from corral.numerics.lanes import Laned
from corral.numerics.random_streams import Stream

GENERATOR_VALUES = 8  # its four words in halves, which a float holds exactly


def save(recorder: Recorder, lanes: Ints) -> Floats:
    """Shape (lanes, values)."""
    parts = (
        _position(part, lanes) if isinstance(part, Stream) else part.take(lanes, -1).reshape(-1, len(lanes))
        for part in (recorder.source.noise, *_parts(recorder.learner))
    )
    return np.vstack(list(parts), dtype=float).T


def load(recorder: Recorder, lanes: Ints, states: Floats) -> None:
    """A stream only goes forward. A lane can be ahead of its state only past the horizon, where no play is read."""
    rows = states.T
    for part in (recorder.source.noise, *_parts(recorder.learner)):
        if isinstance(part, Stream):
            own, rows = np.split(rows, [GENERATOR_VALUES if _drawn_directly(part) else 1])
            _seek(part, lanes, own)
        else:
            own, rows = np.split(rows, [part[..., 0].size])
            part[..., lanes] = own.reshape(*part.shape[:-1], -1)


def _parts(holder: Laned) -> Iterator[Array | Stream]:
    for value in vars(holder).values():
        if isinstance(value, Laned):
            yield from _parts(value)
        elif isinstance(value, (np.ndarray, Stream)):
            yield value


def _drawn_directly(stream: Stream) -> bool:
    return stream.block == 1


def _position(stream: Stream, lanes: Ints) -> Array:
    """How many draws each lane has used. What it has drawn ahead depends on its batch."""
    if _drawn_directly(stream):
        words = [stream.generator(lane).bit_generator.state["state"]["state"] for lane in lanes.tolist()]
        return np.array(words).view(np.uint32).T
    return (stream.made + stream.cursor - stream.end)[None, lanes]


def _seek(stream: Stream, lanes: Ints, positions: Floats) -> None:
    if _drawn_directly(stream):
        for lane, words in zip(lanes.tolist(), positions.T.astype(np.uint32, "C").view(np.uint64), strict=True):
            generator = stream.generator(lane).bit_generator
            generator.state = {**generator.state, "state": {"state": words}}
        return
    beyond = positions[0].astype(np.int64) - stream.made[lanes]
    stream.cursor[lanes], stream.ready = stream.end[lanes] + np.clip(beyond, (stream.cursor - stream.end)[lanes], 0), 0
    stream.made[lanes] += np.maximum(beyond, 0)
    unused = np.empty((1 << 13, *stream.draws.shape[1:]))
    for lane, count in zip(lanes.tolist(), beyond.tolist(), strict=True):
        for left in range(count, 0, -len(unused)):
            getattr(stream.generator(lane), stream.distribution)(out=unused[:left])
