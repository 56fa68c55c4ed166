"""Forecasts of past years from the years before them, and their scores."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr, ndtri

from salmon_bayes.forecast.hindcasts import MODELS, Origin, draws_of, origin_of
from salmon_bayes.forecast.members import MEMBERS
from salmon_bayes.forecast.student import NODES, REPORTED
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.results.estimates import PROBABILITIES, Row, quantile_row

COVERAGES = (50, 80, 95)
_CRPS_LEVELS = (np.arange(200) + 0.5) / 200
_CRPS_SCORES = ndtri(_CRPS_LEVELS)


def total_nodes(total: np.ndarray) -> np.ndarray:
    return np.log(np.interp(ndtr(NODES) * (len(total) - 1), np.arange(len(total)), np.sort(total)))


def backtest(latest: Origin, years: int, model: str, seed: int) -> tuple[list[Row], list[Row]]:
    """The chosen model's forecasts of the last `years` years, and every model's scores."""
    stock = latest.stock
    end = max(np.flatnonzero(np.isfinite(stock.counts[age]))[-1] for age in latest.records) + 1
    rows: list[Row] = []
    tried = defaultdict(list)
    for row in range(max(end - years, 1), end):
        origin = origin_of(stock.before(row), list(latest.records), latest.priors, latest)
        observed = {age: stock.counts[age][row] for age in latest.records}
        observed[TOTAL] = sum(observed.values())
        for name, age, nodes in _forecasts(origin, has_total=len(origin.records) == len(latest.records), seed=seed):
            if np.isfinite(observed[age]):
                tried[age, name].append((nodes, observed[age]))
                if name == model:
                    place = {"stock": stock.name, "year": stock.first_year + row, "age": age}
                    rows.append({**place, "observed": observed[age], **quantile_row(np.exp(nodes[REPORTED]))})
    scores = [
        {"stock": stock.name, "age": age, "model": name, **score(*map(np.array, zip(*tried[age, name], strict=True)))}
        for age in dict.fromkeys([*latest.records, TOTAL])
        for name in MODELS
        if tried[age, name] and (name == model or _applies(name, age, latest))
    ]
    return rows, scores


def _applies(model: str, age: str, origin: Origin) -> bool:
    """Whether a member is more than its fallback for this age, or for any age in the total."""
    records = origin.records.values() if age == TOTAL else [origin.records[age]]
    return model not in MEMBERS or any(c.member == model for record in records for c in record.components)


def _forecasts(origin: Origin, has_total: bool, seed: int) -> Iterator[tuple[str, str, np.ndarray]]:
    scores = origin.scores(seed) if has_total and TOTAL not in origin.records else {}
    for model in MODELS:
        by_age = {age: nodes for age in origin.records if (nodes := origin.nodes(age, model)) is not None}
        yield from ((model, age, nodes) for age, nodes in by_age.items())
        if scores and len(by_age) == len(scores):
            yield (model, TOTAL, total_nodes(np.sum([draws_of(by_age[age], scores[age]) for age in scores], axis=0)))


def score(nodes: np.ndarray, observed: np.ndarray) -> Row:
    """`nodes` is (year, node). Counts and forecasts below one fish are scored as one."""
    nodes, truth = np.maximum(nodes, 0), np.log(np.maximum(observed, 1))
    quantile = dict(zip((100 * PROBABILITIES).round(1).tolist(), nodes[:, REPORTED].T, strict=True))
    miss = truth[:, None] - [np.interp(_CRPS_SCORES, NODES, own) for own in nodes]
    error = quantile[50] - truth
    return {
        "years": len(truth),
        "crps": 2 * np.maximum(_CRPS_LEVELS * miss, (_CRPS_LEVELS - 1) * miss).mean(),
        "mape": 100 * abs(np.expm1(error[observed > 0])).mean() if (observed > 0).any() else None,
        "bias": 100 * np.expm1(error.mean()),
        **{
            f"coverage_{width}": ((quantile[50 - width / 2] <= truth) & (truth <= quantile[50 + width / 2])).mean()
            for width in COVERAGES
        },
    }
