"""A row for each year and age."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from salmon_bayes.errors import AmbiguousInput, InputError, column_choice, listing
from salmon_bayes.reading.cells import ages, dates, names, numbers
from salmon_bayes.reading.cells.age_headers import FISH_WORDS, age_in_header
from salmon_bayes.reading.cells.ages import Age
from salmon_bayes.reading.cells.summaries import drop_summaries, is_all_ages
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.layouts import forecastr, keys
from salmon_bayes.reading.layouts.harvest_and_spawners import run_column
from salmon_bayes.reading.layouts.reshaped import Reshaped
from salmon_bayes.reading.notation import name_classes, read_ages


class AgeRoles(NamedTuple):
    """The columns of the whole age, of the years in fresh water, and of those at sea."""

    age: int | None
    river: int | None
    sea: int | None


def find_age_roles(table: Table) -> AgeRoles | None:
    roles = AgeRoles(*(table.find(role) for role in ("age", "freshwater_age", "ocean_age")))
    return None if roles.age is None and roles.sea is None else roles


def unnamed_ages(table: Table) -> AgeRoles | None:
    """A column of ages under any header, such as the 'name' that R gives it."""
    for column in range(len(table.headers)):
        labels = {str(cell) for cell in table.cells(column) if not numbers.is_missing(cell) and not is_all_ages(cell)}
        if 1 < len(labels) < 40 and not table.is_numeric(column) and all(map(age_in_header, labels)):
            table.roles[column] = "age"
            return AgeRoles(column, None, None)
    return None


def reshape(table: Table, roles: AgeRoles, reserved: frozenset[int]) -> Reshaped:
    clocks = keys.find_clocks(table)
    year = next(iter(clocks.values()))
    labelled = [column for column in (roles.age, roles.sea) if column is not None]
    _fill_years_down(table, year, labelled[0])
    # A total of one year is kept for reconciling, and that of all years is left out.
    table.keep(
        [
            not total or bool(dates.likely_year(row[year]))
            for row, total in zip(table.rows, _are_totals(table, labelled), strict=True)
        ]
    )
    drop_summaries(table, year)
    is_forecastr = forecastr.recognise(table)
    stocks = keys.read_stocks(table, in_first_row_only=is_forecastr)
    count = forecastr.count_column(table) if is_forecastr else _count_column(table, stocks, year, reserved)
    stocks, total_rows = _without_total_rows(table, stocks, labelled, year, count)
    years = {role: table.years(column) for role, column in clocks.items()}

    row_ages = _row_ages(table, roles, years)
    distinct = {age: number for number, age in enumerate(filter(None, dict.fromkeys(row_ages)))}
    age = np.array([distinct[own] if own else -1 for own in row_ages])
    are_shares = "share" in names.words(table.headers[count]) or any("%" in str(c) for c in set(table.cells(count)))
    values = table.values(count, high=100 if are_shares else np.inf)
    table.roles[count] = "count"
    leading = next(iter(years.values())).tolist()
    row_keys = [key if key[1] > 0 <= key[2] else None for key in zip(stocks, leading, age.tolist(), strict=True)]
    keys.refuse_repeats(table, row_keys, year, "year and age")

    row = np.flatnonzero(age >= 0)
    return Reshaped(
        "ForecastR" if is_forecastr else "tidy",
        stocks,
        years,
        year,
        [count],
        list(distinct),
        row,
        age[row],
        values[row],
        kind=table.headers[count],
        are_shares=are_shares,
        are_chosen=is_forecastr or "count" in table.chosen,
        total_rows=total_rows,
    )


def _fill_years_down(table: Table, year: int, age: int) -> None:
    """Merged cells that were saved as text leave the year on the first of its rows only."""
    with_age = [row for row in table.rows if row[age] != ""]
    blank = sum(row[year] == "" for row in with_age)
    if blank > 1 and blank >= len(with_age) / 3 and with_age[0][year] != "":
        for above, row in pairwise(with_age):
            row[year] = row[year] or above[year]
        table.notes.append(f"{table.source}: a row with no year belongs to the year above it.")


def _are_totals(table: Table, labelled: Sequence[int]) -> list[bool]:
    labels = {cell for column in labelled for cell in set(table.cells(column)) if is_all_ages(cell)}
    return [row[labelled[0]] in labels or row[labelled[-1]] in labels for row in table.rows]


def _without_total_rows(
    table: Table, stocks: list[str], labelled: Sequence[int], year: int, count: int
) -> tuple[list[str], dict[tuple[str, int], float]]:
    """Takes out the rows whose age is 'Total', and keeps their numbers for reconciling."""
    is_age = [not total for total in _are_totals(table, labelled)]
    if all(is_age):
        return stocks, {}
    rows, values = [row for row, kept in enumerate(is_age) if not kept], table.peek(count)
    totals = {(stocks[row], dates.likely_year(table.rows[row][year]) or 0): float(values[row]) for row in rows}
    table.notes.append(f"{table.source}: left out rows that are totals: {listing(map(table.row_name, rows), 6)}.")
    table.keep(is_age)
    if not table.rows:
        raise InputError(f"{table.source} has a header but no rows of data.")
    return list(compress(stocks, is_age)), totals


def _count_column(table: Table, stocks: Sequence[str], year: int, reserved: frozenset[int]) -> int:
    """A column that repeats one number for all the ages of a year is the run or its spawners, not their counts."""
    if "count" in table.chosen:
        return table.require("count")
    free = [column for column in range(len(table.headers)) if column not in table.roles and table.headers[column]]
    words = {column: names.words(table.headers[column]) - {"age"} for column in free}
    about_fish = [c for c in free if words[c] <= FISH_WORDS | {"value", "valeur"} and table.is_numeric(c)]
    shares = [column for column in about_fish if "share" in words[column] and words[column] <= {"share", "run"}]
    counts = [column for column in about_fish if not words[column] & {"share", "p"}]
    for candidates in (table.candidates("count"), counts, shares):
        varying = [column for column in candidates if not _is_yearly(table, column, stocks, year)]
        if any("spawners" in names.words(table.headers[column]) for column in varying):
            yearly = {column for column in free if _is_yearly(table, column, stocks, year)}
            if (run := run_column(table, reserved | yearly)) is not None:
                return run
        if len(varying) == 1:
            return varying[0]
        if varying:
            table.named(table.headers[varying[0]])  # refuses equal headers, which --column cannot tell apart
            raise AmbiguousInput(
                f"{table.source} has several columns that could be the count: {table.columns(varying)}. "
                f'Choose one with --column "count={table.headers[varying[0]]}".',
                column_choice("count", (table.headers[column] for column in varying)),
            )
    raise AmbiguousInput(
        f"{table.source} has no column for the count of each age. Its columns are: {table.columns()}. "
        "Rename one, or give --column count=HEADER.",
        column_choice("count", (table.headers[column] for column in free)),
    )


def _is_yearly(table: Table, column: int, stocks: Sequence[str], year: int) -> bool:
    cells = defaultdict[object, list[object]](list)
    for stock, row in zip(stocks, table.rows, strict=True):
        own = cells[stock, row[year]]
        if own and own[0] != row[column]:
            return False
        own.append(row[column])
    several = [own for own in cells.values() if len(own) > 1]
    return len(several) > 2 and len({own[0] for own in several}) > 1


def _row_ages(table: Table, roles: AgeRoles, years: Mapping[str, np.ndarray]) -> list[Age | None]:
    age, river, sea = roles
    column = age if sea is None or (age is not None and (river is None or "age" in table.chosen)) else sea
    assert column is not None
    texts = table.labels(column)
    if column == sea and river is not None:
        parts = list(zip(table.labels(river), texts, strict=True))
        joined = {part: ".".join(re.sub(r"(?i)\s*(sw|hm|\+|[.,]0+)$", "", p) for p in part) for part in set(parts)}
        texts = [joined[part] if all(part) else "" for part in parts]
        found = {text: parsed for text in set(texts) if (parsed := ages.parse_age(text))}
    else:
        spelt = _as_sea_ages(set(texts)) if column == sea else _as_whole_ages(list(dict.fromkeys(texts)))
        texts = [spelt[text] for text in texts]
        found = read_ages(texts, table, lambda reading: _match_the_years(texts, reading, years))
    named = name_classes(set(found.values()), table)
    found = {text: named[own] for text, own in found.items()}
    for row, text in enumerate(texts):
        if text and text not in found:
            table.complain(row, column, f"'{text[:40]}' is not an age. Enter one such as {ages.EXAMPLES}.", text)
    return [found.get(text) for text in texts]


def _as_sea_ages(texts: set[str]) -> dict[str, str]:
    return {text: re.sub(r"^(\d)(?:[.,]0+)?(\+?)$", r"\1SW\2", text) for text in texts}


def _as_whole_ages(texts: list[str]) -> dict[str, str]:
    # A spreadsheet drops the ".0" of the age 2.0, and a melted table keeps the words of its headers.
    has_pairs = any(re.fullmatch(r"\d[.,][1-9]", text) for text in texts)
    headers = {text: header for text in texts if (header := age_in_header(text))}
    are_alike = len({(header.kind, header.is_share) for header in headers.values()}) == 1
    spelt = {text: headers[text].text if are_alike and text in headers else text for text in texts}
    spelt = {text: re.sub(r"^(\d+)[.,]0+$", r"\1", own) for text, own in spelt.items()}
    return {text: f"{own}.0" if has_pairs and own.isdecimal() else own for text, own in spelt.items()}


def _match_the_years(texts: Sequence[str], reading: Mapping[str, Age], years: Mapping[str, np.ndarray]) -> bool:
    """Whether most rows' ages are the time from their brood year to their return year."""
    if not {"year", "brood_year"} <= set(years):
        return False
    waits = zip(texts, (years["year"] - years["brood_year"]).tolist(), strict=True)
    agreement = Counter(reading[text].years_from_brood == wait for text, wait in waits if text in reading)
    return agreement[True] > 9 * agreement[False]
