"""A stock's broods as the models see them, and the choices that make a model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.recruitment.input.broods import year_step
from salmon_bayes.recruitment.model.curves import DRIFTING, FULL, RICKER


@dataclass(frozen=True)
class Series:
    """`steps` counts years from the first brood, or generations for pink salmon that run every other year."""

    steps: np.ndarray
    log_spawners: np.ndarray  # as a share of `most_spawners`, which frees the models of the file's unit
    log_ratio: np.ndarray
    most_spawners: float

    def __len__(self) -> int:
        return len(self.steps)


@dataclass(frozen=True)
class Capacity:
    """The spawners or eggs that fill the river's habitat, as the user states them."""

    median: float
    cv: float

    @property
    def log_sd(self) -> float:
        return float(np.sqrt(np.log1p(self.cv**2)))


@dataclass(frozen=True)
class Form:
    """`log_unit` is the average ln(recruits / spawners) where those are in different units, and else zero."""

    curve: str
    productivity: str
    priors: Mapping[str, float]
    log_unit: float = 0
    capacity: Capacity | None = None

    def bend_prior(self, most_spawners: float = 1) -> tuple[float, float]:
        """The mean and SD of ln(1 / beta), as a multiple of the most spawners."""
        if self.capacity:
            return np.log(self.capacity.median / FULL[self.curve] / most_spawners), self.capacity.log_sd
        return np.log(self.priors["capacity_ratio"]), self.priors["log_capacity_sd"]

    def normal_priors(self, most_spawners: float = 1) -> dict[str, tuple[float, float]]:
        """The mean and SD of each parameter of one stock, on the model's own scales."""
        priors = self.priors
        drift = np.log(priors["typical_drift"]), priors["log_drift_sd"]
        return {
            "log_alpha": (priors["log_alpha_mean"] + self.log_unit, priors["log_alpha_sd"]),
            "log_bend": self.bend_prior(most_spawners),
            "memory": drift if self.productivity == DRIFTING else (0, priors["phi_sd"]),
            "log_sigma": (np.log(priors["typical_sigma"]), priors["log_sigma_sd"]),
        }


@dataclass(frozen=True)
class Pool:
    """What is known of pooled rivers apart from their broods. `covariates` is (river, covariate), standardised.

    Without areas, capacity is not pooled: the spawners that a river has had say how it was fished, not how large it is.
    """

    names: Sequence[str]
    covariates: np.ndarray
    areas: np.ndarray | None

    def has_ceiling(self, curve: str) -> bool:
        """Whether capacity is the most recruits, alpha / beta. Otherwise it is the spawners at the bend."""
        return curve != RICKER and self.areas is not None

    def log_areas(self, series: Sequence[Series]) -> np.ndarray:
        """Each over its river's most spawners, as the bend is."""
        if self.areas is None:
            return np.zeros(len(series))
        return np.log(self.areas / [own.most_spawners for own in series])

    def line_priors(self, series: Sequence[Series], form: Form, terms: int) -> dict[str, np.ndarray]:
        """For each line in the covariates, (mean or SD, term). The first term is the intercept."""
        log_alpha, slopes = form.normal_priors()["log_alpha"], [(0, form.priors["slope_sd"])] * (terms - 1)
        capacity = form.bend_prior()[0] + self.has_ceiling(form.curve) * log_alpha[0] - self.log_areas(series).mean()
        return {
            "log_alpha": np.transpose([log_alpha, *slopes]),
            "log_capacity": np.transpose([(capacity, form.priors["pooled_capacity_sd"]), *slopes]),
        }


def steps_of(years: np.ndarray) -> np.ndarray:
    return (years - years[0]) // year_step(years)


def series_of(broods: pd.DataFrame) -> Series:
    """`broods` has year, spawners and recruits, in order of year."""
    spawners, recruits = broods["spawners"].to_numpy(float), broods["recruits"].to_numpy(float)
    steps = steps_of(broods["year"].to_numpy(int))
    return Series(steps, np.log(spawners / spawners.max()), np.log(recruits / spawners), float(spawners.max()))
