"""Each river's advice -> one `Result`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
import xarray as xr

from salmon_bayes.inference.draws import dataset
from salmon_bayes.inference.priors import records
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.results.estimates import Row, statistics
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice import mixed
from salmon_bayes.spawning.advice.backtest import track_record
from salmon_bayes.spawning.advice.decisions import Decision, decide
from salmon_bayes.spawning.advice.observations import observe
from salmon_bayes.spawning.advice.outlook import Outlook
from salmon_bayes.spawning.advice.overview import river_rows
from salmon_bayes.spawning.advice.report import describe
from salmon_bayes.spawning.advice.status import recent_status
from salmon_bayes.spawning.river.listed import Listed
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.wording import UNIT_WORDS

MOST_NAMED = 10


@dataclass(frozen=True)
class Advised:
    outlook: Outlook
    decision: Decision
    status: list[Row]


def result_of(
    each: Sequence[Advised], listed: Listed, are_mixed: bool, probability: float, backtest: list[Row]
) -> Result:
    outlooks, seed = [own.outlook for own in each], each[0].outlook.population.seed
    decided = {own.outlook.river.name: own.decision for own in each}
    status = [row for own in each for row in own.status]
    recent = [row for own in each for row in recent_status(own.outlook, own.status)]
    terms = {outlook.river.name: outlook.terms() for outlook in outlooks}
    cautions = {outlook.river.name: outlook.cautions() for outlook in outlooks}
    notes = [f"{name} has no advice. {problem}" for name, problem in listed.problems.items()]
    notes += [*listed.notes, *(note for outlook in outlooks for note in outlook.population.notes)]
    notes += _by_river(cautions)
    pairs: list[Row] = []
    no_mixed_advice = mixed.why_no_advice(outlooks, listed.problems) if are_mixed else ""
    if no_mixed_advice:
        notes.insert(0, no_mixed_advice)
        backtest = [row for row in backtest if row["river"] != mixed.ALL_RIVERS]
    elif are_mixed and outlooks[1:]:
        outlooks, pairs = mixed.correlated(outlooks, seed)
        decided[mixed.ALL_RIVERS] = decide(mixed.mixed_harvest(outlooks), probability, [])
        terms[mixed.ALL_RIVERS] = mixed.mixed_terms(outlooks)
        notes += mixed.correlation_notes(pairs)
    sampled = [outlook.population for outlook in outlooks if outlook.population.years_fit]
    result = Result(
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
            "seasons": {
                own.river.name: {"date": str(own.so_far.date), "sentence": own.so_far.sentence}
                for own in outlooks
                if own.so_far
            },
            "counted_years": {own.river.name: own.history.counted.sum() for own in outlooks if own.history},
            "no_mixed_advice": no_mixed_advice,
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
    if listed.rows or outlooks[1:]:
        return replace(result, tables={**result.tables, "rivers": river_rows(result, listed.names, listed.problems)})
    return result


def _by_river(cautions: Mapping[str, Sequence[str]]) -> list[str]:
    """A caution that many rivers share stands once."""
    rivers_of = defaultdict(list)
    for river, own in cautions.items():
        for caution in own:
            rivers_of[caution].append(river)
    shared = [f"{len(rivers)} rivers: {caution}" for caution, rivers in rivers_of.items() if rivers[MOST_NAMED:]]
    own_lines = ((river, caution) for river, own in cautions.items() for caution in own)
    return shared + [f"{river}: {caution}" for river, caution in own_lines if not rivers_of[caution][MOST_NAMED:]]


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
    size = len(outlooks[0].chain.rounding)
    returns = np.full((size, len(outlooks), len(groups)), np.nan)
    by_river: dict[str, np.ndarray] = {}
    for index, outlook in enumerate(outlooks):
        chain, limit = outlook.chain, outlook.chain.limit
        returns[:, index, [groups.index(name) for name in outlook.river.names]] = chain.returns.T
        for name, draws in ((limit.unit, limit.amount(chain.unfished)), (f"required_{limit.unit}", limit.draws)):
            by_river.setdefault(name, np.full((size, len(outlooks)), np.nan))[:, index] = draws
    posterior = dataset(
        {"returns": (("river", "age"), returns)} | {name: (("river",), draws) for name, draws in by_river.items()},
        {"river": [outlook.river.name for outlook in outlooks], "age": groups},
    )
    for name in ("returns", *UNIT_WORDS):
        if name in posterior:
            posterior[name].attrs["has_mean"] = "no"
    return posterior
