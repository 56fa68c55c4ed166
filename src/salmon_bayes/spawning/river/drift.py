"""Whether a trait drifts over the years, and where a drifting trait stands in any one year.

On its log or logit scale the trait is a level, plus each year's own departure. The level takes a random walk
and follows a trend that fades. All is normal given three SDs, so it is solved exactly on a grid of those.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy.special import softmax

from salmon_bayes.inference.draws import even_normals

FEWEST_YEARS = 5
TREND_LASTS_YEARS = 10
# The grid, in multiples of the half-normal scale of the SD between years.
_YEAR_SDS = np.geomspace(0.02, 4, 14)
_WALKS_AND_TRENDS = list(product((0, 0.1, 0.2, 0.4, 0.8), (0, 0.05, 0.1, 0.2)))
_YEAR_SD, _WALK_SD, _TREND_SD = np.array([(sd, *moves) for sd in _YEAR_SDS for moves in _WALKS_AND_TRENDS]).T
_DRIFTS = (_WALK_SD > 0) | (_TREND_SD > 0)


@dataclass(frozen=True)
class Drift:
    """`values` are the sampled years' estimates, less the prior mean, whose SD is `prior_sd`."""

    years: np.ndarray
    values: np.ndarray
    precisions: np.ndarray
    prior_sd: float
    scale: float
    prior_chance: float

    @property
    def chance(self) -> float:
        """That the trait drifts, given the samples."""
        return float(self._weights[_DRIFTS].sum()) if len(self.years) >= FEWEST_YEARS else 0

    def level(self, year: int, size: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """If it drifts: draws of the level in `year`, and of the SD of one year around it."""
        with_samples = self._covariance(self.years, year)
        gain = np.einsum("gij,gj->gi", self._inverse, with_samples)
        mean = gain @ self.values
        variance = self._covariance(np.array([year]), year)[:, 0] - (gain * with_samples).sum(axis=1)
        weights = self._weights * _DRIFTS
        point = rng.choice(len(weights), size, p=weights / weights.sum())
        level = mean[point] + np.sqrt(np.maximum(variance[point], 0)) * even_normals(rng, size)
        return level, self.scale * _YEAR_SD[point]

    def _covariance(self, first: np.ndarray, second: np.ndarray | int) -> np.ndarray:
        """Of the level in two years, at each point of the grid. The prior holds for the middle year."""
        middle = self.years.mean()
        first, second = np.broadcast_arrays(first, second)
        shared = self._change(first - middle) + self._change(second - middle) - self._change(first - second)
        return self.prior_sd**2 + shared / 2

    def _change(self, years: np.ndarray) -> np.ndarray:
        """The variance of the level's change over so many years."""
        walked, lives = abs(years), abs(years) / TREND_LASTS_YEARS
        trended = 2 * TREND_LASTS_YEARS**2 * (lives + np.expm1(-lives))
        return self.scale**2 * (np.multiply.outer(_WALK_SD**2, walked) + np.multiply.outer(_TREND_SD**2, trended))

    @cached_property
    def _inverse(self) -> np.ndarray:
        noise = (self.scale * _YEAR_SD[:, None]) ** 2 + 1 / self.precisions
        levels = self._covariance(self.years[:, None], self.years)
        return np.linalg.inv(levels + noise[:, None] * np.eye(len(self.years)))

    @cached_property
    def _weights(self) -> np.ndarray:
        log_likelihood = (np.linalg.slogdet(self._inverse)[1] - self._inverse @ self.values @ self.values) / 2
        half_normal = np.log(_YEAR_SD) - _YEAR_SD**2 / 2  # on a grid that is even in the log
        kind = np.where(_DRIFTS, self.prior_chance / (len(_WALKS_AND_TRENDS) - 1), 1 - self.prior_chance)
        return softmax(log_likelihood + half_normal + np.log(kind + 1e-300))
