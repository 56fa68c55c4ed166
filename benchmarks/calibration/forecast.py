"""Calibration of the forecast members."""

from dataclasses import replace

import numpy as np

from benchmarks.calibration.harness import Case
from salmon_bayes.forecast.model import nuts
from salmon_bayes.forecast.model.kalman import VAGUE, Component, Dynamics


def forecast_member(rng, wrong):
    """A sibling regression with drift, a trend and a gap. Wrong: drift, spells and the trend are ignored.

    Forgetting is off, since discounting is not a way to generate data.
    """
    years, independent = 31, Dynamics(prior_years=3, prior_noise=0.1)
    dynamics = replace(independent, drift=0.15, spell=0.7, persistence=0.6, trend=0.02, damping=0.95)
    x = np.column_stack([np.ones(years), rng.normal(size=years)])
    sigma = np.sqrt(3 * 0.1 / rng.chisquare(3))
    level = (
        rng.normal(0, dynamics.drift**0.5, years) + autoregressive(rng, dynamics.trend, dynamics.damping, years)
    ).cumsum()
    wander = level + autoregressive(rng, dynamics.spell, dynamics.persistence, years) + rng.normal(size=years)
    observed = 5 + rng.normal(0.6, sigma * 0.1**0.5) * x[:, 1] + sigma * wander
    truth = {"sigma": sigma, "next": observed[-1]}
    observed[[10, -1]] = np.nan
    component = Component(
        "", 1, False, x, np.array([0, 0.6]), np.array([VAGUE, 0.1]), independent if wrong else dynamics
    )
    return nuts.blueprint_of(component, observed), truth


def autoregressive(rng, variance, carried, years):
    values = [rng.normal(0, variance**0.5)]
    while len(values) < years:
        values.append(rng.normal(carried * values[-1], (variance * (1 - carried**2)) ** 0.5))
    return np.array(values)


def with_next_year(posterior, rng):
    location = posterior["forecast_location"]
    return posterior.assign(next=location + posterior["forecast_scale"] * rng.normal(size=location.shape))


CASES = [Case(forecast_member, derive=with_next_year, slow=True)]
