"""How the broods' departures from the curve hang together over time, in NumPy.

A drifting productivity is a random walk that is pinned at the last brood, so log_alpha is that brood's.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from salmon_bayes.recruitment.model.curves import crowding
from salmon_bayes.recruitment.model.series import steps_of


def walk_covariance(steps: np.ndarray) -> np.ndarray:
    before_last = steps[-1] - steps
    return np.minimum.outer(before_last, before_last).astype(float)


def walk_axes(steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The walk's variance along each of its principal axes, and those axes as rows."""
    variances, columns = np.linalg.eigh(walk_covariance(steps))
    return np.maximum(variances, 0), columns.T


def given_the_others(pull: np.ndarray, precision: np.ndarray) -> np.ndarray:
    """The log density of each normal residual, from the precision matrix times them all, and its diagonal."""
    return (np.log(precision / (2 * np.pi)) - pull**2 / precision) / 2


@dataclass(frozen=True)
class Autocorrelated:
    """`sigma` and `phi` are columns of draws. Residuals are (draw, brood)."""

    steps: np.ndarray
    sigma: np.ndarray
    phi: np.ndarray

    def _links(self) -> tuple[np.ndarray, np.ndarray]:
        """The share of the residual before that each brood carries, and the SD of what is new."""
        carried = np.hstack([np.zeros_like(self.phi), self.phi ** np.diff(self.steps)])
        return carried, self.sigma * np.sqrt((1 - carried**2) / (1 - self.phi**2))

    def simulate(self, rng: np.random.Generator) -> np.ndarray:
        carried, sd = self._links()
        residuals = rng.normal(0, sd)
        for brood in range(1, len(self.steps)):
            residuals[:, brood] += carried[:, brood] * residuals[:, brood - 1]
        return residuals

    def log_likelihood(self, residuals: np.ndarray) -> np.ndarray:
        """Of each brood given all the others, as leave-one-out needs."""
        carried, sd = self._links()
        pull = (residuals - carried * np.roll(residuals, 1, axis=1)) / sd**2
        pull_of_next, precision_of_next = (np.roll(part, -1, axis=1) for part in (carried * pull, (carried / sd) ** 2))
        return given_the_others(pull - pull_of_next, sd**-2 + precision_of_next)

    def lasting(self, residuals: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The part that counts as that brood's productivity: all of it."""
        return residuals


@dataclass(frozen=True)
class Drifting:
    """`sigma` and `drift` are columns of draws. Residuals are (draw, brood)."""

    steps: np.ndarray
    sigma: np.ndarray
    drift: np.ndarray

    def _axes(self) -> tuple[np.ndarray, np.ndarray]:
        """The axes, and the variance of walk and noise together along each."""
        variances, axes = walk_axes(self.steps)
        return axes, self.sigma**2 + self.drift**2 * variances

    def simulate(self, rng: np.random.Generator) -> np.ndarray:
        axes, variance = self._axes()
        return rng.normal(0, np.sqrt(variance)) @ axes

    def log_likelihood(self, residuals: np.ndarray) -> np.ndarray:
        """Of each brood given all the others, as leave-one-out needs."""
        axes, variance = self._axes()
        return given_the_others((residuals @ axes.T / variance) @ axes, (1 / variance) @ axes**2)

    def lasting(self, residuals: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Draws of the walk, without each year's noise."""
        axes, variance = self._axes()
        share = np.maximum(1 - self.sigma**2 / variance, 0)
        return rng.normal(share * (residuals @ axes.T), self.sigma * np.sqrt(share)) @ axes


def process_of(steps: np.ndarray, draws: Mapping[str, np.ndarray]) -> Autocorrelated | Drifting:
    sigma = draws["sigma"][:, None]
    if "drift" in draws:
        return Drifting(steps, sigma, draws["drift"][:, None])
    return Autocorrelated(steps, sigma, draws["phi"][:, None] if "phi" in draws else np.zeros_like(sigma))


def expected_log_ratio(curve: str, draws: Mapping[str, np.ndarray], spawners: np.ndarray) -> np.ndarray:
    """(draw, brood): ln(recruits / spawners) on the curve."""
    return draws["log_alpha"][:, None] - crowding(curve, draws["beta"][:, None] * spawners)


def productivity_by_brood(
    curve: str, draws: Mapping[str, np.ndarray], broods: Mapping[str, np.ndarray], rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """(draw, brood): the departures from the curve, and each brood's own log_alpha.

    `broods` has `year`, and `spawners` and `recruits` as counts or as draws.
    """
    spawners = broods["spawners"]
    departures = np.log(broods["recruits"] / spawners) - expected_log_ratio(curve, draws, spawners)
    lasting = process_of(steps_of(broods["year"]), draws).lasting(departures, rng)
    return departures, draws["log_alpha"][:, None] + lasting
