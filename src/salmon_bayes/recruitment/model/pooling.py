"""Many rivers fitted together, limits for rivers with no series, and the check of those limits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from salmon_bayes.errors import InputError
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.draws import dataset, even_normals, flat, stream
from salmon_bayes.inference.sampling import Sample, draw
from salmon_bayes.progress import step
from salmon_bayes.recruitment.input.data import Stock
from salmon_bayes.recruitment.input.rivers import Rivers
from salmon_bayes.recruitment.model import quadrature, reference_points, sampling, tuned_arrays
from salmon_bayes.recruitment.model.curves import AUTOCORRELATED, DRIFTING
from salmon_bayes.recruitment.model.sampling import Fitted
from salmon_bayes.recruitment.model.series import Form, Pool, series_of
from salmon_bayes.results.estimates import Row, statistics

FEWEST_RIVERS = 3
LINES = ("log_alpha", "log_capacity")
MOST_LEFT_OUT_SINGLY, FOLDS = 20, 5
CHECK_DRAWS, CHECK_TUNING, CHECK_ACCEPT = 150, 150, 0.8


@dataclass(frozen=True)
class Group:
    """The rivers of one species: `stocks` have a series, and the `new` ones have none."""

    species: str
    stocks: Sequence[Stock]
    new: Sequence[str]
    rivers: Rivers

    def covariates(self, names: Sequence[str]) -> pd.DataFrame:
        """In SDs from the mean of the rivers that have a series."""
        return (self.rivers.covariates.loc[list(names)] - self.known.mean()) / self.known.std()

    @property
    def known(self) -> pd.DataFrame:
        return self.rivers.covariates.loc[[stock.name for stock in self.stocks]]

    @property
    def pool(self) -> Pool:
        names, areas = [stock.name for stock in self.stocks], self.rivers.areas
        if len(same := self.known.columns[self.known.nunique() == 1]):
            raise InputError(f"The covariate {same[0]} is the same in every river with a series, so it says nothing.")
        if len(names) < FEWEST_RIVERS + len(self.known.columns):
            raise InputError(
                f"{len(names)} rivers with a series are too few: pooling needs {FEWEST_RIVERS}, and one more for "
                "each covariate."
            )
        return Pool(names, self.covariates(names).to_numpy(), None if areas is None else areas[names].to_numpy())

    def blueprint(self, form: Form) -> Blueprint:
        return tuned_arrays.many_stocks([series_of(stock.broods) for stock in self.stocks], self.pool, form)


@dataclass(frozen=True)
class Pooled:
    """`shared` holds the draws of what the rivers have in common."""

    rivers: list[Fitted]
    shared: xr.Dataset
    sample: Sample
    check: list[Row]


def fit_group(group: Group, form: Form, basis: reference_points.Basis, seed: int, draws: int) -> Pooled:
    blueprint = group.blueprint(form)
    fitted = sampling.sample_well(blueprint, form, seed, draws, sampling.POOLED)
    posterior = fitted.posterior
    if group.rivers.areas is None:
        posterior, variance = _with_capacities_described(group, posterior), form.bend_prior()[1] ** 2
    else:
        ceiling = group.pool.has_ceiling(form.curve)
        variance = float((posterior["log_capacity_sd"] ** 2 + ceiling * posterior["log_alpha_sd"] ** 2).mean())
    rivers = [
        Fitted(own.name, sampling.own_draws(posterior, own.name), own.broods, own.spawners, prior_variance=variance)
        for own in group.stocks
    ]
    rivers += [Fitted(name, _new_river(name, group, posterior, form, seed)) for name in group.new]
    check = [] if group.rivers.areas is None else _left_out(group, blueprint, form, basis, seed)
    return Pooled(rivers, _shared(group, posterior), fitted, check)


def _with_capacities_described(group: Group, posterior: xr.Dataset) -> xr.Dataset:
    """Where capacity is not pooled, its line and SD only describe the rivers: by least squares, draw by draw."""
    most_spawners = np.array([stock.broods["spawners"].max() for stock in group.stocks])
    log_bends = -np.log(posterior["beta"].to_numpy() * most_spawners)
    terms = np.column_stack([np.ones(len(most_spawners)), group.pool.covariates])
    line = log_bends @ np.linalg.pinv(terms).T
    sd = (log_bends - line @ terms.T).std(axis=-1, ddof=terms.shape[1])
    return posterior.assign(
        log_capacity_line=(("chain", "draw", "term"), line), log_capacity_sd=(("chain", "draw"), sd)
    )


def _new_river(name: str, group: Group, posterior: xr.Dataset, form: Form, seed: int) -> xr.Dataset:
    """One more draw from the population of rivers. With no area, its capacity is unknown."""
    rng, terms = stream(seed, "new river", name), np.append(1, group.covariates([name]).to_numpy())

    def around(mean: np.ndarray, parameter: str) -> np.ndarray:
        return mean + flat(posterior[f"{parameter}_sd"]) * even_normals(rng, len(mean))

    log_alpha, log_capacity = (around(flat(posterior[f"{line}_line"]) @ terms, line) for line in LINES)
    area = np.nan if group.rivers.areas is None else group.rivers.areas[name]
    own = {
        "log_alpha": log_alpha,
        "beta": np.exp(group.pool.has_ceiling(form.curve) * log_alpha - log_capacity) / area,
        "sigma": np.exp(around(flat(posterior["log_sigma_mean"]), "log_sigma")),
    }
    if form.productivity == AUTOCORRELATED:
        own["phi"] = np.tanh(around(flat(posterior["memory_mean"]), "memory"))
    if form.productivity == DRIFTING:
        own["drift"] = own["sigma"] * np.exp(around(flat(posterior["memory_mean"]), "memory"))
    return dataset({parameter: ((), values) for parameter, values in own.items()}, {})


def _shared(group: Group, posterior: xr.Dataset) -> xr.Dataset:
    """The lines at the rivers' mean covariates, and their slopes for one unit of each covariate."""
    shared = posterior.drop_dims(["stock", "term"])
    for name in LINES:
        line = posterior[f"{name}_line"]
        shared[f"{name}_mean"] = line.isel(term=0, drop=True)
        if len(group.known.columns):
            slopes = line.isel(term=slice(1, None)).rename(term="covariate") / group.known.std().to_numpy()
            shared[f"{name}_slope"] = slopes.assign_coords(covariate=list(group.known.columns))
    return shared.expand_dims(species=[group.species or "all"], axis=-1)


