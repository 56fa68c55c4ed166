"""A row for each year, and one count with no ages."""

import numpy as np

from salmon_bayes.errors import AmbiguousInput, Choice, column_choice
from salmon_bayes.reading.cells import ages, names
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.layouts import forecastr, keys
from salmon_bayes.reading.layouts.harvest_and_spawners import run_column
from salmon_bayes.reading.layouts.reshaped import Reshaped

_ANY_COUNT = frozenset({"total", "number", "fish", "adults", "return", "run", "recruits", "size", "terminal"})


def reshape(table: Table, taken: frozenset[int]) -> Reshaped:
    clocks = keys.find_clocks(table)
    clock, year = next(iter(clocks.items()))  # a total has no one brood, so its return year is enough
    drop_summaries(table, year)
    years = table.years(year)
    is_forecastr = forecastr.recognise(table)
    stocks = keys.read_stocks(table, in_first_row_only=is_forecastr)
    count = forecastr.count_column(table) if is_forecastr else _count_column(table, taken, clock)
    values = table.values(count)
    table.roles[count] = "count"
    row_keys = [key if key[1] > 0 else None for key in zip(stocks, years.tolist(), strict=True)]
    keys.refuse_repeats(table, row_keys, year, "year")
    row = np.arange(len(table.rows))
    return Reshaped(
        "ForecastR" if is_forecastr else "tidy",
        stocks,
        {clock: years},
        year,
        [count],
        [_age(table, clock, years)],
        row,
        np.zeros_like(row),
        values,
        kind=table.headers[count],
        are_chosen=is_forecastr or "count" in table.chosen,
    )


def _age(table: Table, clock: str, years: np.ndarray) -> ages.Age:
    """Pink salmon need no ages in a brood table, since all return at two."""
    in_alternate_years = len(set(years)) > 4 and len(set(years % 2)) == 1
    species = [cell for c, header in enumerate(table.headers) if "species" in header.lower() for cell in table.cells(c)]
    texts = set(species) or [" ".join(map(str, (*table.headers, *table.titles)))]
    says_pink = all("pink" in names.plain(str(text)).split() for text in texts)
    if clock != "brood_year" or not (in_alternate_years or says_pink):
        return ages.ALL_AGES
    table.notes.append(f"{table.source}: took the fish as pink salmon, which all return at age 2.")
    return ages.total_age(2)


def _count_column(table: Table, taken: frozenset[int], clock: str) -> int:
    """The run is preferred to its spawners, which are then read as such."""
    if "count" in table.chosen:
        return table.require("count")
    if clock == "year" and (run := run_column(table, taken)) is not None:
        return run
    free = [c for c, header in enumerate(table.headers) if header and c not in {*table.used, *table.roles, *taken}]
    words = {column: names.words(table.headers[column]) for column in range(len(table.headers))}
    numeric = [column for column in free if table.is_numeric(column)]
    run_words = {"run", "return"} if clock == "year" else {"run", "return", "recruits"}
    runs = [column for column in numeric if words[column] & run_words and words[column] <= _ANY_COUNT]
    named = [column for column in table.candidates("count") if column not in taken]
    if all("spawners" in words[column] for column in set(named) - set(runs)):
        named = runs or named
    others = [column for column in numeric if words[column] and words[column] <= _ANY_COUNT | {"spawners"}]
    # Beside a harvest, the spawners are only a part of the run.
    has_harvest = any("harvest" in words[column] for column in numeric)
    found = named or [column for column in others if "spawners" not in words[column] or not has_harvest]
    if len(found) == 1:
        return found[0]
    headers = [table.headers[column] for column in found or numeric]
    if found:
        raise AmbiguousInput(
            f"{table.source} has several columns that could be the count: {table.columns(found)}. "
            f'Choose one with --column "count={headers[0]}".',
            column_choice("count", headers),
        )
    by_age: list[Choice] = [column_choice(age, headers) for age in ("1SW", "MSW") if len(headers) > 1]
    raise AmbiguousInput(
        f"{table.source} has no counts by age. Its columns are: {table.columns()}. Head them with ages "
        f'({ages.EXAMPLES}), or name them, as in --column "1SW=HEADER" or --column count=HEADER.',
        column_choice("count", headers),
        *by_age,
    )
