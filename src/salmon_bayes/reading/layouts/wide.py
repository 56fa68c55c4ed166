"""A row for each year, and a column for each age."""

from collections.abc import Mapping, Sequence

import numpy as np

from salmon_bayes.reading.cells.ages import parse_age
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.layouts import keys
from salmon_bayes.reading.guess.age_columns import BOTH_SEXES, Columns
from salmon_bayes.reading.layouts.reshaped import Reshaped


def reshape(table: Table, found: Columns) -> Reshaped:
    clocks = keys.find_clocks(table, one_only=len({own.age for own in found}) > 1)
    year = next(iter(clocks.values()))
    drop_summaries(table, year)
    years = {role: table.years(column) for role, column in clocks.items()}
    stocks = keys.read_stocks(table)
    reshaped = cells_of(table, found, stocks, years, year)
    leading = next(iter(years.values())).tolist()
    keys.refuse_repeats(table, [key if key[1] > 0 else None for key in zip(stocks, leading, strict=True)], year, "year")
    return reshaped


def cells_of(
    table: Table, found: Columns, stocks: Sequence[str], years: Mapping[str, np.ndarray], year_column: int
) -> Reshaped:
    """The cells go age by age, and down the rows within each."""
    ages = list(dict.fromkeys(own.age for own in found))
    columns = [own.column for own in found]
    are_shares = all(own.is_share for own in found)
    mark = table.settle_decimal_mark(columns, large=not are_shares)
    values = np.zeros((len(ages), len(table.rows)))
    for own in found:
        values[ages.index(own.age)] += table.values(own.column, high=100 if are_shares else np.inf, mark=mark)
        table.roles[own.column] = f"age {own.age.label}"
    if any(own.kind == BOTH_SEXES for own in found):
        table.notes.append(f"{table.source}: added the females and males of each age together.")

    age, row = np.indices(values.shape).reshape(2, -1)
    named = {header for role, header in table.chosen.items() if parse_age(role)}
    return Reshaped(
        "wide",
        stocks,
        years,
        year_column,
        columns,
        ages,
        row,
        age,
        values.ravel(),
        kind=" ".join(dict.fromkeys(own.kind for own in found)),
        are_shares=are_shares,
        are_chosen="count" in table.chosen or len(named) == len(found),
    )