def _left_out(group: Group, blueprint: Blueprint, form: Form, basis: reference_points.Basis, seed: int) -> list[Row]:
    """Each river's limit from a refit without its broods, beside that from its own broods alone."""
    count = len(group.stocks)
    folds = count if count <= MOST_LEFT_OUT_SINGLY else FOLDS
    rows = {}
    with step("Leaving out each river in turn") as report:
        for fold in range(folds):
            held = range(fold, count, folds)
            without = tuned_arrays.without_broods(blueprint, held)
            others, _ = draw(without, seed, CHECK_DRAWS, tune=CHECK_TUNING, target_accept=CHECK_ACCEPT)
            for index in held:
                stock = group.stocks[index]
                predicted = basis.points(reference_points.arrays(sampling.own_draws(others, stock.name)))[basis.limit]
                series, rng = series_of(stock.broods), stream(seed, "own limit", stock.name)
                alone = reference_points.grid_draws(quadrature.solve(series, form), series, form, sampling.DRAWS, rng)
                own = reference_points.median(basis.points(alone)[basis.limit])
                if np.isfinite([own, reference_points.median(predicted)]).all():
                    rows[index] = {"stock": stock.name, "point": basis.limit, "own": own, **statistics(predicted)}
            report((fold + 1) / folds)
    return [rows[index] for index in sorted(rows)]
