"""A table of daily counts -> its description: a row for each day, or days down and years across."""

import re
from collections.abc import Sequence
from dataclasses import replace

from salmon_bayes.errors import AmbiguousInput, column_choice
from salmon_bayes.reading.cells import dates, names, numbers
from salmon_bayes.reading.cells.days import DAY_OF_YEAR, NO_YEAR, is_day, readings
from salmon_bayes.reading.cells.source import Reading, Sheet, Source, header_in, table_of, without_ignored
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.cells.workbook import several_sheets
from salmon_bayes.reading.description import Column, Description

ROLES = ("date", "count", "harvest", "stock", "species", "year", "month")
SAMPLE, FEWEST_DAYS = 200, 13  # rows; days of the month, so more than there are months
_DATE = names.vocabulary("date dates day jour dato dag datum fecha")
_NUMBERED_DAY = re.compile("doy|[yj]day|dayof(the)?year|(julian|ordinal)(day|date)?")
_CUMULATIVE = names.vocabulary("cumulative cum cumul cumule cumulated kumulativ running ytd to")
_HARVEST = names.vocabulary("harvest killed fangst")
_FISH = names.vocabulary("number daily passage spawners return run index cpue")
_NEUTRAL = _FISH | _CUMULATIVE | names.vocabulary("fish total weir sonar tower net day")


def guess_daily(source: Source, sheets: Sequence[Sheet], reading: Reading) -> Description:
    if sheets[1:]:
        raise several_sheets(sheets[0].source, [sheet.name for sheet in sheets])
    sheet = sheets[0]
    table, header = without_ignored(table_of(sheet, reading)), header_in(sheet, reading)
    assert header is not None
    table.allow_roles(ROLES)
    date, month, order = _day_columns(table)
    across = [column for column, name in enumerate(table.headers) if dates.likely_year(name) and column != date]
    stock, species = table.find("stock"), _named_or_chosen(table, "species")

    def name(column: int | None) -> str | None:
        return None if column is None else table.aliases[column][0]

    described = Description(
        source,
        sheet=(sheet.name,) if sheet.name else (),
        header=tuple(sheet.filled[0][header.first : header.last + 1]),
        stock=tuple(filter(None, [name(stock)])),
        species=name(species),
        date=name(date),
        month=name(month),
        dates=order,
        decimal=reading.decimal_name,
    )
    if across and "count" not in table.chosen:
        return replace(described, years_across=True, column=(Column(holds="count"),))
    has_year = any(day[0] != NO_YEAR for cell in _sample(table, date) for day in readings(cell))
    year = None if has_year or not table.candidates("year") else table.require("year")
    count, harvest = _fish_columns(table, {date, month, stock, species, *table.candidates("year")})
    named = {"count": name(count), "harvest": name(harvest)}
    columns = tuple(Column((own,), holds) for holds, own in named.items() if own)
    return replace(described, year=name(year), column=columns)


def is_daily(table: Table) -> bool:
    """Whether a column holds many days of few years, and the rows are not single fish."""
    if {names.role_of(header) for header in table.headers} & {"length", "eggs", "age", "ocean_age", "stage"}:
        return False
    for column in (column for column in range(len(table.headers)) if _holds_days(table, column)):
        years, _, days = zip(*(max(readings(cell)) for cell in _sample(table, column)), strict=True)
        if len(set(days)) >= FEWEST_DAYS and len(set(years)) < len(years) / 4:
            return True
    numbered = _numbered_days(table)
    of_month = [table.named("day")] if table.named("month") is not None else []
    day_counts = (len(_sample(table, column)) for column in (*numbered, *of_month) if column is not None)
    year_counts = [len(_sample(table, column)) for column in table.candidates("year")]
    return bool(year_counts) and max(day_counts, default=0) >= max(FEWEST_DAYS, 4 * year_counts[0])


def _numbered_days(table: Table) -> list[int]:
    return [column for column, header in enumerate(table.headers) if _NUMBERED_DAY.fullmatch(names.squeezed(header))]


def _sample(table: Table, column: int) -> list[object]:
    return list(dict.fromkeys(row[column] for row in table.rows[:SAMPLE] if not numbers.is_missing(row[column])))


def _holds_days(table: Table, column: int) -> bool:
    """Under a header that says so, a spreadsheet's number for a day will do, and so will 25.06."""
    cells, is_named = _sample(table, column), names.words(table.headers[column]) & _DATE
    days = [cell for cell in cells if is_day(cell) or (is_named and any(day[1] for day in readings(cell)))]
    return 2 * len(days) > len(cells)


def _named_or_chosen(table: Table, role: str) -> int | None:
    return table.require_named(table.chosen[role]) if role in table.chosen else table.named(role)


def _one_of(table: Table, role: str, found: list[int], otherwise: list[int], hint: str = "") -> int:
    if len(found) == 1:
        return found[0]
    fault = f"several columns that could be the {role}" if found else f"no column for the {role}"
    raise AmbiguousInput(
        f"{table.source} has {fault}: it has {table.columns(found or None)}. {hint}Choose one with --column "
        f"{role}=HEADER.",
        column_choice(role, (table.headers[column] for column in found or otherwise)),
    )


def _day_columns(table: Table) -> tuple[int, int | None, str | None]:
    """The description's `date`, `month` and `dates`. A day that is only a number needs a month or a header."""
    every = list(range(len(table.headers)))
    found = [column for column in every if _holds_days(table, column)]
    numbered = _numbered_days(table)
    month, date = _named_or_chosen(table, "month"), _named_or_chosen(table, "date")
    if date is None or ("date" not in table.chosen and len(found) == 1):
        of_month = [c for c in every if month is not None and names.words(table.headers[c]) & _DATE]
        hint = "" if found else "Write a day as 2024-06-25, or head its parts Month and Day, or Day of year. "
        date = _one_of(table, "date", found or [c for c in of_month if c not in numbered] or numbered, every, hint)
    if date in found:
        return date, None, None
    return (date, None, DAY_OF_YEAR) if date in numbered else (date, month, None)


def _fish_columns(table: Table, taken: set[int | None]) -> tuple[int, int | None]:
    """The count and the harvest. A day's own number is preferred to a running total beside it."""
    chosen = {role: table.require_named(table.chosen[role]) for role in ("count", "harvest") if role in table.chosen}
    sample = replace(table, rows=table.rows[:: len(table.rows) // SAMPLE + 1])
    free = [c for c, header in enumerate(table.headers) if header and c not in {*taken, *chosen.values()}]
    words = {column: names.words(table.headers[column]) for column in free}
    numeric = [c for c in free if sample.is_numeric(c) or (words[c] & (_HARVEST | _FISH) and table.is_numeric(c))]
    numeric = [column for column in numeric if "name" not in words[column]]  # a site's code

    def daily(columns: list[int]) -> list[int]:
        return [column for column in columns if not words[column] & _CUMULATIVE] or columns

    caught = [column for column in numeric if words[column] & _HARVEST]
    others = [column for column in numeric if column not in caught]
    if "count" in chosen:
        count = chosen["count"]
    elif not others:  # a test fishery's catch is its count
        return _one_of(table, "count", daily(caught), free), chosen.get("harvest")
    else:
        of_fish = [column for column in others if words[column] & (_FISH | {"fish"})]
        plain = [column for column in of_fish if words[column] <= _NEUTRAL]
        count = _one_of(table, "count", daily(of_fish if plain else others), free)
    if "harvest" in chosen or not caught:
        return count, chosen.get("harvest")
    return count, _one_of(table, "harvest", daily(caught), free)
