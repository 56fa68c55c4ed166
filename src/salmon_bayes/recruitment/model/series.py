"""A stock's broods as the models see them, and the choices that make a model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.recruitment.input.broods import year_step
from salmon_bayes.recruitment.model.curves import DRIFTING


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
class Form:
    """`log_unit` is the average ln(recruits / spawners) where those are in different units, and else zero."""

    curve: str
    productivity: str
    priors: Mapping[str, float]
    log_unit: float = 0

    def normal_priors(self) -> dict[str, tuple[float, float]]:
        """The mean and SD of each parameter of one stock, on the model's own scales."""
        priors = self.priors
        drift = np.log(priors["typical_drift"]), priors["log_drift_sd"]
        return {
            "log_alpha": (priors["log_alpha_mean"] + self.log_unit, priors["log_alpha_sd"]),
            "log_bend": (np.log(priors["capacity_ratio"]), priors["log_capacity_sd"]),
            "memory": drift if self.productivity == DRIFTING else (0, priors["phi_sd"]),
            "log_sigma": (np.log(priors["typical_sigma"]), priors["log_sigma_sd"]),
        }


def steps_of(years: np.ndarray) -> np.ndarray:
    return (years - years[0]) // year_step(years)


def series_of(broods: pd.DataFrame) -> Series:
    """`broods` has year, spawners and recruits, in order of year."""
    spawners, recruits = broods["spawners"].to_numpy(float), broods["recruits"].to_numpy(float)
    steps = steps_of(broods["year"].to_numpy(int))
    return Series(steps, np.log(spawners / spawners.max()), np.log(recruits / spawners), float(spawners.max()))
