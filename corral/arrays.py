"""Array types, and the reductions that must give a lane the same answer in any batch.

State is laid out with the lanes last: (arms, lanes) or (learners, lanes).
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]
