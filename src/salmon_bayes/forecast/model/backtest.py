"""Forecasts of past years from the years before them, and their scores."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from scipy.special import ndtri

from salmon_bayes.forecast.model.hindcasts import Hindcasts
from salmon_bayes.forecast.model.joint import Joint, draws_of, joint_of, quantiles_of, ranks_of
from salmon_bayes.forecast.model.members import DEFAULT, MEMBERS, MODELS, is_classical
from salmon_bayes.forecast.model.student import MEDIAN, NODES, REPORTED
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.results.estimates import Row, quantile_row

COVERAGES = (50, 80, 95)
THINNING = 8  # of the draws, for the totals of the models that were not chosen
_NODES_TO_LIMIT = np.searchsorted(NODES, ndtri(0.5 + np.divide(COVERAGES, 200)) - 1e-9) - MEDIAN
_CRPS_LEVELS = (np.arange(200) + 0.5) / 200
_TO_CRPS_LEVELS = np.array([np.interp(ndtri(_CRPS_LEVELS), NODES, unit) for unit in np.eye(len(NODES))])


def past_rows(latest: Hindcasts, years: int) -> list[int]:
    """The last `years` years in which something was counted."""
    counted = np.flatnonzero(np.isfinite(latest.counts).any(axis=1)).tolist()
    return counted[1:][-years:] if years else []


def _spans(latest: Hindcasts, rows: Sequence[int]) -> Iterator[tuple[Hindcasts, list[int]]]:
    """The rows in runs that one set of hindcasts serves."""
    known = [(latest.as_of(row), row) for row in rows]
    for _, group in groupby(known, key=lambda pair: id(pair[0])):
        hindcasts, own = zip(*group, strict=True)
        if hindcasts[0].ages:
            yield hindcasts[0], list(own)


def _by_age(hindcasts: Hindcasts, model: str, rows: list[int]) -> np.ndarray:
    """(year, age, node)"""
    span = slice(rows[0], rows[-1] + 1)
    quantiles = np.stack([hindcasts.quantiles(age, model, span) for age in hindcasts.ages], axis=1)
    return quantiles[np.subtract(rows, rows[0])]


def past_joints(latest: Hindcasts, years: int, model: str, seed: int) -> Iterator[tuple[Hindcasts, int, Joint]]:
    """The past years in which the model could forecast every age."""
    for hindcasts, rows in _spans(latest, past_rows(latest, years)):
        for row, by_age in zip(rows, _by_age(hindcasts, model, rows), strict=True):
            if hindcasts.ages == latest.ages and np.isfinite(by_age).all():
                yield hindcasts, row, joint_of(hindcasts, row, model, by_age, ranks_of(hindcasts, row, seed))


def _observed(latest: Hindcasts) -> dict[str, np.ndarray]:
    return dict(zip(latest.ages, latest.counts.T, strict=True)) | {TOTAL: latest.counts.sum(axis=1)}


def _row(latest: Hindcasts, row: int, age: str, observed: float, quantiles: np.ndarray) -> Row:
    place = {"stock": latest.stock.name, "year": latest.stock.first_year + row, "age": age}
    return {**place, "observed": observed, **quantile_row(quantiles[REPORTED])}


def past_totals(latest: Hindcasts, years: int, model: str, seed: int) -> list[Row]:
    """The backtest's rows for the total alone."""
    totals = _observed(latest)[TOTAL]
    return [
        _row(latest, row, TOTAL, totals[row], joint.quantiles[TOTAL])
        for _, row, joint in past_joints(latest, years, model, seed)
        if np.isfinite(totals[row])
    ]


def backtest(latest: Hindcasts, years: int, chosen: str, seed: int) -> tuple[list[Row], list[Row]]:
    """The chosen model's forecasts of the last `years` years, and every model's scores."""
    observed = _observed(latest)
    models = [model for model in MODELS if model == chosen or _applies(model, TOTAL, latest)]
    tried: dict[tuple[str, str], dict[int, np.ndarray]] = defaultdict(dict)
    for hindcasts, rows in _spans(latest, past_rows(latest, years)):
        forecasts = np.stack([_by_age(hindcasts, model, rows) for model in models], axis=1)
        for row, by_model in zip(rows, forecasts, strict=True):
            ranks = ranks_of(hindcasts, row, seed)
            totals = _summed(by_model, ranks)
            for model, by_age, total in zip(models, by_model, totals, strict=True):
                quantiles = {TOTAL: total} | dict(zip(hindcasts.ages, by_age, strict=True))
                if model in (chosen, DEFAULT) and np.isfinite(by_age).all():
                    quantiles = joint_of(hindcasts, row, model, by_age, ranks).quantiles
                if hindcasts.ages != latest.ages:
                    del quantiles[TOTAL]
                for age, own in quantiles.items():
                    if math.isfinite(own[0] + observed[age][row]):
                        tried[age, model][row] = own

    table = [
        _row(latest, row, age, observed[age][row], tried[age, chosen][row])
        for row in past_rows(latest, years)
        for age in observed
        if row in tried[age, chosen]
    ]
    least = 1 if latest.whole_fish[-1] else min(1, 1e-4 * np.nanmean(latest.counts))
    scores = []
    for age, counts in observed.items():
        # A rare age is forecast alike by all the members, so only the default's score is given.
        is_rare = age != TOTAL and latest.is_rare(age)[past_rows(latest, years)].all()
        for model in models:
            is_distinct = _applies(model, age, latest) and (not is_rare or model == DEFAULT or is_classical(model))
            if (own := tried[age, model]) and (model == chosen or is_distinct):
                place = {"stock": latest.stock.name, "age": age, "model": model}
                scores.append(place | score(np.array(list(own.values())), counts[list(own)], least))
    return table, scores


def _summed(by_model: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    """(model, age, node) -> (model, node), from draws that are evenly spread over the first model's sums."""
    if len(ranks) == 1:
        return by_model[:, 0]
    rising = draws_of(by_model[0], ranks).sum(axis=0).argsort()
    return quantiles_of(draws_of(by_model, ranks[:, rising[THINNING // 2 :: THINNING]]).sum(axis=1))


def _applies(model: str, age: str, hindcasts: Hindcasts) -> bool:
    """Whether a member is more than its fallback for this age, or for any age in the total."""
    ages = hindcasts.ages if age == TOTAL else [age]
    return model not in MEMBERS or any(model in hindcasts.record(age, model).members for age in ages)


def score(quantiles: np.ndarray, observed: np.ndarray, least: float = 1) -> Row:
    """`quantiles` is (year, node). Counts and forecasts below `least`, which is one fish, are scored as that."""
    nodes, truth = np.log(np.maximum(quantiles, least)), np.log(np.maximum(observed, least))
    miss = truth[:, None] - nodes @ _TO_CRPS_LEVELS
    error = nodes[:, MEDIAN] - truth
    low, high = nodes[:, MEDIAN - _NODES_TO_LIMIT], nodes[:, MEDIAN + _NODES_TO_LIMIT]
    inside = (low <= truth[:, None]) & (truth[:, None] <= high)
    return {
        "years": len(truth),
        "crps": 2 * (miss * (_CRPS_LEVELS - (miss < 0))).mean(),
        "mape": 100 * abs(np.expm1(error[observed > 0])).mean() if observed.any() else None,
        "bias": 100 * math.expm1(error.mean()),
        **{f"coverage_{width}": share for width, share in zip(COVERAGES, inside.mean(axis=0).tolist(), strict=True)},
    }
