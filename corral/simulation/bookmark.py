"""A half-finished `Simulation` as bytes, from which it goes on exactly as it would have.

The bytes are a pickle that can name only this package's classes and NumPy's arrays and generators. They fit only the
code that made them, so they are no format to keep. Draws that were made ahead are left out, and made again.
So are data sets, which the runs' problems hold, and the tape cache.
"""

import gzip
import io
import pickle
from collections.abc import Iterable
from typing import Any

import numpy as np

from corral.environments.labelled import LabelledData
from corral.fast.base import TapeCache
from corral.numerics.random_streams import Stream
from corral.problems.base import Problem
from corral.problems.labelled import Labelled
from corral.simulation.batch import Simulation

NUMPY_NAMES = {
    *("dtype", "ndarray", "scalar", "_reconstruct", "_frombuffer"),
    *("Generator", "SFC64", "SeedSequence", "__generator_ctor", "__bit_generator_ctor", "__pyx_unpickle_SeedSequence"),
}


def pause(simulation: Simulation) -> bytes | None:
    """None where it holds a user's own class, whose state we cannot vouch for."""
    packed = io.BytesIO()  # the whole pickle is never held: it is about as large as the tapes
    try:
        with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1, mtime=0) as file:
            _Writer(file, protocol=5).dump(simulation)
    except pickle.PicklingError:
        return None
    return packed.getvalue()


def resume(data: bytes, problems: Iterable[Problem] = (), cache: TapeCache | None = None) -> Simulation:
    reader = _Reader(io.BytesIO(gzip.decompress(data)))
    reader.data_sets = {problem.data.digest: problem.data for problem in problems if isinstance(problem, Labelled)}
    reader.cache = cache or TapeCache()
    simulation = reader.load()
    assert isinstance(simulation, Simulation)
    return simulation


def _allowed(module: str, name: str, value: Any) -> bool:
    if module.partition(".")[0] == "numpy":
        return name in NUMPY_NAMES
    own_class = isinstance(value, type) and value.__module__.startswith("corral.")
    return own_class or value is _replayed


class _Writer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Stream):
            state = {name: held for name, held in vars(value).items() if name != "draws"}
            return _replayed, (state, value.draws.shape)
        if isinstance(value, np.dtype) and value.isbuiltin:  # with a copy of its dtype, `add.at` is 20 times slower
            return np.dtype, (value.str,)
        if isinstance(value, LabelledData):
            return LabelledData, (value.digest,)
        if isinstance(value, TapeCache):
            return TapeCache, ()
        if callable(value) and not _allowed(getattr(value, "__module__", ""), getattr(value, "__name__", ""), value):
            raise pickle.PicklingError(f"{value!r} is not ours")
        return NotImplemented


class _Reader(pickle.Unpickler):
    data_sets: dict[str, LabelledData]
    cache: TapeCache

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (LabelledData.__module__, LabelledData.__name__):
            return self.data_sets.__getitem__
        if (module, name) == (TapeCache.__module__, TapeCache.__name__):
            return lambda: self.cache
        if module.partition(".")[0] in ("corral", "numpy") and name.isidentifier():
            value = super().find_class(module, name)
            if _allowed(module, name, value):
                return value
        raise pickle.UnpicklingError(f"{module}.{name} is not ours")


def _replayed(state: dict[str, Any], shape: tuple[int, ...]) -> Stream:
    """A lane's row holds its generator's latest draws, so a new generator that makes as many fills it again."""
    stream = object.__new__(Stream)
    vars(stream).update(state, draws=np.zeros(shape))
    for lane in np.flatnonzero(stream.made).tolist():
        row = stream.draws[lane * stream.block : (lane + 1) * stream.block]
        fill = getattr(stream.sources[lane].generator(stream.role), stream.distribution)
        rows, rest = divmod(int(stream.made[lane]), stream.block)
        fill(out=row[:rest])
        for _ in range(rows):
            fill(out=row)
    return stream
