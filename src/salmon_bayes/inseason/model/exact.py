"""The posterior of the rest of the run, for every day at once. `pymc_model.py` is the same model, for one day."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from salmon_bayes.forecast.model.student import StudentT
from salmon_bayes.inseason.model.shape import REST, SIGNS, SO_FAR, Shape

ROUNDS = 7
LARGEST_LOG = 30
LEAST_LEVEL = 0.2  # or with no fish the cushions would shrink without end, and the estimate with them


@dataclass(frozen=True)
class Evidence:
    """All that the model is given on each day. Fish are in units of the pre-season forecast's median.

    `log_signs` is (day, sign). `size_sd` is the forecast's,
    and `level` is the size of run that turns the shape's cushions into fish.
    """

    shape: Shape
    log_signs: np.ndarray
    size_sd: np.ndarray
    level: np.ndarray
    df: float

    @property
    def rest_cushion(self) -> np.ndarray:
        return self.shape.cushion[:, REST] * self.level

    @property
    def floor(self) -> np.ndarray:
        return self.shape.floor * self.level


@dataclass(frozen=True)
class Posterior:
    """`log_size` is the middle of its posterior."""

    log_size: np.ndarray
    log_rest: StudentT


def posterior_of(evidence: Evidence) -> Posterior:
    shape = evidence.shape
    precision, slopes = shape.precision, shape.slopes
    surprise = evidence.log_signs - shape.mean[:, SIGNS]
    weighed = np.einsum("dij,dj->di", precision, surprise)

    # A larger run raises all the signs alike.
    size_variance = 1 / (precision.sum(axis=(1, 2)) + evidence.size_sd**-2)
    log_size = size_variance * weighed.sum(axis=1)
    misfit = (surprise * weighed).sum(axis=1) - log_size**2 / size_variance

    # What size leaves unexplained is shape, such as lateness, and that tells of the rest.
    size_slope = shape.follows_size - slopes.sum(axis=1)
    location = shape.mean[:, REST] + (slopes * surprise).sum(axis=1) + size_slope * log_size
    variance = shape.rest_variance + size_slope**2 * size_variance
    df = evidence.df + surprise.shape[1]
    log_rest = StudentT(location, np.sqrt(variance * (evidence.df + misfit) / df), df)
    return Posterior(log_size, log_rest)


def evidence_of(shape: Shape, signs: np.ndarray, forecast_sd: float, priors: Mapping[str, float]) -> Evidence:
    """The cushions and the forecast's weight depend on the size of the run, so they are found by repeating the fit."""
    level, size_sd, signs = np.ones(len(signs)), np.full(len(signs), forecast_sd), np.maximum(signs, 0)
    counted = np.zeros(len(signs)) if shape.is_index else signs[:, SO_FAR]
    for _ in range(ROUNDS):
        log_signs = np.log(signs + shape.cushion[:, SIGNS] * level[:, None])
        evidence = Evidence(shape, log_signs, size_sd, level, priors["season_df"])
        found = posterior_of(evidence)
        rest = np.exp(np.minimum(found.log_rest.location, LARGEST_LOG)) - evidence.rest_cushion
        level = np.maximum(counted + np.maximum(rest, 0), LEAST_LEVEL)
        size_sd = np.maximum(forecast_sd, abs(found.log_size) / priors["forecast_reach"])  # as in a collapse
    return evidence
