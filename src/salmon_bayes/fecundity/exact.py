"""The unpooled model's posterior without MCMC: a fine grid over sigma, and normal lines given sigma."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtr

from salmon_bayes.inference.draws import even_normals, stream


def draw(data: Mapping[str, Any], seed: int, size: int) -> dict[str, np.ndarray]:
    """`log_sigma`, `slope` and `level`, each (draw, group), from the arrays that `model.define` takes."""
    groups = [_one_group(data, index, stream(seed, "fecundity", index), size) for index in range(len(data["n"]))]
    return {name: np.stack([group[name] for group in groups], axis=1) for name in groups[0]}


def _one_group(data: Mapping[str, Any], index: int, rng: np.random.Generator, size: int) -> dict[str, np.ndarray]:
    n = data["n"][index]
    coefficients = {"slope": (data["fitted_slope"][index], data["sxx"][index]), "level": (data["y"][index], n)}

    def log_density(log_sigma: np.ndarray) -> np.ndarray:
        mean, sd = data["log_sigma_prior"]
        variance = np.exp(2 * log_sigma)
        density = -(((log_sigma - mean) / sd) ** 2) / 2 - (n - 2) * log_sigma - data["rss"][index] / variance / 2
        for name, (estimate, weight) in coefficients.items():
            mean, sd = data[f"{name}_prior"]
            total = sd**2 + variance / weight
            density -= (np.log(total) + (estimate - mean) ** 2 / total) / 2
        return density

    grid = np.linspace(-25, 8, 4000)
    coarse = log_density(grid)
    likely = grid[coarse > coarse.max() - 30]
    grid = np.linspace(likely[0] - 0.01, likely[-1] + 0.01, 4000)
    fine = log_density(grid)
    weights = np.exp(fine - fine.max())
    log_sigma = np.interp(ndtr(even_normals(rng, size)), (weights.cumsum() - weights / 2) / weights.sum(), grid)

    draws = {"log_sigma": log_sigma}
    for name, (estimate, weight) in coefficients.items():
        mean, sd = data[f"{name}_prior"]
        from_data = weight * np.exp(-2 * log_sigma)
        precision = from_data + sd**-2
        draws[name] = (from_data * estimate + mean / sd**2) / precision + even_normals(rng, size) / np.sqrt(precision)
    return draws
