"""Telling totals, means and footnotes from rows of data. A row with a year is data unless it is a total."""

import re
from collections import Counter
from functools import lru_cache
from typing import Any

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import dates, names, numbers
from salmon_bayes.reading.cells.table import Table

_PREFIX = r"(?:(?:\d+ ?(?:yrs?|years?|ans?|y)|grand|overall|long term|sub|sous|\d{4} \d{2,4}) ?)?"
_TOTALS = r"totals?|totaux|sum|somme|means?|averages?|avg|moyennes?|median|mediane"
# These can also be a site or a river, such as the Moy.
_STATISTICS = r"moy|min|max|minimum|maximum|sd|se|cv|stdev|std|standard deviation|ecart type"
_ANY = rf"{_PREFIX}(?:{_TOTALS}|{_STATISTICS})"


@lru_cache(maxsize=4096)
def is_total(cell: Any) -> bool:
    """Whether a label is just 'Total', 'Mean', '10yr avg' or the like."""
    pattern = rf"{_PREFIX}(?:{_TOTALS})(?: general| \d[\d ]*(?:ans|years|yrs?)?)?"
    return isinstance(cell, str) and re.fullmatch(pattern, names.plain(cell)) is not None


@lru_cache(maxsize=4096)
def is_all_ages(cell: Any) -> bool:
    return is_total(cell) or re.fullmatch(r"(total )?(all|tous)( ages)?", names.plain(str(cell))) is not None


def _mentions_summary(cell: Any) -> bool:
    return isinstance(cell, str) and re.search(rf"\b{_ANY}\b|^(sources?|notes?|nb)\b", names.plain(cell)) is not None


def _is_period(cell: Any) -> bool:
    """'2006-2015' heads a mean, as '2014-15' does not."""
    found = re.fullmatch(r"(\d{4}) (?:to |a )?(\d\d|\d{4})", names.plain(str(cell)))
    return (int(found[2]) - int(found[1])) % 100 > 1 if found else names.says_percent(str(cell))


def drop_summaries(table: Table, key: int, *labels: int | None, groups_are_data: bool = False) -> None:
    """`key` holds a number on every row of data, such as the year. `labels` hold ages or classes.

    With `groups_are_data`, a row that holds only a group's name is kept.
    """
    roles = [names.role_of(header) for header in table.headers]
    groups = [column for column, role in enumerate(roles) if role in ("stock", "group")]
    ages = [column for column in labels if column is not None]
    is_dated = str(table.roles.get(key) or roles[key]).endswith("year") or "year" in table.chosen
    if is_dated:
        _as_years(table, key)
    end = len(table.rows) if is_dated else _start_of_footer(table)
    last_data = next((i for i in reversed(range(end)) if numbers.is_number(table.rows[i][key])), -1)

    are_totals = {cell for c in ages for cell in set(table.cells(c)) if is_all_ages(cell)}
    are_totals |= {cell for c in groups for cell in set(table.cells(c)) if is_total(cell)}

    def reason(index: int, row: list[Any]) -> Any:
        totals = [row[c] for c in ages + groups if row[c] in are_totals] if are_totals else ()
        if totals or ((numbers.is_number(row[key]) or row[key] == numbers.UNSAVED) and index < end):
            return next(iter(totals), None)
        # An unheaded column of numbers holds R's row names.
        cells = [cell for header, cell in zip(table.headers, row, strict=True) if header or isinstance(cell, str)]
        filled = [cell for cell in cells if not numbers.is_missing(cell)]
        filled = filled[1:] if not table.headers[0] and filled[:1] == row[:1] and numbers.is_number(row[0]) else filled
        mentions = [cell for cell in filled if _mentions_summary(cell)]
        if (
            index >= end
            or _mentions_summary(row[key])
            or (is_dated and index > last_data >= 0 and _is_period(row[key]))
            or (mentions and numbers.is_missing(row[key]) and index > last_data)
        ):
            return (mentions or filled or ["no values"])[0]
        if groups_are_data and any(filled == [row[c]] and not re.search(r"[:*]|.{40}", str(row[c])) for c in groups):
            return None
        is_remark = not any(map(numbers.is_number, filled)) and (index > last_data or len(filled) < 2)
        return (filled or ["no values"])[0] if is_remark or row == table.headers else None

    plain = set(filter(numbers.is_number, set(table.cells(key)))) if is_dated and not are_totals else set()
    reasons = [None if row[key] in plain else reason(index, row) for index, row in enumerate(table.rows)]
    dropped = [f"{table.row_name(row)} ('{str(why)[:30]}')" for row, why in enumerate(reasons) if why]
    if dropped:
        table.notes.append(f"{table.source}: left out rows that are not data: {listing(dropped, 6)}.")
    table.keep([why is None for why in reasons])
    if not table.rows:
        raise InputError(f"{table.source} has a header but no rows of data.")


def _as_years(table: Table, column: int) -> None:
    """Dates, and seasons such as 2000-01. One season among plain years may be a mean of two, so it stays."""
    cells = table.cells(column)
    written = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]
    years = {cell: year for cell in written if (year := dates.year_of_date(cell))}
    for date in list(years)[:1]:
        table.notes.append(f"{table.source}: read the date '{date}' as {years[date]}.")
    seasons = {cell: year for cell in written if cell not in years and (year := dates.year_in(cell))}
    if len(seasons) > 1 and not any(map(numbers.is_number, cells)):
        season, year = next(iter(seasons.items()))
        table.notes.append(f"{table.source}: a season such as '{season}' goes by its first year, {year}.")
        years |= seasons
    if years:
        table.put(column, [float(years[cell]) if cell in years else cell for cell in cells])


def _start_of_footer(table: Table) -> int:
    """Where last rows such as 'Mean length, 64.7, 5258' begin. A label that is repeated names a group."""
    repeats = Counter(cell for row in table.rows for cell in row if isinstance(cell, str))
    start = index = len(table.rows)
    while index:
        index -= 1
        row = table.rows[index]
        if any(
            isinstance(cell, str) and repeats[cell] == 1 and re.match(rf"{_ANY}\b", names.plain(cell)) for cell in row
        ):
            start = index
        elif sum(map(numbers.is_number, row)) > 1:
            break
    return start
