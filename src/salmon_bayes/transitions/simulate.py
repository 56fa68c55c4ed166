"""What censuses would see, and how likely the real ones are, given the model's parameters. Draws are the last axis."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from scipy.special import expit, gammaln

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.draws import flat
from salmon_bayes.transitions.biology import LEAST_CONCENTRATION, project


def parameters_of(posterior: xr.Dataset) -> dict[str, np.ndarray]:
    return {name: np.moveaxis(flat(posterior[name]), 0, -1) for name in ("rate_logit", "entering", "clustering")}


def true_fish(blueprint: Blueprint, parameters: Mapping[str, Any]) -> np.ndarray:
    """(census, cell, draw)"""
    shares, indices = expit(parameters["rate_logit"]), blueprint.indices
    cohorts = project(
        parameters["entering"], shares, indices["parents"], blueprint.structure["ages"], blueprint.data, np
    )
    return cohorts.reshape(-1, cohorts.shape[-1])[indices["cells"]] * blueprint.data["counted"][:, :, None]


def _expected(blueprint: Blueprint, parameters: Mapping[str, Any]) -> tuple[np.ndarray, np.ndarray]:
    """The true totals (census, draw), and the Dirichlet's concentration (census, cell, draw)."""
    fish = true_fish(blueprint, parameters)
    total = fish.sum(axis=1)
    worth = blueprint.data["sample_size"][:, None] / parameters["clustering"][blueprint.indices["stages"]]
    return total, fish * (worth / total)[:, None]


def censuses(
    blueprint: Blueprint, parameters: Mapping[str, Any], rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Simulated totals (census, draw) and samples (census, cell, draw)."""
    data, (total, concentration) = blueprint.data, _expected(blueprint, parameters)
    weights = rng.gamma(concentration)
    weights = np.where(weights.sum(axis=1, keepdims=True) > 0, weights, concentration)
    shares = np.moveaxis(weights / weights.sum(axis=1, keepdims=True), 1, 2)
    sample = rng.multinomial(data["sample_size"].astype(int)[:, None], shares)
    return total * rng.lognormal(0, data["total_sd"][:, None], total.shape), np.moveaxis(sample, 2, 1)


def log_likelihood(blueprint: Blueprint, parameters: Mapping[str, Any]) -> np.ndarray:
    """Of each census's log total and sample together: (census, draw)."""
    data, (total, concentration) = blueprint.data, _expected(blueprint, parameters)
    sd, sample = data["total_sd"][:, None], data["observed_sample"][:, :, None]
    error = (data["observed_log_total"][:, None] - np.log(total)) / sd

    def log_ways(fish: np.ndarray, weight: np.ndarray) -> np.ndarray:
        return gammaln(fish + weight) - gammaln(weight) - gammaln(fish + 1)

    concentration = concentration + LEAST_CONCENTRATION
    of_sample = log_ways(sample, concentration).sum(axis=1) - log_ways(sample.sum(axis=1), concentration.sum(axis=1))
    return of_sample - error**2 / 2 - np.log(sd * np.sqrt(2 * np.pi))
