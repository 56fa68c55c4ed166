"""Numbers such as 9999 and -99.9, which databases write where nothing was measured."""

import re

import numpy as np

_NINES = re.compile(r"-9\.?9[9.]*|9{3}[9.]*")
FAR_OUT = 3  # times every other number of the column
FEWEST_OTHERS = 5


def missing_codes(values: np.ndarray) -> np.ndarray:
    """Which of a column's values are such a code. Among numbers of its own size, 9999 is a number."""
    sizes = np.nan_to_num(abs(values))
    is_largest = sizes == sizes.max(initial=0)
    others = sizes[~is_largest & np.isfinite(values)]
    is_far_out = len(others) >= FEWEST_OTHERS and sizes.max() > FAR_OUT * others.max()
    return is_largest & bool(is_far_out and _NINES.fullmatch(f"{values[is_largest][0]:.15g}"))
