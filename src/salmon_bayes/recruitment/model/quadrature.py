"""One stock's posterior by quadrature, with log_alpha integrated out.

It takes milliseconds and no compiler. It guides the sampler, checks it, and gives exact leave-one-out scores.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from salmon_bayes.recruitment.model.curves import AUTOCORRELATED, CONSTANT, crowding
from salmon_bayes.recruitment.model.residuals import given_the_others, walk_covariance
from salmon_bayes.recruitment.model.series import Form, Series

POINTS = {"memory": 17, "log_bend": 61, "log_sigma": 21}
PRIOR_SDS = 6
ZOOMS = 2
NEGLIGIBLE = 1e-8


@dataclass(frozen=True)
class Grid:
    """The arrays that span the grid have the axes of `POINTS`, in that order."""

    axes: dict[str, np.ndarray]
    log_weights: np.ndarray
    log_alpha_mean: np.ndarray
    log_alpha_precision: np.ndarray
    inverse: np.ndarray  # (memory, brood, brood): of the residuals' covariance at sigma = 1
    productivity: np.ndarray  # (log_bend, brood): log_alpha plus the residual

    def marginal(self, name: str) -> np.ndarray:
        others = tuple(index for index, other in enumerate(POINTS) if other != name)
        return np.exp(self.log_weights).sum(axis=others)

    def moments(self, name: str) -> tuple[float, float]:
        """The posterior mean and variance."""
        if name == "log_alpha":
            weights, values, within = np.exp(self.log_weights), self.log_alpha_mean, 1 / self.log_alpha_precision
        else:
            weights, values, within = self.marginal(name), self.axes[name], self._spacing(name) ** 2 / 12
        mean = (weights * values).sum()
        return float(mean), float((weights * ((values - mean) ** 2 + within)).sum())

    def draw(self, size: int, rng: np.random.Generator) -> dict[str, np.ndarray]:
        """Independent draws. The bend is spread evenly over its cell; memory and sigma stay on the grid."""
        weights = np.exp(self.log_weights)
        cells = np.unravel_index(rng.choice(weights.size, size, p=weights.ravel()), weights.shape)
        draws = {name: self.axes[name][index] for name, index in zip(POINTS, cells, strict=True)}
        draws["log_bend"] += rng.uniform(-0.5, 0.5, size) * self._spacing("log_bend")
        return draws | {"log_alpha": rng.normal(self.log_alpha_mean[cells], self.log_alpha_precision[cells] ** -0.5)}

    def leave_one_out(self) -> np.ndarray:
        """The log density of each brood's log recruits, given the other broods alone."""
        cells = memory, bend, sigma = np.nonzero(self.log_weights > np.log(NEGLIGIBLE**2))
        variance = np.exp(2 * self.axes["log_sigma"][sigma, None])
        row_sums = self.inverse.sum(axis=2)[memory] / variance
        pull = (self.productivity @ self.inverse)[memory, bend] / variance - row_sums * self.log_alpha_mean[cells][
            :, None
        ]
        diagonal = np.diagonal(self.inverse, axis1=1, axis2=2)[memory] / variance
        precision = diagonal - row_sums**2 / self.log_alpha_precision[cells][:, None]
        return -logsumexp(self.log_weights[cells][:, None] - given_the_others(pull, precision), axis=0)

    def _spacing(self, name: str) -> float:
        return float(np.ptp(self.axes[name][:2]))


def solve(series: Series, form: Form) -> Grid:
    """The grid starts as wide as the priors, and closes in on the posterior."""
    priors = form.normal_priors(series.most_spawners)
    axes = {
        name: priors[name][0] + priors[name][1] * np.linspace(-PRIOR_SDS, PRIOR_SDS, points)
        for name, points in POINTS.items()
    }
    if form.productivity == CONSTANT:
        axes["memory"] = np.zeros(1)
    grid = _evaluate(series, form, axes)
    for _ in range(ZOOMS):
        grid = _evaluate(series, form, {name: _closer(grid.axes[name], grid.marginal(name)) for name in POINTS})
    return grid


def _closer(axis: np.ndarray, weights: np.ndarray) -> np.ndarray:
    held, spacing = axis[weights > NEGLIGIBLE], np.ptp(axis[:2])
    return np.linspace(held[0] - spacing, held[-1] + spacing, len(axis))


def _covariances(steps: np.ndarray, productivity: str, memory: np.ndarray) -> np.ndarray:
    memory = memory[:, None, None]
    if productivity == CONSTANT:
        return np.eye(len(steps))[None]
    if productivity == AUTOCORRELATED:
        phi = np.tanh(np.clip(memory, -8, 8))
        return phi ** abs(np.subtract.outer(steps, steps)) / (1 - phi**2)
    return np.eye(len(steps)) + np.exp(2 * memory) * walk_covariance(steps)


def _evaluate(series: Series, form: Form, axes: dict[str, np.ndarray]) -> Grid:
    priors = form.normal_priors(series.most_spawners)
    prior_mean, prior_sd = priors["log_alpha"]
    covariances = _covariances(series.steps, form.productivity, axes["memory"])
    inverse = np.linalg.inv(covariances)
    productivity = series.log_ratio + crowding(form.curve, np.exp(series.log_spawners - axes["log_bend"][:, None]))
    pulls = (productivity - prior_mean) @ inverse
    variance = np.exp(2 * axes["log_sigma"])

    squares = (pulls * (productivity - prior_mean)).sum(axis=2)[..., None] / variance
    score = pulls.sum(axis=2)[..., None] / variance
    precision = np.broadcast_to(inverse.sum(axis=(1, 2))[:, None, None] / variance + prior_sd**-2, score.shape)
    log_determinant = np.linalg.slogdet(covariances)[1][:, None, None] + len(series) * np.log(variance)
    log_weights = (score**2 / precision - squares - np.log(precision) - log_determinant) / 2
    for name, values in zip(POINTS, np.ix_(*(axes[name] for name in POINTS)), strict=True):
        log_weights -= ((values - priors[name][0]) / priors[name][1]) ** 2 / 2
    log_weights -= log_weights.max()
    return Grid(
        axes, log_weights - logsumexp(log_weights), prior_mean + score / precision, precision, inverse, productivity
    )
