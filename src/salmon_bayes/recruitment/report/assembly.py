"""The fitted stocks -> one `Result`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd
import xarray as xr

from salmon_bayes.inference.draws import dataset, resampled, stream
from salmon_bayes.inference.priors import records
from salmon_bayes.inference.sampling import Sample
from salmon_bayes.recruitment.input.runs import COUNTS
from salmon_bayes.recruitment.model import reference_points
from salmon_bayes.recruitment.model.classical import ricker_regression
from salmon_bayes.recruitment.model.curves import POINTS, RICKER
from salmon_bayes.recruitment.model.pooling import Pooled
from salmon_bayes.recruitment.model.sampling import PARAMETERS, Fitted
from salmon_bayes.recruitment.model.series import series_of
from salmon_bayes.recruitment.options import Plan
from salmon_bayes.recruitment.report import evidence
from salmon_bayes.recruitment.report.cautions import cautions
from salmon_bayes.recruitment.report.observations import observe
from salmon_bayes.recruitment.report.sections import describe
from salmon_bayes.results.estimates import Row, estimate_rows
from salmon_bayes.results.result import Result

TABLES = ("profile", "yield_ranges", "stocks", "productivity", "status", "curves", "classical")
STATES = (*COUNTS, "recruits", "maturity", "steadiness")
MOST_STOCKS_COMPARED = 30


def result_of(plan: Plan, separate: Sequence[tuple[Fitted, Sample]], pooled: Sequence[Pooled], seed: int) -> Result:
    by_name = {own.name: own for own, _ in separate} | {own.name: own for pool in pooled for own in pool.rivers}
    stocks = [by_name[name] for name in plan.shown]
    samples = {own.name if separate[1:] or pooled else "recruitment": fitted for own, fitted in separate}
    samples |= {f"pooled {group.species}".strip(): pool.sample for group, pool in zip(plan.groups, pooled, strict=True)}

    tables: dict[str, list[Row]] = defaultdict(list, {name: [] for name in TABLES})
    each = []
    for own in stocks:
        draws = reference_points.arrays(own.draws)
        if plan.level is not None:
            draws["level"] = resampled(plan.level, len(draws["beta"]), stream(seed, "level"))
        draws |= plan.basis.points(draws)
        each.append(dataset({name: ((), values) for name, values in draws.items()}, {}).merge(own.states))
        for name, rows in _tables(own, draws, plan, seed).items():
            tables[name] += rows
    posterior = xr.concat(each, pd.Index(plan.shown, name="stock", dtype=object), data_vars="all", join="outer")
    posterior = posterior.transpose("chain", "draw", "stock", ...)
    estimates = estimate_rows(posterior, (*PARAMETERS, *POINTS, *STATES))
    # ArviZ gets these alone, since a point that does not exist in some draws would spoil its checks.
    model_draws = posterior[[name for name in PARAMETERS if name in posterior]].dropna("stock")
    if pooled:
        shared = xr.concat([pool.shared for pool in pooled], "species", data_vars="all")
        tables["pooling"] = estimate_rows(shared, sorted(map(str, shared.data_vars)))
        tables["left_out"] = [row for pool in pooled for row in pool.check]
        posterior, model_draws = posterior.merge(shared), model_draws.merge(shared)

    columns = ["year", "spawners", "recruits"] if plan.data.dated else ["spawners", "recruits"]
    return Result(
        "recruitment",
        describe,
        posterior,
        estimates,
        tables=dict(tables),
        notes=[*cautions(tables["stocks"], bool(pooled)), *plan.notes],
        seed=seed,
        priors=records(plan.priors_used(), plan.form.priors),
        data=[{"stock": own.name, **row} for own in stocks for row in own.broods.filter(columns).to_dict("records")],
        details=_details(plan, stocks),
        fits={label: fitted.diagnostics for label, fitted in samples.items()},
        sample_stats=_joint_stats([fitted.stats for fitted in samples.values()]),
        model_draws=model_draws,
        observe=observe,
    )


def _tables(own: Fitted, draws: reference_points.Draws, plan: Plan, seed: int) -> dict[str, list[Row]]:
    basis, rng = plan.basis, stream(seed, "evidence", own.name)
    facts = evidence.strength(own, draws, basis)
    facts["has_habitat"] = bool(plan.form.capacity) or any(group.rivers.areas is not None for group in plan.groups)
    tables = {"stocks": [facts]}
    tables["profile"], tables["yield_ranges"] = reference_points.profile(own.name, draws, basis)
    if own.broods.empty:
        return tables
    if plan.data.dated:
        tables["productivity"], change = evidence.history(own, draws, basis, rng)
        tables["status"] = evidence.status(own, draws[basis.limit])
        facts |= change
    if len(plan.shown) <= MOST_STOCKS_COMPARED:
        tables["curves"] = evidence.compare_curves(own, plan.forms, basis, rng)
    if basis.curve == RICKER and basis.per_recruit == 1 and not own.counts:
        tables["classical"] = [{"stock": own.name, **ricker_regression(series_of(own.broods))}]
    return tables


def _details(plan: Plan, stocks: Sequence[Fitted]) -> dict[str, Any]:
    counts = [
        {"stock": own.name, "year": year, "count": name, "observed": value, "log_sd": own.counts.log_sds.at[year, name]}
        for own in stocks
        if own.counts
        for name in COUNTS
        for year, value in own.counts.values[name].dropna().items()
    ]
    return {
        "curve": plan.basis.curve,
        "productivity": plan.form.productivity,
        "mean_correction": plan.basis.mean_correction,
        "per_recruit": plan.basis.per_recruit,
        "limit": plan.basis.limit,
        "spawners": plan.data.spawner_word,
        "recruits": plan.data.recruit_word,
        "dated": plan.data.dated,
        "pooled": sum(len(group.stocks) for group in plan.groups),
        "has_areas": any(group.rivers.areas is not None for group in plan.groups),
        "counts": counts,
        "capacity": plan.form.capacity and asdict(plan.form.capacity),
        "meaning": plan.data.spawners_meaning.to_json(),
        "recruits_meaning": plan.data.recruits_meaning.to_json(),
    }


def _joint_stats(stats: Sequence[xr.Dataset]) -> xr.Dataset:
    """Independent fits as one: their energies add, and a draw is as bad as its worst part."""
    if len(stats) == 1:
        return stats[0]
    stacked = xr.concat(stats, "fit", data_vars="all")
    return stacked.max("fit").assign({name: stacked[name].sum("fit") for name in ("energy", "lp") if name in stacked})
