"""The family of models, and the regression that each one is.

ln count[t] = intercept + drift[t] + spell[t] + slopes . predictors[t] + noise, where `drift` is a
random walk and `spell` is autoregressive. All variances are in units of the noise's, which makes
the posterior exact. A member with a grid of variances has one `Component` for each point.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from salmon_bayes.forecast.data import Stock

VAGUE = 1e7
NO_PRIOR_YEARS = 1e-4
CUSHION_HALF_LIFE = 8


@dataclass(frozen=True)
class Member:
    """`fallback` serves an age whose siblings are absent. `weight` is the member's share before any scoring."""

    name: str
    siblings: int
    fixed_ratio: bool
    drifts: bool
    weight: float
    fallback: str | None
    meaning: str


MEMBERS = {
    member.name: member
    for member in (
        Member("sibling", 1, False, False, 0.03, "level", "the classical log-log regression on last year's sibling"),
        Member("ratio", 1, True, False, 0.03, "level", "a constant ratio to last year's sibling"),
        Member("level", 0, False, False, 0.03, None, "a constant level, with no sibling"),
        Member(
            "sibling-drift", 1, False, True, 1, "level-drift", "regression on the sibling, with a drifting intercept"
        ),
        Member("ratio-drift", 1, True, True, 0.1, "level-drift", "a drifting ratio to the sibling"),
        Member("level-drift", 0, False, True, 0.1, None, "a drifting level, with no sibling"),
        Member("two-siblings-drift", 2, False, True, 1, "sibling-drift", "as sibling-drift, on two younger ages"),
    )
}


@dataclass(frozen=True)
class Component:
    """`predictors` is (year, coefficient), the intercept first; NaN marks a year that it cannot forecast."""

    member: str
    weight: float
    uses_covariates: bool
    predictors: np.ndarray
    prior_mean: np.ndarray
    prior_variance: np.ndarray
    drift: float = 0
    spell: float = 0
    persistence: float = 0
    memory: float = 1
    prior_years: float = NO_PRIOR_YEARS
    prior_noise: float = 1e-4

    @property
    def vague_coefficients(self) -> int:
        """Each uses up one year's residual."""
        return int((self.prior_variance == VAGUE).sum())


def log_counts(counts: np.ndarray, priors: Mapping[str, float]) -> np.ndarray:
    return np.log(np.where(counts == 0, priors["zero_count"], counts))


def components(stock: Stock, age: str, priors: Mapping[str, float]) -> list[Component]:
    siblings = [counts for years in (1, 2) if (counts := stock.sibling(age, years)) is not None]
    siblings = siblings if stock.sibling(age) is not None else []
    plain = [log_counts(counts, priors) for counts in siblings]
    cushioned = [log_counts(counts + priors["sibling_cushion"] * _recent_mean(counts), priors) for counts in siblings]
    covariates = [values for values in standardised(stock.covariates[age]).T if values.any()]
    shrinkages = [0, priors["weak_covariate"], priors["strong_covariate"]] if covariates else [0]

    found = []
    for member in MEMBERS.values():
        if member.siblings > len(siblings):
            continue
        columns = [
            np.ones(stock.last + 1),
            *map(_from_first, (cushioned if member.drifts else plain)[: member.siblings]),
        ]
        coefficients = [(0, VAGUE), *_slope_priors(member, priors)]
        grid = _drift_grid(priors) if member.drifts else [{}]
        for shrinkage in shrinkages:
            mean, variance = np.transpose(coefficients + [(0, shrinkage)] * len(covariates))
            predictors = np.column_stack(columns + covariates)
            found += [
                Component(member.name, member.weight / len(grid), shrinkage > 0, predictors, mean, variance, **point)
                for point in grid
            ]
    return found


def _slope_priors(member: Member, priors: Mapping[str, float]) -> list[tuple[float, float]]:
    if member.fixed_ratio:
        return [(1, 0)]
    if not member.drifts:
        return [(0, VAGUE)] * member.siblings
    return [(priors[f"{slope}_mean"], priors[f"{slope}_variance"]) for slope in ("slope", "second_slope")][
        : member.siblings
    ]


def _drift_grid(priors: Mapping[str, float]) -> list[dict[str, float]]:
    return [
        {
            "drift": drift,
            "spell": priors["spell_variance"],
            "persistence": priors["spell_persistence"],
            "memory": priors["variance_memory"],
            "prior_years": priors["typical_error_years"],
            # The noise is only part of a forecast's error; spells and drift give about the rest.
            "prior_noise": priors["typical_error"] ** 2 / (1 + priors["spell_variance"] + drift**0.5),
        }
        for drift in (0, priors["slow_drift"], priors["fast_drift"])
    ]


def standardised(covariates: np.ndarray) -> np.ndarray:
    """Scaled by the years before the last row. A missing value stands at the mean."""
    scaled = np.zeros_like(covariates)
    for column, values in enumerate(covariates.T):
        past = values[:-1][np.isfinite(values[:-1])]
        if past.size > 1 and np.ptp(past) > 0:
            scaled[:, column] = np.nan_to_num((values - past.mean()) / past.std(ddof=1))
    return scaled


def _recent_mean(counts: np.ndarray) -> np.ndarray:
    """The exponentially weighted mean up to each year."""
    weights = 2.0 ** (np.arange(len(counts)) / CUSHION_HALF_LIFE) * np.isfinite(counts)
    return np.cumsum(weights * np.nan_to_num(counts)) / np.maximum(weights.cumsum(), 1)


def _from_first(values: np.ndarray) -> np.ndarray:
    """Measured from the first value, which keeps the filter's arithmetic accurate and uses no later year."""
    return values - values[np.isfinite(values).argmax()]
