"""Arrays filled out to a few fixed sizes, so that one more year or group reuses the compiled model.

A padded observation needs a weight of zero, and a padded parameter needs a proper prior and no data.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np


def padded_size(count: int, sizes: Sequence[int]) -> int:
    """The first of the rising `sizes` that holds `count`. Beyond them, the last is doubled until it does."""
    for size in sizes:
        if count <= size:
            return size
    return padded_size(count, [2 * sizes[-1]])


def pad(values: Any, *shape: int, fill: float = 0) -> np.ndarray:
    """`values` with `fill` added at the end of each axis, to reach `shape`."""
    missing = [(0, wanted - length) for wanted, length in zip(shape, np.shape(values), strict=True)]
    return np.pad(values, missing, constant_values=fill)
