"""The posterior of the rest of the run, for every day at once. `pymc_model.py` is the same model, for one day."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from salmon_bayes.forecast.model.student import StudentT
from salmon_bayes.inseason.model.shape import REST, SIGNS, SO_FAR, Shape

ROUNDS = 6
LARGEST_LOG = 30


@dataclass(frozen=True)
class Evidence:
    """All that the model is given on each day. Fish are in units of the pre-season forecast's median.

    `log_signs` is (day, sign). `size_sd` is the forecast's, and `carried` is added to the log of the rest.
    `level` is the size of run that turns the shape's cushions into fish.
    """

    shape: Shape
    log_signs: np.ndarray
    size_sd: np.ndarray
    level: np.ndarray
    carried: np.ndarray
    df: float

    @property
    def rest_cushion(self) -> np.ndarray:
        return self.shape.cushion[:, REST] * self.level

    @property
    def floor(self) -> np.ndarray:
        return self.shape.floor * self.level


@dataclass(frozen=True)
class Posterior:
    """Given the season's oddness, `log_size` is normal with `size_variance` times the square of that oddness.

    `misfit` is the squared distance of the signs from what was expected.
    """

    log_size: np.ndarray
    size_variance: np.ndarray
    misfit: np.ndarray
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
    location = shape.mean[:, REST] + evidence.carried + (slopes * surprise).sum(axis=1) + size_slope * log_size
    variance = shape.rest_variance + size_slope**2 * size_variance
    df = evidence.df + surprise.shape[1]
    log_rest = StudentT(location, np.sqrt(variance * (evidence.df + misfit) / df), df)
    return Posterior(log_size, size_variance, misfit, log_rest)


def evidence_of(
    shape: Shape, signs: np.ndarray, forecast_sd: float, last_error: np.ndarray, priors: Mapping[str, float]
) -> Evidence:
    """The cushions and the forecast's weight depend on the size of the run, so they are found by repeating the fit.

    `last_error` is last year's on each day, in units of its scale.
    """
    ones = np.ones(len(signs))
    level, size_sd, signs = ones, forecast_sd * ones, np.maximum(signs, 0)
    is_part_of_the_run = shape.cushion[:, REST] > 0
    for _ in range(ROUNDS):
        cushion = shape.cushion * level[:, None]
        evidence = Evidence(shape, np.log(signs + cushion[:, SIGNS]), size_sd, level, 0 * ones, priors["season_df"])
        found = posterior_of(evidence)
        rest = np.exp(np.minimum(found.log_rest.location, LARGEST_LOG)) - cushion[:, REST]
        level = signs[:, SO_FAR] * is_part_of_the_run + np.maximum(rest, 0.1 * cushion[:, REST])
        size_sd = np.maximum(forecast_sd, abs(found.log_size) / priors["forecast_reach"])  # as in a collapse
    return replace(evidence, carried=priors["carried_error"] * last_error * found.log_rest.scale)
