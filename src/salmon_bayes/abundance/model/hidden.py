"""How well a river's other records predict its counts, when those are hidden."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from salmon_bayes.abundance.model.river import River
from salmon_bayes.abundance.model.solver import Solution, solve_again
from salmon_bayes.results.estimates import statistics_by_column

FOLDS = 3
DRAWS = 200


def counted_runs(river: River) -> np.ndarray:
    """By year: the count over the share seen, plus any fish killed before it. NaN unless every age has these."""
    runs = river["counted"] / np.nan_to_num(river["seen"], nan=1)
    if river.counted_after:
        runs = runs + np.where(river.fished, river["killed"], 0)
    return np.where(river.present.any(axis=1), np.where(river.present, runs, 0).sum(axis=1), np.nan)


def hidden_counts(
    solution: Solution, first_year: int, seed: int, report: Callable[[float], None]
) -> Iterator[dict[str, Any]]:
    """Every third count is hidden in turn, in all rivers at once.

    The SDs and the starting point have seen the hidden counts. In Norway that lowers the error by a fiftieth.
    """
    rivers = [each.evidence.river for each in solution.rivers if each.evidence.river.has_own_scale]
    testable = {river.stock: _testable_years(river) for river in rivers}
    for fold in range(FOLDS):
        hidden = {stock: years[fold::FOLDS] for stock, years in testable.items() if len(years) > max(fold, 1)}
        if not hidden:
            return
        blinded = [river.without_counts(hidden[river.stock]) if river.stock in hidden else river for river in rivers]
        tested = [river for river in rivers if river.stock in hidden]
        for river, draws in zip(tested, solve_again(solution, blinded).draw(DRAWS, seed, hidden), strict=True):
            years, observed = hidden[river.stock], counted_runs(river)
            for year, row in zip(years, statistics_by_column(draws.run[:, years].sum(axis=2)), strict=True):
                yield {"stock": river.stock, "year": first_year + year, "observed": observed[year], **row}
        report((fold + 1) / FOLDS)


def _testable_years(river: River) -> np.ndarray:
    return np.flatnonzero((counted_runs(river) > 0) & river.years_with("caught"))
