"""Calibration of the forecast members."""

from dataclasses import replace

import numpy as np

from benchmarks.calibration.harness import Case
from salmon_bayes.forecast import nuts
from salmon_bayes.forecast.members import VAGUE, Component


def forecast_member(rng, wrong):
    """A drifting sibling regression with a gap. Wrong: drift and spells are ignored.

    Forgetting is off, since discounting is not a way to generate data.
    """
    years, drift, spell, persistence = 31, 0.15, 0.7, 0.6
    x = np.column_stack([np.ones(years), rng.normal(size=years)])
    component = Component(
        "", 1, False, x, np.array([0, 0.6]), np.array([VAGUE, 0.1]), drift, spell, persistence, 1, 3, 0.1
    )
    sigma = np.sqrt(3 * 0.1 / rng.chisquare(3))
    spells = [rng.normal(0, spell**0.5)]
    for _ in range(years - 1):
        spells.append(rng.normal(persistence * spells[-1], (spell * (1 - persistence**2)) ** 0.5))
    wander = rng.normal(0, drift**0.5, years).cumsum() + spells + rng.normal(size=years)
    observed = 5 + rng.normal(0.6, sigma * 0.1**0.5) * x[:, 1] + sigma * wander
    truth = {"sigma": sigma, "next": observed[-1]}
    observed[[10, -1]] = np.nan
    return nuts.blueprint_of(replace(component, drift=0, spell=0) if wrong else component, observed), truth


def with_next_year(posterior, rng):
    location = posterior["forecast_location"]
    return posterior.assign(next=location + posterior["forecast_scale"] * rng.normal(size=location.shape))


CASES = [Case(forecast_member, derive=with_next_year)]
