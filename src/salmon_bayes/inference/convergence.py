"""Rank-normalised R-hat and effective sample sizes (Vehtari and others, 2021), for all parameters at once.

They equal ArviZ's, which a test checks. ArviZ takes one parameter at a time, and with its import that
takes longer than most fits do. Arrays here are (parameter, chain, draw).
"""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import fft
from scipy.special import ndtri

AT_ONCE = 32  # parameters; more would not fit in the processor's cache
FEWEST_DRAWS = 6  # in each chain, whose halves need three for one pair of lags


def scalars(draws: xr.Dataset) -> np.ndarray:
    shape = (draws.sizes["chain"], draws.sizes["draw"], -1)
    return np.concatenate([np.moveaxis(each.values.reshape(shape), 2, 0) for each in draws.data_vars.values()])


def convergence(draws: xr.Dataset) -> pd.DataFrame:
    """A row for each scalar, in the order of `draws`. It is NaN for one that is constant or not always finite."""
    values = scalars(draws)
    varies = np.flatnonzero(np.isfinite(values).all(axis=(1, 2)) & (values != values[:, :1, :1]).any(axis=(1, 2)))
    table = np.full((len(values), 3), np.nan)
    if draws.sizes["draw"] < FEWEST_DRAWS:
        varies = varies[:0]
    with np.errstate(invalid="ignore", divide="ignore"):
        for start in range(0, len(varies), AT_ONCE):
            rows = varies[start : start + AT_ONCE]
            table[rows] = _measures(values[rows].astype(float))
    return pd.DataFrame(table, columns=["ess_bulk", "ess_tail", "r_hat"])


def _measures(values: np.ndarray) -> np.ndarray:
    half = values.shape[2] // 2
    halves = np.concatenate([values[:, :, :half], values[:, :, -half:]], axis=1)
    scores = _normal_scores(halves)
    folded = _normal_scores(abs(halves - np.median(halves, axis=(1, 2), keepdims=True)))
    low, high = np.quantile(values, [0.05, 0.95], axis=(1, 2), keepdims=True)
    tail = np.minimum(_effective_size(halves <= low), _effective_size(halves <= high))
    return np.column_stack([_effective_size(scores), tail, np.fmax(_r_hat(scores), _r_hat(folded))])


def _normal_scores(values: np.ndarray) -> np.ndarray:
    pooled = values.reshape(len(values), -1)
    count, order = pooled.shape[1], pooled.argsort(axis=1)
    ordered, places = np.take_along_axis(pooled, order, axis=1), np.arange(count)
    # Equal draws share the middle of their first and last place.
    rises = ordered[:, 1:] != ordered[:, :-1]
    first = np.maximum.accumulate(np.pad(rises, [(0, 0), (1, 0)]) * places, axis=1)
    ends = np.where(np.pad(rises, [(0, 0), (0, 1)]), places, count - 1)
    last = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1]
    half_ranks = np.arange(2 * count - 1) / 2 + 1
    scores = np.empty_like(pooled)
    np.put_along_axis(scores, order, ndtri((half_ranks - 3 / 8) / (count + 1 / 4))[first + last], axis=1)
    return scores.reshape(values.shape)


def _variances(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Within chains, and in all."""
    within = values.var(axis=2, ddof=1).mean(axis=1)
    return within, within * (1 - 1 / values.shape[2]) + values.mean(axis=2).var(axis=1, ddof=1)


def _r_hat(values: np.ndarray) -> np.ndarray:
    within, overall = _variances(values)
    return np.sqrt(overall / within)


def _effective_size(values: np.ndarray) -> np.ndarray:
    _, chains, length = values.shape
    within, overall = _variances(values)
    width = fft.next_fast_len(2 * length, real=True)
    spectrum = fft.rfft(values - values.mean(axis=2, keepdims=True), width)
    covariance = fft.irfft((spectrum.real**2 + spectrum.imag**2).mean(axis=1), width)[:, :length] / length
    correlation = 1 - (within[:, None] - covariance) / overall[:, None]
    correlation[:, 0] = 1

    # Geyer's rule: add the lags in pairs, while the pairs stay positive, and never let one rise.
    count = (length - 1) // 2
    even = correlation[:, 0 : 2 * count : 2]
    pairs = even + correlation[:, 1 : 2 * count : 2]
    stop = np.minimum(np.logical_and.accumulate(pairs > 0, axis=1).sum(axis=1), count - 1)
    added = np.minimum.accumulate(pairs, axis=1) * (np.arange(count) < stop[:, None])
    rows = np.arange(len(values))
    last = np.where(pairs[rows, stop] >= 0, even[rows, stop], np.maximum(even[rows, stop], 0))
    draws = chains * length
    steps_per_draw = np.maximum(2 * added.sum(axis=1) - 1 + last, 1 / np.log10(draws))
    return np.where(overall > 0, draws / steps_per_draw, draws)
