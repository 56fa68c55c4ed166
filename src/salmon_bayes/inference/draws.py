"""Random streams, and the shape that all draws share."""

import zlib
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import xarray as xr
from scipy.special import ndtri

from salmon_bayes.errors import InputError, unknown

CHAINS = 4
SAMPLERS = ("auto", "exact", "nuts")


def check_whole(name: str, value: Any, low: int, high: int) -> None:
    if not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"The {name} must be a whole number from {low} to {high}, not {value}.")


def check_seed(seed: int) -> None:
    check_whole("seed", seed, 0, 2**63 - 1)


def check_draws(draws: int) -> None:
    check_whole("number of draws", draws, 10, 100_000)


def check_sampler(sampler: str) -> None:
    if sampler not in SAMPLERS:
        raise unknown("sampler", sampler, SAMPLERS)


def stream(seed: int, *purpose: object) -> np.random.Generator:
    """Each purpose has its own stream, so that adding one part of an analysis leaves the rest unchanged."""
    check_seed(seed)
    return np.random.default_rng([seed, *(zlib.crc32(str(part).encode()) for part in purpose)])


def even_normals(rng: np.random.Generator, size: int) -> np.ndarray:
    """Standard normal draws, one from each slice of equal probability: less noise than a plain sample."""
    return ndtri((rng.permutation(size) + 0.5) / size)


def triangular(chance: np.ndarray, low: Any, mode: Any, high: Any) -> np.ndarray:
    """The quantile at `chance`."""
    width = high - low
    rising = low + np.sqrt(chance * width * (mode - low))
    falling = high - np.sqrt((1 - chance) * width * (high - mode))
    return np.where(chance * width < mode - low, rising, falling)


def resampled(values: np.ndarray, size: int, rng: np.random.Generator) -> np.ndarray:
    """`size` draws in random order, using each of the given ones about equally often."""
    return values[np.resize(rng.permutation(len(values)), size)]


def flat(variable: xr.DataArray) -> np.ndarray:
    """The values with chains and draws as one first axis."""
    return variable.values.reshape(-1, *variable.shape[2:])


def dataset(variables: Mapping[str, tuple[Sequence[str], Any]], coords: Mapping[str, Any]) -> xr.Dataset:
    """Arrays whose first axis is the draws -> a posterior with `chain` and `draw`."""
    shaped = {
        name: (("chain", "draw", *dims), np.reshape(values, (CHAINS, -1, *np.shape(values)[1:])))
        for name, (dims, values) in variables.items()
    }
    posterior = xr.Dataset(shaped)
    labels = {"chain": range(CHAINS), "draw": range(posterior.sizes["draw"]), **coords}
    return posterior.assign_coords({dim: list(labels[dim]) for dim in map(str, posterior.dims) if dim in labels})


def correlation_of(scores: np.ndarray, prior: float, prior_years: float, fewest_years: int = 0) -> np.ndarray:
    """The correlation of columns of normal scores with gaps, shrunk to `prior` when years are few."""
    seen = np.isfinite(scores).astype(float)
    filled = np.nan_to_num(scores)
    squares = (filled**2).T @ seen + prior_years
    matrix = (filled.T @ filled + prior * prior_years) / np.sqrt(squares * squares.T)
    matrix[seen.T @ seen < fewest_years] = prior
    np.fill_diagonal(matrix, 1)
    # Pairs that overlap in different years need not fit together.
    values, vectors = np.linalg.eigh(matrix)
    matrix = (vectors * np.maximum(values, 1e-6)) @ vectors.T
    return matrix / np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))


def correlated_normals(correlation: np.ndarray, size: int, rng: np.random.Generator) -> np.ndarray:
    """(variable, draw) with this correlation, each variable evenly spread as in `even_normals`."""
    mixed = np.linalg.cholesky(correlation) @ np.array([even_normals(rng, size) for _ in correlation])
    return ndtri((mixed.argsort(axis=1).argsort(axis=1) + 0.5) / size)
