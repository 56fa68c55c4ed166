"""Simulated stocks, for tests, calibration and the example."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.recruitment.model import curves
from salmon_bayes.recruitment.model.residuals import process_of


@dataclass(frozen=True)
class Truth:
    """A stock's curve. With a `drift`, log_alpha is that of the last brood."""

    log_alpha: float
    beta: float
    sigma: float
    phi: float = 0
    drift: float | None = None
    curve: str = curves.RICKER

    def residuals(self, steps: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        values = {"sigma": self.sigma} | ({"phi": self.phi} if self.drift is None else {"drift": self.drift})
        return process_of(steps, {name: np.array([value]) for name, value in values.items()}).simulate(rng)[0]

    def recruits(self, spawners: np.ndarray, residuals: np.ndarray) -> np.ndarray:
        return curves.recruits(self.curve, self.log_alpha + residuals, np.array(self.beta), spawners)


def pairs(truth: Truth, years: np.ndarray, spawners: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """The recruits of given spawners."""
    recruits = truth.recruits(spawners, truth.residuals(years - years[0], rng))
    return pd.DataFrame({"year": years, "spawners": spawners, "recruits": recruits})


def runs(
    truth: Truth,
    early: np.ndarray,
    rates: np.ndarray,
    ages: Sequence[int],
    maturity: np.ndarray,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, np.ndarray]:
    """A fished stock's true spawners and harvest, and its run by (year, age), for a year of each of the `rates`.

    `early` has the recruits of the `max(ages)` broods before the first year. `maturity` is (brood, age), from
    the first of those.
    """
    years, oldest = len(rates), max(ages)
    recruits, residuals = np.append(early, np.zeros(years)), np.zeros(years)
    residuals[: years - min(ages)] = truth.residuals(np.arange(years - min(ages)), rng)
    by_age = np.zeros((years, len(ages)))
    for year in range(years):
        broods = year + oldest - np.array(ages)
        by_age[year] = recruits[broods] * maturity[broods, range(len(ages))]
        recruits[year + oldest] = truth.recruits(by_age[year].sum() * (1 - rates[year]), residuals[year])
    run = by_age.sum(axis=1)
    return pd.DataFrame({"spawners": run * (1 - rates), "harvest": run * rates}), by_age


def counted(values: pd.Series, cv: float, rng: np.random.Generator) -> pd.Series:
    return values * rng.lognormal(0, np.sqrt(np.log1p(cv**2)), len(values))


def run_table(
    truth: Truth,
    rng: np.random.Generator,
    years: int = 35,
    maturity: Sequence[float] = (0.15, 0.4, 0.35, 0.1),
    steadiness: float = 40,
    cvs: tuple[float, float] = (0.3, 0.1),
    aged: int = 100,
) -> pd.DataFrame:
    """A run table from 1990, of ages from 4, fished at about half of the run. `cvs` are of spawners and harvest."""
    ages = range(4, 4 + len(maturity))
    early = rng.lognormal(np.log(0.8 * truth.log_alpha / truth.beta), truth.sigma, max(ages))
    shares = rng.dirichlet(steadiness * np.array(maturity), years + max(ages))
    true, by_age = runs(truth, early, rng.beta(4, 4, years), ages, shares, rng)
    table = pd.DataFrame({"year": 1990 + np.arange(years)})
    for name, cv in zip(("spawners", "harvest"), cvs, strict=True):
        table[name], table[f"{name}_cv"] = counted(true[name], cv, rng), cv
    samples = rng.multinomial(aged, by_age / by_age.sum(axis=1, keepdims=True))
    return table.assign(aged=aged, **{f"age_{age}": samples[:, index] for index, age in enumerate(ages)})
