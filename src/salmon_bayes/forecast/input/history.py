"""Summaries of a series up to each year. None looks ahead, and none has a unit of its own."""

from functools import lru_cache

import numpy as np

HALF_LIFE = 6
RECENT_YEARS = 20
MOST_ABOVE_WEAKER_LINE = 4


def earlier(values: np.ndarray, years: int) -> np.ndarray:
    """In each row, the value of `years` before."""
    return np.append(np.full(years, np.nan), values)[: len(values)]


def known_before(summary: np.ndarray) -> np.ndarray:
    """Last year's summary. Up to the first count, which is never forecast, that count's own stands in."""
    before = earlier(summary, 1)
    return np.where(np.isnan(before), summary[np.isfinite(summary).argmax()], before)


def running_mean(values: np.ndarray, half_life: float = HALF_LIFE) -> np.ndarray:
    """Recent values weigh most. It stands still over gaps, and is NaN before the first value."""
    present = np.isfinite(values)
    weights = present * 2.0 ** (present.cumsum() / half_life)
    total = weights.cumsum()
    return np.cumsum(weights * np.where(present, values, 0)) / np.where(total > 0, total, np.nan)


def usual(counts: np.ndarray) -> np.ndarray:
    """A running geometric mean, so that a cycle's big years do not rule it, softened so that zeros do not."""
    return _usual(np.asarray(counts, dtype=float).tobytes()).copy()


@lru_cache(maxsize=64)  # a series is its own response, a sibling, a parent and a part of the total
def _usual(packed: bytes) -> np.ndarray:
    counts = np.frombuffer(packed)
    mean = running_mean(counts)
    softened = counts + 0.1 * mean
    level = np.exp(running_mean(np.log(np.where(softened > 0, softened, np.nan))))
    return np.fmin(np.where(np.isnan(level), mean, level), MOST_ABOVE_WEAKER_LINE * _weaker_line(counts))


def _weaker_line(counts: np.ndarray) -> np.ndarray:
    """The mean of the odd or of the even years, whichever is less. In pink salmon they may differ fifty-fold."""
    is_odd = np.arange(len(counts)) % 2 == 1
    return np.fmin(*(running_mean(np.where(line & (counts > 0), counts, np.nan)) for line in (is_odd, ~is_odd)))


def recent_windows(counts: np.ndarray) -> np.ndarray:
    """(year, RECENT_YEARS): the latest counts up to each year, however long ago; NaN where there are fewer."""
    present = np.isfinite(counts)
    padded = np.append(np.full(RECENT_YEARS, np.nan), counts[present])
    return padded[present.cumsum()[:, None] + np.arange(RECENT_YEARS)]


def running_t_value(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Of the correlation of x and y, over all the years that have both."""
    both = np.isfinite(x + y)
    x, y = np.where(both, x, 0), np.where(both, y, 0)
    n = both.cumsum()
    with np.errstate(divide="ignore", invalid="ignore"):
        xx, yy, xy = ((a * b).cumsum() - a.cumsum() * b.cumsum() / n for a, b in ((x, x), (y, y), (x, y)))
        return xy * np.sqrt((n - 2) / np.maximum(xx * yy - xy**2, 1e-12))


def in_whole_fish(counts: np.ndarray) -> np.ndarray:
    """Whether most of the (year, age) counts before each year were whole. If not, their unit is unknown."""
    whole = ((counts > 0) & (counts == counts.round())).sum(axis=1).cumsum()
    positive = (counts > 0).sum(axis=1).cumsum()
    return known_before(np.where(np.isfinite(counts).any(axis=1).cumsum() > 0, 2 * whole >= positive, np.nan)) > 0
