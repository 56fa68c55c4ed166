"""The quota that each past year would have had, against the run that came."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from salmon_bayes.errors import InputError, listing
from salmon_bayes.progress import log
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.results.estimates import Row, distinct, select
from salmon_bayes.spawning.advice.decisions import risk_from
from salmon_bayes.spawning.advice.harvest import Harvest, river_harvest
from salmon_bayes.spawning.advice.mixed import correlated, mixed_harvest
from salmon_bayes.spawning.advice.outlook import Outlook, ages_in_groups, for_run
from salmon_bayes.spawning.river.population import population_of
from salmon_bayes.spawning.river.streams import SIZE


class PastYear(NamedTuple):
    """`before` knows only the earlier years. `after` has the run that came, and the fish that were sampled."""

    before: Outlook
    after: Outlook


def backtest_of(
    outlooks: Sequence[Outlook], probability: float, years: int, reading: Reading, are_mixed: bool
) -> list[Row]:
    past = [_past_years(outlook, years, reading) for outlook in outlooks]
    if not any(past):
        raise InputError(
            "No past year can be backtested. That needs a [returns] file to forecast from, and years with enough "
            "counts and samples before them."
        )
    rows = [
        _row(year, river_harvest(own.before), river_harvest(own.after), probability)
        for river in past
        for year, own in river.items()
    ]
    if are_mixed and outlooks[1:]:
        seed = outlooks[0].population.seed
        for year in sorted(set.intersection(*map(set, past))):
            before, after = zip(*(river[year] for river in past), strict=True)
            advised, judged = (mixed_harvest(correlated(each, seed)[0]) for each in (before, after))
            rows.append(_row(year, advised, judged, probability))
    return rows


def _past_years(outlook: Outlook, years: int, reading: Reading) -> dict[int, PastYear]:
    now, river, runs = outlook.population, outlook.river, outlook.runs
    if runs is None or outlook.history:
        why = "its past runs are estimates, which have seen later years" if runs else "its returns are not forecast"
        now.notes.append(f"{river.name} has no backtest, since {why}.")
        return {}
    past = {}
    for run in runs.past:
        try:
            then = replace(now, notes=[])
            if river.samples:
                log.info("Advising on %s for %d", river.name, run.year)
                then = population_of(river, now.seed, now.priors, reading, run.year)
                now.fits[f"years before {run.year}"] = then.fits["years"]
            ages, membership = ages_in_groups(then, run)
        except InputError:  # the whole record can be used, so this year only comes too early in it
            continue
        counts = runs.counts.reindex(index=[run.year], columns=ages).to_numpy(dtype=float)[0]
        if np.isfinite(counts).all():
            before = for_run(outlook, run, then)
            came = np.repeat((membership @ counts)[:, None], SIZE, axis=1)
            fish = now.year(run.year) if now.sampled else now.coming_year
            past[run.year] = PastYear(before, replace(before, chain=replace(before.chain, index=came, year=fish)))
    first = max(runs.coming.year - years, int(runs.counts.index.min()))
    if skipped := [year for year in range(first, runs.coming.year) if year not in past]:
        now.notes.append(
            f"{river.name}'s backtest leaves out {listing(skipped, 8)}: the run was not fully counted, or there are "
            "too few counts or samples before it."
        )
    return past


def _row(year: int, advised: Harvest, judged: Harvest, probability: float) -> Row:
    quota = risk_from(advised, probability).quota(probability)
    chance = judged.all_meet(quota or 0).mean()
    attained = [
        np.median(chain.limit.amount(chain.spawning((quota or 0) * judged.weights[river])) / chain.limit.draws)
        for river, chain in judged.chains.items()
    ]
    return {
        "river": advised.name,
        "year": year,
        "forecast": _median_run(advised),
        "quota": quota,
        "promised": advised.all_meet(quota or 0).mean(),
        "run": _median_run(judged),
        "percent_attained": 100 * min(attained),
        "probability": chance,
        "met": bool(chance > 0.5),
    }


def _median_run(harvest: Harvest) -> float:
    return float(np.median(sum(chain.returns.sum(axis=0) for chain in harvest.chains.values())))


def track_record(rows: Sequence[Row]) -> list[Row]:
    """For each river: over the years with a quota, which is where the chance was promised, and over all years."""
    records = []
    for river in distinct(rows, "river"):
        own = select(rows, river=river)
        for name, years in (("with a quota", [row for row in own if row["quota"]]), ("all", own)):
            means = {
                key: np.mean([row[column] for row in years]) if years else None
                for key, column in (("share_met", "met"), ("promised", "promised"), ("mean_probability", "probability"))
            }
            met = sum(row["met"] for row in years)
            records.append({"river": river, "over": name, "years": len(years), "met": met, **means})
    return records
