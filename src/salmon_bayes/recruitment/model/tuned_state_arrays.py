"""A run table with errors -> the padded arrays of `tuned_state_space.py`.

Most of the arrays are guides: rough values and scales that put the sampler's coordinates near zero and
nearly independent. They do not change the posterior.
"""

import numpy as np
from scipy.special import expit

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.padding import pad, padded_size
from salmon_bayes.recruitment.input.runs import COUNTS, Counts
from salmon_bayes.recruitment.model.curves import DRIFTING
from salmon_bayes.recruitment.model.rough import (
    ROUGH_STEADINESS,
    Rough,
    return_years,
    returns_by_brood,
    rough_of,
    rough_series,
)
from salmon_bayes.recruitment.model.series import Form
from salmon_bayes.recruitment.model.tuned_arrays import Arrays, curve_arrays

YEARS = (48, 72, 104)
ROUGH_SIGMA = 0.6


def state_space(name: str, counts: Counts, form: Form) -> Blueprint:
    years, rough = counts.values.index.to_numpy(), rough_of(counts)
    size = padded_size(len(years), YEARS)
    lags = counts.lags
    returns = returns_by_brood(rough, lags)
    spawned = years[: len(years) - lags[0]]
    series = rough_series(counts, rough)
    unit = series.most_spawners

    data, indices = curve_arrays([series], form, 1, size)
    data |= _years(counts, rough, unit, size)
    cells = _cells_of_broods(len(years), lags, size)
    all_broods = size + len(lags) - 1
    data["is_early"] = np.arange(all_broods) < lags[-1]
    data["early_prior"] = rough.early_log_run - np.log(unit), form.priors["early_recruits_sd"]
    indices["cells_of_brood"] = pad(cells, all_broods, len(lags))
    indices["brood_of_row"] = pad(lags[-1] + np.arange(len(spawned)), size)
    if len(lags) > 1:
        data |= _ages(counts, rough, size) | _unseen(np.log(returns / unit), cells >= size * len(lags), rough.maturity)
        data["is_brood"] = np.arange(all_broods) < len(cells)
        data["log_steadiness_prior"] = np.log(form.priors["typical_steadiness"]), form.priors["log_steadiness_sd"]
    coords = {"stock": [name], "year": years.tolist(), "brood": spawned.tolist(), "age": counts.aged.columns.tolist()}
    structure = {"drifting": form.productivity == DRIFTING, "one_age": len(lags) == 1}
    module = "salmon_bayes.recruitment.model.tuned_state_space"
    lengths = {"year": size, "brood": size}
    return Blueprint("the state-space model", module, "define", data, coords, structure, indices, lengths)


def _cells_of_broods(years: int, lags: np.ndarray, size: int) -> np.ndarray:
    """Positions in the model's cells: `size` years by age, and then those outside the table's years."""
    rows = return_years(years, lags)
    cells = rows * len(lags) + np.arange(len(lags))
    is_unseen = (rows < 0) | (rows >= years)
    cells[is_unseen] = size * len(lags) + np.arange(is_unseen.sum())
    return cells


def _years(counts: Counts, rough: Rough, unit: float, size: int) -> Arrays:
    precision = (counts.log_sds[list(COUNTS)] ** -2).fillna(0).to_numpy().T
    counted = np.log(counts.values[list(COUNTS)] / unit).fillna(0).to_numpy().T
    data = {f"{name}_count": pad(own, size) for name, own in zip(COUNTS, counted, strict=True)}
    data |= {f"{name}_precision": pad(own, size) for name, own in zip(COUNTS, precision, strict=True)}

    rate = expit(rough.logit_rate)
    # Alone, a harvest says little of the year's size, which the broods on either side then decide.
    held = precision + np.array([[1], [0], [1]]) * ROUGH_SIGMA**-2
    weights = held / held.sum(axis=0)
    logs = np.log(np.array([1 - rate, rate, np.ones_like(rate)]) * rough.run / unit)
    slopes = np.array([-rate, 1 - rate, np.zeros_like(rate)])
    rate_precision = (held * (slopes - (weights * slopes).sum(axis=0)) ** 2).sum(axis=0) + 0.5
    return data | {
        "is_year": pad(np.ones(len(rate)), size),
        "size_weights": pad(weights[:2], 2, size),
        "size_guide": pad([(weights * logs).sum(axis=0), held.sum(axis=0) ** -0.5], 2, size),
        "rate_guide": pad([rough.logit_rate, rate_precision**-0.5], 2, size),
        "rate_prior": pad(rough.rate_prior, 2, size, fill=1),
    }


def _share_axes(shares: np.ndarray, fish: float) -> np.ndarray:
    """(age, axis): directions in the log shares along which a sample of this many fish has unit variance."""
    commonest, *others = np.argsort(-shares)
    covariance = (np.diag(1 / shares[others]) + 1 / shares[commonest]) / fish
    axes = np.zeros((len(shares), len(others)))
    axes[others] = np.linalg.cholesky(covariance)
    return axes


def _ages(counts: Counts, rough: Rough, size: int) -> Arrays:
    aged = counts.aged.to_numpy()
    ages, worth = aged.shape[1], aged.sum(axis=1) + ROUGH_STEADINESS
    return {
        "aged": pad(aged, size, ages),
        "share_guide": pad(np.log(rough.shares), size, ages),
        "share_axes": pad(list(map(_share_axes, rough.shares, worth)), size, ages, ages - 1),
        "maturity_guide": np.log(rough.maturity),
        "maturity_axes": _share_axes(rough.maturity, ROUGH_STEADINESS * len(aged)),
    }


def _unseen(log_returns: np.ndarray, is_unseen: np.ndarray, maturity: np.ndarray) -> Arrays:
    """The unseen ages of one brood rise and fall together, so their axes follow the prior of a brood."""
    together = np.outer(maturity, maturity)
    precision = ROUGH_STEADINESS * (np.diag(maturity) - together) + together / ROUGH_SIGMA**2
    brood, age = np.nonzero(is_unseen)
    covariance = np.linalg.inv(precision[np.ix_(age, age)] * np.equal.outer(brood, brood))
    order = np.argsort(-maturity[age], kind="stable")
    axes = np.zeros_like(covariance)
    axes[order] = np.linalg.cholesky(covariance[np.ix_(order, order)])
    return {"unseen_guide": log_returns[is_unseen], "unseen_axes": axes}
