"""Sampling each of the three models."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.draws import flat, stream
from salmon_bayes.inference.sampling import Sample, sample
from salmon_bayes.recruitment.input.data import Stock
from salmon_bayes.recruitment.input.runs import COUNTS, Counts
from salmon_bayes.recruitment.model import tuned_arrays, tuned_state_arrays
from salmon_bayes.recruitment.model.curves import CONSTANT
from salmon_bayes.recruitment.model.series import Form, series_of

DRAWS = 1000
PARAMETERS = ("log_alpha", "beta", "sigma", "phi", "drift", "level")
SEPARATE = {"tune": 400, "target_accept": 0.95}
POOLED = {"tune": 400, "target_accept": 0.9}
STATE_SPACE = {"tune": 400, "target_accept": 0.85}
CAREFUL: dict[str, Any] = {"tune": 800, "target_accept": 0.97}
LONGER = 3


@dataclass(frozen=True)
class Fitted:
    """One stock. `draws` holds its `PARAMETERS`, with no dimension but chain and draw.

    `broods` are those fitted, at their posterior medians if there are `counts` with error; `states` then has
    their draws. A river with no series has no broods.
    """

    name: str
    draws: xr.Dataset
    broods: pd.DataFrame = field(default_factory=pd.DataFrame)
    spawners: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))
    counts: Counts | None = None
    states: xr.Dataset = field(default_factory=xr.Dataset)
    prior_variance: float = np.nan  # of ln(1 / beta), from the prior or from the other rivers


def sample_well(blueprint: Blueprint, form: Form, seed: int, draws: int, settings: dict[str, Any]) -> Sample:
    """A fit that fails its checks is run once more, for longer and in smaller steps, unless few draws were asked."""
    # Separate fits get separate streams, or their draws would move together.
    seed = int(stream(seed, "fit", *blueprint.coords["stock"]).integers(2**62))
    hidden = ["log_sigma", "log_bend", "memory"]
    hidden += ["phi", "memory_mean", "memory_sd"] if form.productivity == CONSTANT else []
    fitted = sample(blueprint, seed, draws, lambda own: own.drop_vars(hidden, errors="ignore"), **settings)
    if fitted.diagnostics.passed or draws < DRAWS:
        return fitted

    def thinned(own: xr.Dataset) -> xr.Dataset:
        kept = own.drop_vars(hidden, errors="ignore").isel(draw=slice(None, None, LONGER))
        return kept.assign_coords(draw=range(draws))

    fitted = sample(blueprint, seed, LONGER * draws, thinned, **CAREFUL)
    return replace(fitted, stats=thinned(fitted.stats))


def own_draws(posterior: xr.Dataset, name: str) -> xr.Dataset:
    return posterior[[parameter for parameter in PARAMETERS if parameter in posterior]].sel(stock=name, drop=True)


def fit_pairs(stock: Stock, form: Form, seed: int, draws: int) -> tuple[Fitted, Sample]:
    fitted = sample_well(tuned_arrays.one_stock(stock.name, series_of(stock.broods), form), form, seed, draws, SEPARATE)
    own, variance = own_draws(fitted.posterior, stock.name), form.bend_prior()[1] ** 2
    return Fitted(stock.name, own, stock.broods, stock.spawners, prior_variance=variance), fitted


def fit_counts(name: str, counts: Counts, form: Form, seed: int, draws: int) -> tuple[Fitted, Sample]:
    fitted = sample_well(tuned_state_arrays.state_space(name, counts, form), form, seed, draws, STATE_SPACE)
    posterior = fitted.posterior
    states = posterior[[state for state in (*COUNTS, "maturity", "steadiness") if state in posterior]]
    states["recruits"] = posterior["recruits"].rename(brood="year")
    medians = {state: np.median(flat(states[state]), axis=0) for state in ("spawners", "recruits")}
    years = pd.DataFrame({"year": counts.values.index, **medians})
    spawners, variance = years.set_index("year")["spawners"], form.bend_prior()[1] ** 2
    return Fitted(name, own_draws(posterior, name), years.dropna(), spawners, counts, states, variance), fitted
