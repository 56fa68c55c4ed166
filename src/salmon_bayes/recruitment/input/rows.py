"""A table's cells -> checked numbers, with a row for each stock and year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, unknown
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.summaries import drop_summaries, is_all_ages
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.layouts import keys, wide
from salmon_bayes.reading.guess.age_columns import choose_age_columns
from salmon_bayes.reading.notation import read_ages
from salmon_bayes.reading.reconcile.partial import marked_rows
from salmon_bayes.recruitment.input import reconcile
from salmon_bayes.recruitment.input.headers import CVS, find_roles
from salmon_bayes.recruitment.input.runs import COUNTS

ONE_STOCK = "all"
FISH = (*COUNTS, "recruits", "return")
NUMBERS = (*FISH, "aged", *CVS)
LARGEST_CV = 3


@dataclass(frozen=True)
class Rows:
    """`frame` has the stock, species, year, `NUMBERS`, and any `Mark` of a partial count.

    The columns of `by_age` are `Age`s. Without years, the file's row numbers stand in their place.
    """

    roles: dict[str, int]
    frame: pd.DataFrame
    by_age: pd.DataFrame

    @property
    def dated(self) -> bool:
        return "year" in self.roles or "brood_year" in self.roles


def pick(wanted: str, labels: list[str]) -> str:
    """The stock of this name, whatever its case and spacing."""
    found = [label for label in labels if label == wanted]
    found = found or [label for label in labels if names.squeezed(label) == names.squeezed(wanted)]
    found = found or [label for label in labels if label.casefold().startswith(f"{wanted.casefold()} (")]
    if len(found) != 1:
        raise unknown("stock", wanted, found or labels)
    return found[0]


def read_rows(table: Table, only: str | None) -> Rows:
    """`only` leaves the other stocks unread, so that their faults do not matter."""
    roles = find_roles(table)
    positions = {{"eggs": "spawners", "smolts": "recruits"}.get(role, role): column for role, column in roles.items()}
    clock = roles.get("brood_year", roles.get("year"))
    drop_summaries(
        table, next(positions[name] for name in FISH if name in positions) if clock is None else clock, roles.get("age")
    )
    stocks = _keep_wanted_rows(table, roles, only)
    frame = pd.DataFrame({"stock": stocks, "year": table.row_numbers if clock is None else table.years(clock)})
    identity = frame.copy()
    frame["species"] = table.labels(roles["species"], required=False) if "species" in roles else ""

    mark = table.settle_decimal_mark([positions[name] for name in FISH if name in positions])
    for name in NUMBERS:
        if name not in positions:
            frame[name] = np.nan
        else:
            frame[name] = _cvs(table, positions[name]) if name in CVS else table.values(positions[name], mark=mark)
    by_age = pd.DataFrame(index=frame.index)
    if clock is not None and "age" in roles:
        identity["age"] = table.labels(roles["age"])
        by_age = _ages_down_the_rows(table, roles, identity["age"].tolist())
    elif clock is not None and "smolts" not in roles:
        by_age = _ages_across(table, roles, clock, frame)
    if clock is not None:
        rows = [row if row[1] > 0 else None for row in identity.itertuples(index=False)]
        keys.refuse_repeats(table, rows, clock, " and ".join(identity.columns[1:]))
    table.check()
    frame["mark"] = pd.Series(marked_rows(table), dtype=object)
    reconcile.check_spawners(table, roles)
    if clock is not None and "brood_year" not in roles and table.layout != "brood":
        reconcile.check_harvests(table, roles, frame, by_age)
    return Rows(roles, *(_a_row_a_year(frame, by_age, table.source) if "age" in identity else (frame, by_age)))


def _keep_wanted_rows(table: Table, roles: dict[str, int], only: str | None) -> list[str]:
    """Returns the stock of each row that is kept."""
    stocks = pd.Series(keys.read_stocks(table) if "stock" in roles else [""] * len(table.rows))
    is_kept = pd.Series(True, stocks.index)
    if only is not None and "stock" in roles:
        is_kept = stocks == pick(only, list(stocks.unique()))
    if "use" in roles and (is_barred := is_kept & (table.values(roles["use"], high=1) == 0)).any():
        table.notes.append(
            f"{table.source}: left out {is_barred.sum():,} rows whose '{table.headers[roles['use']]}' is 0."
        )
        is_kept &= ~is_barred
    if not is_kept.any():
        raise InputError(f"{table.source} has no rows to fit: all are flagged as not for use.")
    table.keep(is_kept.tolist())
    return [stock or only or ONE_STOCK for stock in stocks[is_kept]]


def _ages_across(table: Table, roles: dict[str, int], clock: int, frame: pd.DataFrame) -> pd.DataFrame:
    columns = choose_age_columns(table, frozenset(roles.values()), clock)
    if not columns:
        return pd.DataFrame(index=frame.index)
    cells = wide.cells_of(table, columns, frame["stock"].tolist(), {"year": frame["year"].to_numpy()}, clock)
    table.check()
    by_age = pd.DataFrame(dict(zip(cells.ages, cells.values.reshape(len(cells.ages), -1), strict=True)))
    reconcile.check_ages(table, cells, roles, frame, by_age)
    return by_age


def _ages_down_the_rows(table: Table, roles: dict[str, int], labels: list[str]) -> pd.DataFrame:
    """A column for each age. With no column of counts, all the fish must be of one age."""
    known = read_ages(labels, table)
    for row, label in enumerate(labels):
        if label and label not in known and not is_all_ages(label):
            table.complain(row, roles["age"], f"'{label[:40]}' is not an age. Enter one such as 4 or 1.2.")
    if "count" not in roles and len(set(known.values())) > 1:
        raise InputError(f"{table.source} has a row for each age. Name its fish with --column count=HEADER.")
    counts = table.values(roles["count"]) if "count" in roles else np.ones(len(labels))
    ages = [known.get(label) for label in labels]
    by_age = {age: np.where([own == age for own in ages], counts, np.nan) for age in known.values()}
    return pd.DataFrame(by_age, index=range(len(labels)))


def _a_row_a_year(frame: pd.DataFrame, by_age: pd.DataFrame, source: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    years = frame.groupby(["stock", "year"], sort=False, as_index=False)
    if (years[list(NUMBERS)].nunique()[list(NUMBERS)] > 1).any(axis=None):
        raise InputError(
            f"{source} has a row for each age, but a year's spawners, harvest or run differ between its rows. "
            "Give the year's total, and put each age's fish in a column `count`."
        )
    return years.first(), by_age.groupby(years.ngroup()).first()


def _cvs(table: Table, column: int) -> np.ndarray:
    cvs = table.values(column, high=100)
    has_sign = any(str(cell).endswith("%") for cell in table.cells(column))
    if has_sign or (np.isfinite(cvs).any() and np.nanmedian(cvs) > 1):
        table.notes.append(f"{table.source}: read '{table.headers[column]}' as percentages.")
        return cvs / 100
    for row in np.flatnonzero(cvs > LARGEST_CV).tolist():
        table.complain(row, column, f"{cvs[row]:g} is too large for a CV. Enter 0.2 for 20%, as in the other rows.")
    return cvs
