"""The members through their PyMC definition. Shares no arithmetic with the Kalman filter, and so checks it."""

from typing import Any

import numpy as np
from scipy.special import ndtr

from salmon_bayes.forecast.hindcasts import Origin
from salmon_bayes.forecast.members import Component, log_counts
from salmon_bayes.forecast.student import NODES, StudentT
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.inference.draws import even_normals, flat, stream
from salmon_bayes.inference.sampling import sample

LEAST_WEIGHT = 0.001


def blueprint_of(component: Component, observed: np.ndarray, padded: bool = True) -> Blueprint:
    """With `padded`, arrays are filled out to round sizes, so that most files share one compiled model."""
    rows = np.flatnonzero(np.isfinite(observed + component.predictors.sum(axis=1)))
    last, free = len(observed) - 1, component.prior_variance > 0
    times = np.append(rows, last)
    fixed = component.predictors[times][:, ~free] @ component.prior_mean[~free]
    x, y = component.predictors[times][:, free], observed[rows] - fixed[:-1]
    mean, variance = component.prior_mean[free], component.prior_variance[free]
    covariance = (
        component.drift * np.minimum.outer(times, times)
        + component.spell * component.persistence ** abs(np.subtract.outer(times, times))
        + np.eye(len(times))
    )
    past = covariance[:-1, :-1]
    whiten = np.linalg.inv(np.linalg.cholesky(past))
    carried = np.linalg.solve(past, covariance[:-1, -1])

    # Centring the slopes' predictors moves only the vague intercept, and uncouples it from them.
    ones = whiten @ x[:-1, 0]
    x[:, 1:] -= ones @ whiten @ x[:-1, 1:] / (ones @ ones)
    predictors, whitened = whiten @ x[:-1], whiten @ y
    precision = (predictors**2).sum(axis=0)
    rough = np.linalg.solve(
        predictors.T @ predictors + np.diag(1 / variance), predictors.T @ whitened + mean / variance
    )
    rough += np.divide(rough - mean, variance * precision, out=np.zeros_like(rough), where=precision > 1e-9)

    errors = np.linalg.solve(np.linalg.cholesky(past + (x[:-1] * variance) @ x[:-1].T), y - x[:-1] @ mean)
    remembered = component.memory ** (last - rows)
    years, width = (_round_up(len(rows), 100), _round_up(len(mean), 4)) if padded else predictors.shape

    def pad(values: Any, *shape: int, fill: float = 0) -> np.ndarray:
        return np.pad(
            values, [(0, n - have) for n, have in zip(shape, np.shape(values), strict=True)], constant_values=fill
        )

    data = {
        "whitened": pad(whitened, years),
        "predictors": pad(predictors, years, width),
        "counted": pad(np.ones(len(rows)), years),
        "prior_mean": pad(mean, width),
        "prior_sd": pad(np.sqrt(variance), width, fill=1),
        "prior_years": component.prior_years,
        "prior_noise": component.prior_noise,
        "rough": pad(rough, width),
        "rough_precision": pad(precision, width),
        "forgotten_years": len(rows) - remembered[component.vague_coefficients :].sum(),
        "forgotten_squares": (1 - remembered) @ errors**2,
        "next_predictors": pad(x[-1] - carried @ x[:-1], width),
        "next_shift": fixed[-1] + carried @ y,
        "next_sd": np.sqrt(covariance[-1, -1] - carried @ covariance[:-1, -1]),
    }
    coords = {"year": list(range(years)), "coefficient": list(range(width))}
    return Blueprint("the forecast model", "salmon_bayes.forecast.model", "member", data, coords, {"guided": padded})


def _round_up(size: int, step: int) -> int:
    return -(-size // step) * step


def sampled_nodes(
    origin: Origin, age: str, model: str, seed: int, draws: int
) -> tuple[np.ndarray, dict[str, Diagnostics]]:
    """As `Origin.nodes`, from NUTS draws of each component, mixed with the exact engine's weights."""
    record, rng = origin.records[age], stream(seed, "forecast noise")
    weights = record.weights(origin.stock.last, model)
    assert weights is not None
    observed = log_counts(origin.stock.counts[age], origin.priors)
    values, fits = [], {}
    used = np.flatnonzero(weights > LEAST_WEIGHT).tolist()
    for index in used:
        component = record.components[index]
        fitted = sample(blueprint_of(component, observed), seed, draws)
        fits[f"{origin.stock.name}, age {age}, {component.member} ({index + 1})"] = fitted.diagnostics
        location, scale = (flat(fitted.posterior[f"forecast_{part}"]) for part in ("location", "scale"))
        scale = StudentT(location, scale, np.inf).with_counting_noise().scale
        values.append(np.tile(location, 5) + np.tile(scale, 5) * even_normals(rng, 5 * len(scale)))
    mass = np.repeat(weights[used], len(values[0]))
    return np.quantile(np.concatenate(values), ndtr(NODES), weights=mass, method="inverted_cdf"), fits
