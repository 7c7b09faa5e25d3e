"""Breaking ties by lot, at a fixed cost. It beats `argmax.best` where most rounds have a tie."""

from collections.abc import Sequence

import numpy as np

from corral.numerics.arrays import Floats, Ints, lane_numbers
from corral.numerics.random_streams import RoundDraws, Source

LOTS_AT_ONCE = 1024  # for each lane
DISTINCT_LOTS = 2.0**40


class RandomTies(RoundDraws):
    """In every round each row of each lane draws a lot: a random positive number, whose remainder names the row."""

    owners = np.zeros(1, np.int64)  # of the one lane that an earlier release has saved

    def __init__(self, sources: Sequence[Source], rows: Ints | int) -> None:
        alike: dict[tuple[Source, int], int] = {}  # such lanes would draw alike, so they draw once
        lanes = zip(sources, np.full(len(sources), rows).tolist(), strict=True)
        self.owners = np.array([alike.setdefault(lane, len(alike)) for lane in lanes])
        (sources, self.own_rows), self.rows = zip(*alike, strict=True), np.array(most := int(np.max(rows)))
        super().__init__(sources, "lots", (max(LOTS_AT_ONCE // most, 1), most), np.int64)

    def least(self, values: Floats) -> Ints:
        """The row with the least of `values` (rows, lanes). Among equals, the one with the highest lot."""
        lots = self.next().take(self.owners, 1) * (values == np.minimum.reduce(values))
        return np.maximum.reduce(lots) % self.rows  # type: ignore[no-any-return]

    def draw(self) -> None:
        uniforms = np.zeros((len(self.generators), *self.drawn.shape[:2]))
        for own, generator, rows in zip(uniforms, self.generators, self.own_rows, strict=True):
            own[:, :rows] = generator.random((len(own), rows))
        self.drawn[...] = (uniforms * DISTINCT_LOTS + 1).transpose(1, 2, 0)
        self.drawn *= self.rows
        self.drawn += lane_numbers(int(self.rows))[:, None]
