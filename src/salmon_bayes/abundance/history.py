"""One stock's estimated runs and spawners, as other topics take them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError
from salmon_bayes.inference.draws import flat
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.results.result import Result

Kind = Literal["run", "spawners"]
MIDDLE_80 = 2.5631  # the width of a normal's, in SDs


@dataclass(frozen=True)
class History:
    """`run` and `spawners` are (draw, year, age). A draw is joint over years, ages and the result's other stocks.

    `killed` and `released` are (year, age), with NaN where they were not recorded. The flags are by year. `counted`
    means a count or a search for marks. A year that is not `informed` had no fishery, count or trap, and is only
    bridged from its neighbours. A stock without ages has the one age `total`.
    """

    stock: str
    years: list[int]
    ages: list[str]
    run: np.ndarray
    spawners: np.ndarray
    killed: np.ndarray
    released: np.ndarray
    counted: np.ndarray
    closed: np.ndarray
    informed: np.ndarray

    def medians(self, kind: Kind) -> pd.DataFrame:
        """(year, age), with `total`. Years that are not informed are NaN."""
        return self._by_year(np.median(self._with_total(kind), axis=0))

    def cvs(self, kind: Kind) -> pd.DataFrame:
        """The same for the CV."""
        return self._by_year(cv_between(*np.quantile(self._with_total(kind), [0.1, 0.9], axis=0)))

    def _with_total(self, kind: Kind) -> np.ndarray:
        draws = self.run if kind == "run" else self.spawners
        return draws if self.ages == [TOTAL] else np.dstack([draws, draws.sum(axis=2)])

    def _by_year(self, values: np.ndarray) -> pd.DataFrame:
        ages = pd.Index(dict.fromkeys([*self.ages, TOTAL]), name="age")
        return pd.DataFrame(np.where(self.informed[:, None], values, np.nan), pd.Index(self.years, name="year"), ages)


def cv_between(q10: np.ndarray, q90: np.ndarray) -> np.ndarray:
    """The CV of the log-normal with these quantiles. Half a fish keeps a zero finite."""
    log_sd = np.log((q90 + 0.5) / (q10 + 0.5)) / MIDDLE_80
    return np.sqrt(np.expm1(log_sd**2))


def histories(result: Result) -> dict[str, History]:
    """Each stock of a fresh or saved result of `abundance.fit`.

    Examples
    --------
    >>> histories(salmon_bayes.load("runs"))["Alder"].medians("spawners")
    """
    if result.topic != "abundance":
        raise InputError(f"That is a result of `{result.topic}`, and one of `abundance` is needed.")
    stocks, all_years, all_ages = (result.posterior.indexes[dim] for dim in ("stock", "year", "age"))
    run, spawners = flat(result.posterior["run"]), flat(result.posterior["spawners"])
    records = pd.DataFrame(list(result.data)).reindex(columns=["stock", "year", "age", "killed", "released"])
    records_of = dict(iter(records.groupby("stock")))
    found = {}
    for stock, flags in result.table("years").groupby("stock", sort=False):
        years, own = flags["year"].tolist(), records_of[stock]
        ages = [age for age in all_ages if age in set(own["age"])]
        cells = np.ix_(
            range(len(run)), [stocks.get_loc(stock)], all_years.get_indexer(years), all_ages.get_indexer(ages)
        )
        draws = [fish[cells][:, 0].astype(float) for fish in (run, spawners)]
        grid = own.set_index(["year", "age"]).reindex(pd.MultiIndex.from_product([years, ages]))
        catches = [grid[name].to_numpy(float).reshape(len(years), -1) for name in ("killed", "released")]
        marks = [flags[name].to_numpy(bool) for name in ("counted", "closed", "informed")]
        found[stock] = History(stock, years, ages, *draws, *catches, *marks)
    return found
