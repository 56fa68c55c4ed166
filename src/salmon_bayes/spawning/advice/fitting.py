"""How many fish can be taken next year, and the chance that each river still gets its eggs."""

import os
from collections.abc import Mapping, Sequence

import numpy as np

from salmon_bayes.errors import InputError, listing
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import dataset
from salmon_bayes.inference.priors import records
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reading.toml import SpecSource
from salmon_bayes.results.estimates import Row, statistics
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice import decisions
from salmon_bayes.spawning.advice.outlook import Outlook, forecast_of, outlook_of, past_status
from salmon_bayes.spawning.advice.report import describe
from salmon_bayes.spawning.river.population import SIZE, population_of
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.river.spec import check_probability, read_river


def advise(
    rivers: SpecSource | Sequence[SpecSource],
    *,
    probability: float = 0.75,
    year: int | None = None,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Result:
    """Catch advice for the year after the last counts, or for `year` from the data before it.

    Each river is a TOML file, or a mapping with the same keys. The reading options apply to their returns files.
    """
    probability = check_probability(probability)
    sources = [rivers] if isinstance(rivers, str | os.PathLike | Mapping) else rivers
    described = [read_river(source) for source in sources]
    names = [river.name for river in described]
    if not names or len({*names, decisions.ALL_RIVERS}) <= len(names):
        raise InputError(f"Give one or more rivers, each with a `name` of its own. These are: {listing(names)}.")
    forecasts = [forecast_of(river, year, seed, Reading(columns, sheet, decimal)) for river in described]
    years = {name: result.estimates[0]["year"] for name, result in zip(names, forecasts, strict=True) if result}
    if len(set(years.values())) > 1:
        raise InputError(
            f"The rivers' counts lead to different years ({listing(f'{name} {y}' for name, y in years.items())}). "
            "Choose one with --year."
        )
    outlooks = [
        outlook_of(population_of(river, seed, priors, before=years.get(river.name, year)), forecasted, year)
        for river, forecasted in zip(described, forecasts, strict=True)
    ]
    return advice_of(outlooks, probability, seed, [row for result in forecasts if result for row in result.data])


def advice_of(outlooks: list[Outlook], probability: float, seed: int, data: Sequence[Row] = ()) -> Result:
    status = [row for outlook in outlooks for row in past_status(outlook)]
    decided = {outlook.river.name: decisions.for_river(outlook, probability) for outlook in outlooks}
    notes = [note for outlook in outlooks for note in outlook.population.notes]
    pairs: list[Row] = []
    if len(outlooks) > 1:
        outlooks, pairs = decisions.correlated(outlooks, seed)
        decided[decisions.ALL_RIVERS] = decisions.for_all(outlooks, probability)
        notes += [
            f"{pair['river']} and {pair['other']}: "
            + (
                f"their forecast errors have correlation {pair['correlation']:.2f}, from {pair['years']} shared years."
                if pair["years"] >= decisions.FEWEST_SHARED_YEARS
                else f"assumed independent, since they share only {pair['years']} years of forecast errors."
            )
            for pair in pairs
        ]
        notes.append("Apart from the forecasts, the rivers' uncertainties are assumed independent.")

    groups = list(dict.fromkeys(name for outlook in outlooks for name in outlook.river.names))
    returns, eggs = (
        np.full((SIZE, len(outlooks), len(groups)), np.nan),
        [outlook.chain.eggs() for outlook in outlooks],
    )
    estimates = []
    for index, outlook in enumerate(outlooks):
        own = outlook.chain.returns
        returns[:, index, [groups.index(name) for name in outlook.river.names]] = own.T
        quantities = [
            ("returns", {"age": age}, draws)
            for age, draws in zip([*outlook.river.names, TOTAL], [*own, own.sum(axis=0)], strict=True)
        ]
        estimates += [
            {
                "name": name,
                "river": outlook.river.name,
                "year": outlook.year,
                **age,
                **statistics(draws),
                "mean": None,
                "sd": None,
            }
            for name, age, draws in [*quantities, ("eggs", {}, eggs[index])]
        ]
    posterior = dataset(
        {
            "returns": (("river", "age"), returns),
            "eggs": (("river",), np.transpose(eggs)),
            "required_eggs": (("river",), np.transpose([outlook.chain.requirement for outlook in outlooks])),
        },
        {"river": [outlook.river.name for outlook in outlooks], "age": groups},
    )
    for name in ("returns", "eggs"):
        posterior[name].attrs["has_mean"] = "no"  # they inherit the forecast's tail
    return Result(
        "advise",
        describe,
        posterior,
        estimates,
        tables={
            "advice": [row for decision in decided.values() for row in decision.options],
            "largest_catch": [decision.largest for decision in decided.values()],
            "uncertainty": [
                {"river": outlook.river.name, "source": source, "share": share}
                for outlook in outlooks
                for source, share in outlook.chain.sources_of_uncertainty().items()
            ],
            "status": [{key: value for key, value in row.items() if key != "attained"} for row in status],
            "correlations": pairs,
        },
        notes=list(dict.fromkeys(notes)),
        seed=seed,
        priors=records(PRIORS, outlooks[0].population.priors) if any(o.river.samples for o in outlooks) else [],
        data=data,
        details={
            "curves": {name: decision.curve for name, decision in decided.items()},
            "attained": [{"river": row["river"], "year": row["year"], **row["attained"]} for row in status],
            "assumptions": {outlook.river.name: outlook.population.assumptions for outlook in outlooks},
            "descriptions": [outlook.river.model_dump(mode="json", exclude_defaults=True) for outlook in outlooks],
        },
        fits={f"{o.river.name}, {label}": fit for o in outlooks for label, fit in o.population.fits.items()},
    )
