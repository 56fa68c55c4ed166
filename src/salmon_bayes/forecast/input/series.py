"""One stock's counts and predictors, indexed by return year."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from salmon_bayes.forecast.input.covariates import if_known
from salmon_bayes.forecast.input.history import earlier
from salmon_bayes.reading.ages import younger_sibling
from salmon_bayes.results.estimates import Row

ONE_STOCK = "all"
LEAD_YEARS = 10  # spawners and smolts are kept from this long before the first return


@dataclass(frozen=True)
class Stock:
    """Every array has a row for each calendar year from `first_year`, with NaN in the gaps.

    The last row is the year to forecast. `covariates` holds (year, covariate) for each age. `brood_counts`
    holds "spawners" and "smolts", where there are any; these arrays start `LEAD_YEARS` earlier.
    """

    name: str
    first_year: int
    counts: dict[str, np.ndarray]
    covariates: dict[str, np.ndarray]
    covariate_names: tuple[str, ...] = ()
    brood_counts: dict[str, np.ndarray] = field(default_factory=dict)

    @property
    def last(self) -> int:
        return len(next(iter(self.counts.values()))) - 1

    @property
    def year(self) -> int:
        return self.first_year + self.last

    def sibling(self, age: str, years: int = 1) -> np.ndarray | None:
        """The same cohort's count `years` earlier, in the row of the year that it predicts."""
        younger = younger_sibling(age, self.counts, years)
        return None if younger is None else earlier(self.counts[younger], years)

    def before(self, row: int) -> "Stock":
        """What was known before this row's year."""
        return replace(
            self,
            counts={age: np.append(values[:row], np.nan) for age, values in self.counts.items()},
            covariates={age: if_known(values[: row + 1]) for age, values in self.covariates.items()},
            brood_counts={kind: np.append(v[: LEAD_YEARS + row], np.nan) for kind, v in self.brood_counts.items()},
        )

    def count_rows(self) -> list[Row]:
        """The counts and covariates, as a result keeps them."""
        return [
            {"stock": self.name, "year": self.first_year + row, "age": age, "count": count}
            | {f"covariate_{number}": value for number, value in enumerate(covariates, start=1)}
            for age, counts in self.counts.items()
            for row, (count, covariates) in enumerate(zip(counts.tolist(), self.covariates[age].tolist(), strict=True))
            if math.isfinite(count) or (row == self.last and self.covariate_names)
        ]

    def brood_rows(self) -> list[Row]:
        return [
            {"stock": self.name, "year": self.first_year - LEAD_YEARS + row, "kind": kind, "count": count}
            for kind, counts in self.brood_counts.items()
            for row, count in enumerate(counts.tolist())
            if math.isfinite(count)
        ]


def stock_from_rows(rows: Sequence[Row], year: int, covariate_names: Sequence[str]) -> Stock:
    """From one stock's `count_rows` and `brood_rows` together, for a forecast of `year`."""
    table = pd.DataFrame(list(rows)).set_index("year")
    first = int(table["age"].dropna().index.min())
    by_age = {str(age): own.reindex(range(first, year + 1)) for age, own in table.groupby("age", sort=False)}
    headers = [f"covariate_{number + 1}" for number in range(len(covariate_names))]
    brood_years = range(first - LEAD_YEARS, year + 1)
    by_kind = table.groupby("kind")["count"] if "kind" in table else ()
    return Stock(
        rows[0]["stock"],
        first,
        {age: own["count"].to_numpy(dtype=float) for age, own in by_age.items()},
        {age: own[headers].to_numpy(dtype=float) for age, own in by_age.items()},
        tuple(covariate_names),
        {kind: own.reindex(brood_years).to_numpy(dtype=float) for kind, own in by_kind},
    )
