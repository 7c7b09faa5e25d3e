"""State that many independent runs hold side by side."""

import copy
from typing import Self

import numpy as np

from corral.arrays import Ints
from corral.streams import Stream


class Laned:
    """Every array attribute has the lanes as its last axis, so some lanes can be taken out, advanced and put back."""

    def take(self, lanes: Ints) -> Self:
        """A copy of the state of `lanes`."""
        part = copy.copy(self)
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(part, name, value.take(lanes, -1))
            elif isinstance(value, Stream | Laned):
                setattr(part, name, value.take(lanes))
        return part

    def put(self, lanes: Ints, part: Self) -> None:
        """Replace the state of `lanes` with that of `part`, which `take` made."""
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                value[..., lanes] = getattr(part, name)
            elif isinstance(value, Stream | Laned):
                value.put(lanes, getattr(part, name))
