"""What one stock's fit says beside its reference points: productivity, status and other curves."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from salmon_bayes.inference.draws import flat
from salmon_bayes.recruitment.model import curves, quadrature, reference_points, residuals
from salmon_bayes.recruitment.model.reference_points import Basis, Draws
from salmon_bayes.recruitment.model.sampling import Fitted
from salmon_bayes.recruitment.model.series import Form, series_of
from salmon_bayes.results.estimates import Row, statistics_by_column

ENOUGH_DRAWS = 1000
FEWEST_RECENT, MOST_RECENT = 5, 10
CLEAR_FALL = 2.5  # standard errors: more than the usual 2, since poor years come in runs
MATERIAL_FALL = -0.25
FAR_BEYOND = 1.5  # times the most spawners: simulated limits above this were more often too high than too low


def history(fitted: Fitted, draws: Draws, basis: Basis, rng: np.random.Generator) -> tuple[list[Row], Row]:
    """Each brood's log_alpha, and how the latest broods compare with those before."""
    kept = slice(None, None, max(len(draws["beta"]) // ENOUGH_DRAWS, 1))
    draws, years = {name: values[kept] for name, values in draws.items()}, fitted.broods["year"].to_numpy()
    spawners, recruits = (
        flat(fitted.states[name].sel(year=years))[kept] if fitted.counts else fitted.broods[name].to_numpy()
        for name in ("spawners", "recruits")
    )
    broods = {"year": years, "spawners": spawners, "recruits": recruits}
    departures, lasting = residuals.productivity_by_brood(basis.curve, draws, broods, rng)
    rows = [
        {"stock": fitted.name, "year": year, **row}
        for year, row in zip(years.tolist(), statistics_by_column(lasting), strict=True)
    ]
    facts = _recent_change(np.median(departures, axis=0))
    if "drift" in draws:
        usual = {**draws, "log_alpha": lasting.mean(axis=1)}
        facts["limit_at_average_productivity"] = reference_points.median(basis.points(usual)[basis.limit])
    return rows, facts


def _recent_change(departures: np.ndarray) -> Row:
    recent = int(np.clip(len(departures) // 4, FEWEST_RECENT, MOST_RECENT))
    if len(departures) < 2 * recent:
        return {}
    late, early = departures[-recent:], departures[:-recent]
    difference = late.mean() - early.mean()
    variance = (len(late) * late.var() + len(early) * early.var()) / (len(departures) - 2)
    is_clear = difference < -CLEAR_FALL * np.sqrt(variance * (1 / len(late) + 1 / len(early)))
    change = np.expm1(difference)
    return {"recent_broods": recent, "productivity_change": change, "has_fallen": is_clear and change < MATERIAL_FALL}


def strength(fitted: Fitted, draws: Draws, basis: Basis) -> Row:
    """How much the broods can say. `prior_weight` is the share of a change in the capacity's prior that shows."""
    facts = {"stock": fitted.name, "broods": len(fitted.broods)}
    if "harvest_rate_msy" in draws:
        facts["probability_no_replacement"] = np.isnan(draws["harvest_rate_msy"]).mean()
    if fitted.broods.empty:
        return facts
    spawners, limit = fitted.broods["spawners"], reference_points.median(draws[basis.limit])
    return facts | {
        "most_spawners": spawners.max(),
        "contrast": spawners.max() / spawners.min(),
        "prior_weight": min(np.log(draws["beta"]).var() / fitted.prior_variance, 1),
        "fewest_spawners": spawners.min(),
        "share_below_limit": (spawners < limit).mean(),
        "is_beyond_the_data": limit > spawners.max(),
        "is_far_beyond_the_data": limit > FAR_BEYOND * spawners.max(),
        "is_below_the_data": limit < spawners.min(),
        "explained": _explained(fitted, draws, basis.curve),
    }


def _explained(fitted: Fitted, draws: Draws, curve: str) -> float:
    """The share of the variance of log recruits that follows the curve's shape. It is below 0 if that misleads."""
    spawners, log_recruits = fitted.broods["spawners"].to_numpy(), np.log(fitted.broods["recruits"].to_numpy())
    shape = np.log(curves.recruits(curve, np.zeros(1), np.median(draws["beta"]), spawners))
    return float(1 - (log_recruits - shape).var() / max(log_recruits.var(), 1e-12))


def status(fitted: Fitted, limit: np.ndarray) -> list[Row]:
    """The chance that each year's spawners reached the limit, over the draws that have one."""
    exists = np.isfinite(limit)
    spawners = flat(fitted.states["spawners"])[exists] if fitted.counts else fitted.spawners.to_numpy()
    chances = (spawners >= limit[exists, None]).mean(axis=0) if exists.any() else [None] * len(fitted.spawners)
    return [
        {"stock": fitted.name, "year": year, "spawners": count, "probability_above_limit": chance}
        for (year, count), chance in zip(fitted.spawners.items(), chances, strict=True)
    ]


def compare_curves(fitted: Fitted, forms: Mapping[str, Form], basis: Basis, rng: np.random.Generator) -> list[Row]:
    """Exact leave-one-out scores of this stock alone, with the limit that each curve would give."""
    series = series_of(fitted.broods)
    grids = {curve: quadrature.solve(series, form) for curve, form in forms.items()}
    scores = {curve: solved.leave_one_out() for curve, solved in grids.items()}
    best = max(scores.values(), key=np.sum)
    rows = []
    for curve, solved in grids.items():
        draws = reference_points.grid_draws(solved, series, forms[curve], 4 * ENOUGH_DRAWS, rng)
        behind = scores[curve] - best
        rows.append(
            {
                "stock": fitted.name,
                "curve": curve,
                "elpd": scores[curve].sum(),
                "difference": behind.sum(),
                "difference_se": behind.std(ddof=1) * np.sqrt(len(behind)),
                "limit": reference_points.median(replace(basis, curve=curve).points(draws)[basis.limit]),
            }
        )
    return rows
