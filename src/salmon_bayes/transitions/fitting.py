"""Censuses -> the posterior of every rate, and of the paper's claims."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit

from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.draws import dataset, stream
from salmon_bayes.inference.priors import records, resolve
from salmon_bayes.inference.sampling import Sample, sample
from salmon_bayes.reading.cells.source import Reading, Source, is_toml
from salmon_bayes.reading.toml import DataFile, read_spec
from salmon_bayes.results.estimates import estimate_rows, statistics_by_column
from salmon_bayes.results.result import Result
from salmon_bayes.transitions import simulate
from salmon_bayes.transitions.biology import Rates, rates_from_shares
from salmon_bayes.transitions.classical import point_estimates
from salmon_bayes.transitions.data import read_censuses
from salmon_bayes.transitions.design import Design, blueprint_of, design_of
from salmon_bayes.transitions.observations import observe
from salmon_bayes.transitions.padding import padded
from salmon_bayes.transitions.priors import PRIORS
from salmon_bayes.transitions.report import describe

if TYPE_CHECKING:
    import pymc as pm

CLAIMS = ("precocious_share", "survival_cost_median", "smolting_ratio_median", "male_smolt_loss")
DRAWS = 2000  # with 1,200, the largest of 200 R-hats comes close to 1.01 by chance
RISING_EFFORT = ((300, 150), (600, 200), (DRAWS, 400))  # draws and tuning steps


class Analysis(DataFile):
    name: str = ""
    priors: dict[str, float] | None = None


def fit(
    data: Source,
    *,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    draws: int = DRAWS,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Result:
    """Fit the transition model to a table of censuses, or to a TOML file that names one.

    Parameters
    ----------
    data : str, path or pandas.DataFrame
        Columns `year`, `stage`, `age`, `class` and `count`, and `sample_size` if it is known.
    priors : mapping, optional
        New values for priors and assumptions, by the names that the report lists.
    seed : int
        The same seed gives the same numbers.
    draws : int
        The number kept from each of four chains.
    columns, sheet, decimal : optional
        Settle an ambiguous file: the header that plays each role, a workbook's sheet, the decimal mark.

    Returns
    -------
    Result
        Survival, maturation and smolting by year and age, and what maturing as a parr costs.

    Examples
    --------
    >>> result = salmon_bayes.transitions.fit("censuses.csv", priors={"smolt_factor": 1.0})
    >>> result.summary().query("name == 'survival'")
    """
    return fit_censuses(*load(data, priors, Reading(columns, sheet, decimal)), seed=seed, draws=draws)


def build_model(data: Source, priors: Mapping[str, float] | None = None) -> "pm.Model":
    """The same model as a plain, non-centred `pm.Model`.

    Parameters
    ----------
    data, priors
        As for `fit`.

    Returns
    -------
    pymc.Model
        For you to extend and sample.

    Examples
    --------
    >>> with salmon_bayes.transitions.build_model("censuses.csv"):
    ...     prior = pm.sample_prior_predictive()
    """
    censuses, values, _ = load(data, priors, Reading())
    return blueprint_of(design_of(censuses), values, guided=False).build()


def load(
    data: Source, priors: Mapping[str, float] | None, reading: Reading
) -> tuple[pd.DataFrame, dict[str, float], list[str]]:
    if is_toml(data):
        analysis = read_spec(Path(data), Analysis)
        data, reading = analysis.file, analysis.reading(reading)
        priors = {**(analysis.priors or {}), **(priors or {})}
    values = resolve(PRIORS, priors)
    censuses, notes = read_censuses(data, reading)
    return censuses, values, notes


def fit_censuses(
    censuses: pd.DataFrame, priors: Mapping[str, float], notes: list[str], seed: int, draws: int, pad: bool = True
) -> Result:
    """Padding slows sampling by about half, so a table that will never grow is better without it."""
    design = design_of(censuses)
    blueprint = blueprint_of(design, priors)
    sized = padded(blueprint) if pad else blueprint
    fitted = sample(sized, seed, draws, lambda posterior: _with_rates(posterior, design, blueprint))
    notes = [*notes, *design.notes]
    if np.isnan(design.by_census("sample_size", np.nan)).any():
        notes.append(
            f"Where no sample size is given, a census is taken to rest on {priors['sample_size']:g} examined fish "
            "(or on all of them, if fewer). Add a column sample_size."
        )
    return Result(
        "transitions",
        describe,
        fitted.posterior,
        estimate_rows(fitted.posterior, (*Rates._fields, *CLAIMS)),
        notes=notes,
        seed=seed,
        priors=records(PRIORS, priors),
        data=censuses,
        details={
            "classical": point_estimates(censuses, design.years, design.ages, priors["smolt_factor"]),
            "check": _predictive_check(fitted.posterior, design, blueprint, seed),
        },
        fits={"transitions": fitted.diagnostics},
        sample_stats=fitted.stats,
        observe=observe,
    )


def fit_claims(censuses: pd.DataFrame, priors: Mapping[str, float], seed: int) -> Sample:
    """The four claims alone, without padding. They mix better than the rates, so short chains are tried first."""
    design = design_of(censuses)
    blueprint = blueprint_of(design, priors)

    def claims(posterior: xr.Dataset) -> xr.Dataset:
        return _with_rates(posterior, design, blueprint)[list(CLAIMS)]

    for draws, tune in RISING_EFFORT:
        fitted = sample(blueprint, seed, draws, claims, tune=tune)
        if fitted.diagnostics.passed:
            break
    return fitted


def _with_rates(posterior: xr.Dataset, design: Design, blueprint: Blueprint) -> xr.Dataset:
    parameters, table = simulate.parameters_of(posterior), design.table
    rates = rates_from_shares(expit(parameters["rate_logit"]), blueprint.data["survival_ceiling"])
    fish = simulate.true_fish(blueprint, parameters)[table["census"], table["cell"]]

    immature_survival = rates.survival * blueprint.data["immature_survival_ratio"]

    def total(stage: str, kind: str) -> np.ndarray:
        return fish[((table["stage"] == stage) & table["class"].str.endswith(kind)).to_numpy()].sum(axis=0)

    with np.errstate(divide="ignore", invalid="ignore"):  # a class that was never counted gives no claim
        claims = (
            total("parr", "precocious_male") / total("parr", "_male"),
            np.median(1 - rates.survival_precocious / immature_survival, axis=(0, 1)),
            np.median(rates.smolting_precocious[0] / rates.smolting_female[0], axis=0),
            1 - total("smolt", "_male") / total("smolt", "female"),
        )
    variables: dict[str, Any] = {name: (("year", "age"), rate.T) for name, rate in rates._asdict().items()}
    variables |= {name: ((), claim) for name, claim in zip(CLAIMS, claims, strict=True) if np.isfinite(claim).all()}
    return dataset(variables, blueprint.coords).assign(posterior.data_vars)


def _predictive_check(posterior: xr.Dataset, design: Design, blueprint: Blueprint, seed: int) -> list[dict[str, Any]]:
    """Each cell's fish in the sample, beside what samples simulated from the posterior hold."""
    _, samples = simulate.censuses(blueprint, simulate.parameters_of(posterior), stream(seed, "check"))
    where = design.table["census"], design.table["cell"]
    observed = blueprint.data["observed_sample"][where]
    return [
        {"stage": stage, "observed": seen, **row}
        for stage, seen, row in zip(
            design.table["stage"], observed, statistics_by_column(samples[where].T), strict=True
        )
    ]
