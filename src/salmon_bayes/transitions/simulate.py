"""What censuses would see, given the model's parameters. Draws are the last axis."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import expit

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.transitions.biology import project


def true_fish(blueprint: Blueprint, parameters: Mapping[str, Any]) -> np.ndarray:
    """(census, cell, draw)"""
    shares, structure = expit(parameters["rate_logit"]), blueprint.structure
    cohorts = project(parameters["entering"], shares, structure["parents"], blueprint.data, np)
    return cohorts.reshape(-1, cohorts.shape[-1])[structure["cells"]] * blueprint.data["counted"][:, :, None]


def censuses(
    blueprint: Blueprint, parameters: Mapping[str, Any], rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Simulated totals (census, draw) and samples (census, cell, draw)."""
    fish, data = true_fish(blueprint, parameters), blueprint.data
    total = fish.sum(axis=1)
    concentration = data["sample_size"][:, None] / parameters["clustering"][blueprint.structure["stages"]]
    weights = rng.gamma(fish * (concentration / total)[:, None])
    weights = np.where(weights.sum(axis=1, keepdims=True) > 0, weights, fish)
    shares = np.moveaxis(weights / weights.sum(axis=1, keepdims=True), 1, 2)
    sample = rng.multinomial(data["sample_size"].astype(int)[:, None], shares)
    return total * rng.lognormal(0, data["total_sd"][:, None], total.shape), np.moveaxis(sample, 2, 1)
