"""Draws -> flat rows of statistics."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from salmon_bayes.inference.convergence import convergence
from salmon_bayes.inference.diagnostics import scalar_names
from salmon_bayes.inference.draws import flat

Row = dict[str, Any]
PROBABILITIES = np.array([0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975])
QUANTILES = tuple(f"q{100 * probability:g}" for probability in PROBABILITIES)
STATISTICS = ("mean", "sd", *QUANTILES)
_PLAIN, _MAPPINGS = (str, int, type(None)), (dict, Mapping)  # a test for dict is far quicker than one for Mapping


def statistics_by_column(draws: np.ndarray) -> list[Row]:
    """The statistics of each column of (draw, column), over the draws in which it is defined."""
    quantiles = np.quantile(draws, PROBABILITIES, axis=0)
    spread = np.where(np.ptp(draws, axis=0) == 0, 0, draws.std(axis=0, ddof=1))
    table = np.vstack([draws.mean(axis=0), spread, quantiles])
    rows = [dict(zip(STATISTICS, column, strict=True)) for column in table.T.tolist()]
    for column in np.flatnonzero(np.isnan(table[0])).tolist():
        defined = draws[np.isfinite(draws[:, column]), column]
        rows[column] = statistics(defined) if len(defined) > 1 else rows[column]
    return rows


def statistics(draws: np.ndarray) -> Row:
    return statistics_by_column(np.reshape(draws, (-1, 1)))[0]


def quantile_row(values: np.ndarray) -> Row:
    return dict(zip(QUANTILES, values.tolist(), strict=True))


def _labelled(variable: xr.DataArray) -> list[tuple[dict[str, Any], Row]]:
    dims = [str(dim) for dim in variable.dims[2:]]
    labels = product(*(variable[dim].values.tolist() for dim in dims))
    draws = flat(variable)
    rows = statistics_by_column(draws.reshape(len(draws), -1))
    if variable.attrs.get("has_mean") == "no":
        rows = [row | {"mean": math.nan, "sd": math.nan} for row in rows]
    return [(dict(zip(dims, label, strict=True)), row) for label, row in zip(labels, rows, strict=True)]


def estimate_rows(posterior: xr.Dataset, names: Iterable[str]) -> list[Row]:
    """A row for each name and combination of its coordinates. Combinations with no draws are left out."""
    return [
        {"name": name, **coords, **row}
        for name in names
        if name in posterior
        for coords, row in _labelled(posterior[name])
        if not math.isnan(row["q50"])
    ]


def select(rows: Sequence[Row], **wanted: Any) -> list[Row]:
    return [row for row in rows if all(row.get(key) == value for key, value in wanted.items())]


def distinct(rows: Sequence[Row], key: str) -> list[Any]:
    return list(dict.fromkeys(row[key] for row in rows if key in row))


def summary_table(posterior: xr.Dataset) -> pd.DataFrame:
    """Every scalar of the posterior, with ArviZ's R-hat and effective sample sizes."""
    names = pd.Series(scalar_names(posterior), name="parameter")
    rows = [row for variable in posterior.data_vars.values() for _, row in _labelled(variable)]
    return pd.concat([names, pd.DataFrame(rows), convergence(posterior)], axis=1).dropna(subset="q50")


def jsonable(value: Any) -> Any:
    """Plain Python values, with None for NaN and infinity."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, _PLAIN):
        return value
    if isinstance(value, _MAPPINGS):
        return {str(key): item if isinstance(item, _PLAIN) else jsonable(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return jsonable(value.tolist())
    if isinstance(value, pd.DataFrame):
        return jsonable(value.to_dict("records"))
    return [jsonable(item) for item in value]
