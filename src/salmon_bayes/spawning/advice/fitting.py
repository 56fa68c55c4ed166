"""How many fish can be taken next year, and the chance that each river still meets its limit."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np
import xarray as xr

from salmon_bayes.errors import InputError, listing
from salmon_bayes.forecast.runs import Runs
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import check_whole, dataset
from salmon_bayes.inference.priors import records
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reading.toml import SpecSource
from salmon_bayes.results.estimates import Row, statistics
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice import counted, mixed
from salmon_bayes.spawning.advice.backtest import backtest_of, track_record
from salmon_bayes.spawning.advice.decisions import decide, stated_options
from salmon_bayes.spawning.advice.harvest import river_harvest
from salmon_bayes.spawning.advice.observations import observe
from salmon_bayes.spawning.advice.outlook import Outlook, outlook_of, runs_of
from salmon_bayes.spawning.advice.report import describe
from salmon_bayes.spawning.advice.status import past_status, recent_status
from salmon_bayes.spawning.river.population import population_of
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.river.spec import River, check_probability, read_river
from salmon_bayes.spawning.river.streams import SIZE
from salmon_bayes.spawning.wording import UNIT_WORDS


def advise(
    rivers: SpecSource | Sequence[SpecSource],
    *,
    probability: float = 0.75,
    year: int | None = None,
    backtest: int = 0,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    age_notation: str | None = None,
) -> Result:
    """Catch advice for the year after the last counts, or for `year` from the data before it.

    Parameters
    ----------
    rivers : path, mapping, or a sequence of them
        Each river's TOML file, or a mapping with the same keys. Several rivers also get advice for a
        mixed-stock fishery, under the name "all rivers".
    probability : float
        The chance of meeting the limit that a catch must keep.
    year : int, optional
        The year to advise on. Counts and samples from that year on are not used.
    backtest : int
        The number of past years to advise on too, each from the data before it.
    priors : mapping, optional
        New values for the priors of the year-to-year model, by name.
    seed : int
        The same seed gives the same numbers.
    columns, sheet, decimal, layout, age_notation : optional
        Settle how the rivers' returns files are read, as in `forecast.fit`.

    Returns
    -------
    Result
        With the estimates `returns` and `eggs` (or `spawners`), and the tables "advice", "largest_catch",
        "uncertainty", "status", "recent_status", "correlations", "backtest" and "track_record".

    Examples
    --------
    >>> run = {"returns": {"median": 8000, "cv": 0.3}}
    >>> result = advise({"requirement": {"spawners": 5000}, "groups": {"all": run}})
    >>> result.table("largest_catch")["catch"].tolist()
    [1563]
    """
    probability, reading = check_probability(probability), Reading(columns, sheet, decimal, layout, age_notation)
    check_whole("number of years to backtest", backtest, 0, 300)
    described = _read_rivers(rivers)
    forecasts = {river.name: runs_of(river, reading, seed, year, backtest) for river in described}
    years = {name: runs.coming.year for name, runs in forecasts.items() if runs}
    if len(set(years.values())) > 1:
        raise InputError(
            f"The rivers' counts lead to different years ({listing(f'{name} {y}' for name, y in years.items())}). "
            "Choose one with --year."
        )
    year = next(iter(years.values()), year)
    outlooks = [_outlook(river, forecasts[river.name], year, seed, priors, reading) for river in described]
    past = backtest_of(outlooks, probability, backtest, reading) if backtest else []
    return _advice(outlooks, probability, seed, past)


def _outlook(
    river: River, runs: Runs | None, year: int | None, seed: int, priors: Mapping[str, float] | None, reading: Reading
) -> Outlook:
    outlook = outlook_of(population_of(river, seed, priors, reading, year), runs, year)
    if rescaled := counted.with_its_headers_unit(river, runs, outlook.chain):
        outlook = outlook_of(population_of(rescaled, seed, priors, reading, year), runs, year)
    counted.check_the_unit_of_a_fit(river, outlook.chain)
    return outlook


def _read_rivers(rivers: SpecSource | Sequence[SpecSource]) -> list[River]:
    sources = [rivers] if isinstance(rivers, str | os.PathLike | Mapping) else rivers
    described = [read_river(source) for source in sources]
    names = [river.name for river in described]
    if not names or len(set(names)) < len(names) or mixed.ALL_RIVERS in names:
        raise InputError(f"Give one or more rivers, each with a `name` of its own. These are: {listing(names)}.")
    return described


def _advice(outlooks: list[Outlook], probability: float, seed: int, backtest: list[Row]) -> Result:
    decided, status, recent = {}, [], []
    for outlook in outlooks:
        harvest, past = river_harvest(outlook), past_status(outlook)
        decided[harvest.name] = decide(harvest, probability, stated_options(outlook, harvest))
        status += past
        recent += recent_status(outlook, past)
    terms = {outlook.river.name: outlook.terms() for outlook in outlooks}
    cautions = {outlook.river.name: outlook.cautions() for outlook in outlooks}
    notes = [note for outlook in outlooks for note in outlook.population.notes]
    notes += [f"{river}: {caution}" for river, own in cautions.items() for caution in own]
    pairs: list[Row] = []
    if len(outlooks) > 1:
        outlooks, pairs = mixed.correlated(outlooks, seed)
        decided[mixed.ALL_RIVERS] = decide(mixed.mixed_harvest(outlooks), probability, [])
        terms[mixed.ALL_RIVERS] = mixed.mixed_terms(outlooks)
        notes += mixed.correlation_notes(pairs)
    sampled = [outlook.population for outlook in outlooks if outlook.population.years_fit]
    return Result(
        "advise",
        describe,
        _posterior(outlooks),
        [row for outlook in outlooks for row in _estimates(outlook)],
        tables={
            "advice": [row for decision in decided.values() for row in decision.options],
            "largest_catch": [decision.largest for decision in decided.values()],
            "uncertainty": [
                {"river": outlook.river.name, "source": source, "share": share}
                for outlook in outlooks
                for source, share in outlook.chain.sources_of_uncertainty().items()
            ],
            "status": [{key: value for key, value in row.items() if key != "attained"} for row in status],
            "recent_status": recent,
            "correlations": pairs,
            "backtest": backtest,
            "track_record": track_record(backtest),
        },
        notes=list(dict.fromkeys(notes)),
        seed=seed,
        priors=records(PRIORS, sampled[0].priors) if sampled else [],
        data=[row for outlook in outlooks for row in _counts(outlook)],
        details={
            "risk": {name: asdict(decision.risk) for name, decision in decided.items()},
            "curves": {name: decision.curve for name, decision in decided.items()},
            "attained": [{"river": row["river"], "year": row["year"], **row["attained"]} for row in status],
            "terms": terms,
            "cautions": cautions,
            "assumptions": {outlook.river.name: outlook.population.assumptions for outlook in outlooks},
            "descriptions": [outlook.river.model_dump(mode="json", exclude_defaults=True) for outlook in outlooks],
            "observations": sampled[0].observations if len(sampled) == 1 else [],
        },
        fits={f"{o.river.name}, {label}": fit for o in outlooks for label, fit in o.population.fits.items()},
        observe=observe,
        **(sampled[0].for_arviz() if len(sampled) == 1 else {}),
    )


def _counts(outlook: Outlook) -> list[Row]:
    if outlook.runs is None:
        return []
    return [
        {"stock": outlook.river.name, "year": year, "age": age, "count": count}
        for age, counts in outlook.runs.counts.items()
        for year, count in counts.dropna().items()
    ]


def _estimates(outlook: Outlook) -> list[Row]:
    """They have no mean or SD, since they inherit the forecast's tail."""
    chain, where = outlook.chain, {"river": outlook.river.name, "year": outlook.year}
    returns = dict(zip(outlook.river.names, chain.returns, strict=True)) | {TOTAL: chain.returns.sum(axis=0)}
    rows = [{"name": "returns", **where, "age": age, **statistics(draws)} for age, draws in returns.items()]
    rows.append({"name": chain.limit.unit, **where, **statistics(chain.limit.amount(chain.unfished))})
    return [row | {"mean": None, "sd": None} for row in rows]


def _posterior(outlooks: Sequence[Outlook]) -> xr.Dataset:
    """NaN stands where a river lacks an age, or has its limit in the other unit."""
    groups = list(dict.fromkeys(name for outlook in outlooks for name in outlook.river.names))
    returns = np.full((SIZE, len(outlooks), len(groups)), np.nan)
    by_river: dict[str, np.ndarray] = {}
    for index, outlook in enumerate(outlooks):
        chain, limit = outlook.chain, outlook.chain.limit
        returns[:, index, [groups.index(name) for name in outlook.river.names]] = chain.returns.T
        for name, draws in ((limit.unit, limit.amount(chain.unfished)), (f"required_{limit.unit}", limit.draws)):
            by_river.setdefault(name, np.full((SIZE, len(outlooks)), np.nan))[:, index] = draws
    posterior = dataset(
        {"returns": (("river", "age"), returns)} | {name: (("river",), draws) for name, draws in by_river.items()},
        {"river": [outlook.river.name for outlook in outlooks], "age": groups},
    )
    for name in ("returns", *UNIT_WORDS):
        if name in posterior:
            posterior[name].attrs["has_mean"] = "no"
    return posterior
