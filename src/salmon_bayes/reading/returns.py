"""Counts of adults by year and age, from any of the layouts in use."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading import ages
from salmon_bayes.reading.ages import Age, parse_age
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import read_table as read_yearly_table
from salmon_bayes.reading.cells.summaries import drop_summaries, is_all_ages, is_total
from salmon_bayes.reading.cells.table import Table, span
from salmon_bayes.reading.overlaps import without_overlaps
from salmon_bayes.reading.series import read_series, series_beside, series_frame

__all__ = ["TOTAL", "RunTable", "read_returns", "read_run_table", "read_series", "read_yearly_table"]

ROLES = ("year", "brood_year", "smolt_year", "age", "freshwater_age", "ocean_age", "count", "stock")
TOTAL = "total"
_NOT_COUNTS = re.compile(
    r"\b(percent|pct|rate|taux|share|prop\w*|ratio|length|longueur|weight|poids|smolts?|parr|tacons?|fry|"
    r"females?|femelles?|cv|sd|se|eggs|oeufs)\b"
)


@dataclass(frozen=True)
class RunTable:
    """What a file of returns holds. `spawners`, `smolts` and `run` have the columns stock, year and value."""

    counts: pd.DataFrame
    spawners: pd.DataFrame
    spawners_header: str | None
    smolts: pd.DataFrame
    smolts_header: str | None
    run: pd.DataFrame
    run_header: str | None
    forecast_year: Mapping[str, int]
    refused: Mapping[str, str]
    clock: str


def read_returns(table: Table, reserved: frozenset[int] = frozenset()) -> pd.DataFrame:
    """Columns stock, year, age, count (NaN if missing), and `row`: the position in `table`.

    `stock` is empty where the file names none. `reserved` columns are covariates, never ages.
    """
    return read_run_table(table, reserved).counts


def read_run_table(table: Table, reserved: frozenset[int] = frozenset(), ages_are_sample: bool = False) -> RunTable:
    table.allow_roles((*ROLES, "spawners", "smolts", "run"), also=parse_age)
    clocks = {role: column for role in ROLES[:3] if (column := table.find(role)) is not None}
    if not clocks:
        table.require("year")
    age, river, sea = (table.find(role) for role in ROLES[3:6])
    by_age = _age_columns(table, reserved | set(clocks.values())) if age is None and sea is None else {}
    settings = _forecastr_settings(table)
    only_totals = age is not None and all(is_all_ages(cell) for cell in table.cells(age))
    if only_totals and "year" in clocks:
        clocks = {"year": clocks["year"]}  # a total has no one brood
    drop_summaries(table, next(iter(clocks.values())), None if only_totals else age, sea)
    years = {role: table.years(column) for role, column in clocks.items()}
    stocks = _stocks(table, in_first_row_only=bool(settings))

    series: list[tuple[Sequence[Age | None], np.ndarray]]
    if by_age:
        mark = table.settle_decimal_mark(list(by_age.values()))
        series = [([a] * len(table.rows), table.values(column, mark=mark)) for a, column in by_age.items()]
        layout = f"wide by {next(iter(clocks)).replace('_', ' ').replace('year', 'return year', 'year' in clocks)}"
    else:
        column = _count_column(table, settings, has_ages=age is not None or sea is not None)
        labels = [Age(TOTAL, TOTAL, 0)] * len(table.rows) if only_totals else _row_ages(table, age, river, sea)
        series = [(labels, table.values(column))]
        layout = f"{'ForecastR' if settings else 'tidy'} layout, counts in '{table.headers[column]}'"

    records = [
        (stocks[row], _return_year(table, row, label, clocks, years), label.label, count, row)
        for labels, counts in series
        for row, (label, count) in enumerate(zip(labels, counts, strict=True))
        if label is not None
    ]
    first = {record[4]: record[:3] for record in reversed(records) if record[1] > 0}
    hint = "" if any(stocks) else " If they are different stocks, give --column stock=HEADER."
    what = "year" if by_age else "year and age"
    table.refuse_repeats(map(first.get, range(len(table.rows))), next(iter(clocks.values())), what, hint)
    table.check()
    frame = without_overlaps(pd.DataFrame(records, columns=["stock", "year", "age", "count", "row"]), table)
    counted = frame.dropna(subset="count")
    if counted.empty:
        raise InputError(
            f"{table.source} has no counts: all are blank ({layout}). --column count=HEADER reads another column."
        )
    named = [stock for stock in counted["stock"].unique() if stock]
    spawners, smolts = (series_beside(table, role, stocks, years) for role in ("spawners", "smolts"))
    forecast_year: dict[str, int] = {}
    if (stated := table.named("Forecasting_Year")) is not None:
        for stock, year in zip(stocks, table.values(stated), strict=True):
            if not np.isnan(year):
                forecast_year.setdefault(stock, int(year))
    table.used |= reserved
    table.describe(
        f"{layout}; ages {listing(ages.in_order(counted['age']))}; return years {span(counted['year'])}"
        + (f"; {'stocks' if named[1:] else 'stock'} {listing(named, 8)}" if named else "")
    )
    return RunTable(frame, *spawners, *smolts, series_frame(), None, forecast_year, {}, next(iter(clocks)))


def _forecastr_settings(table: Table) -> list[str]:
    """What a ForecastR file says that it counts; empty for any other file."""
    column = table.named("Stock_Abundance")
    if column is None:
        return []
    table.used |= {c for name in ("Stock_Abundance", "Stock_Species") if (c := table.named(name)) is not None}
    return [label for label in dict.fromkeys(table.labels(column, required=False)) if label] or [""]


def _stocks(table: Table, in_first_row_only: bool) -> list[str]:
    column = table.find("stock")
    if column is None:
        return [""] * len(table.rows)
    labels = table.labels(column, required=False)
    if not all(labels) and any(labels):
        if not labels[0]:
            table.complain(0, column, "is blank. Name the stock on every row.")
        elif not in_first_row_only:
            table.notes.append(f"{table.source}: a row with no stock belongs to the stock named above it.")
        for row in range(1, len(labels)):
            labels[row] = labels[row] or labels[row - 1]
    return labels


def _count_column(table: Table, settings: list[str], has_ages: bool) -> int:
    if settings and "count" not in table.chosen:
        if len(settings) > 1:
            raise InputError(f"{table.source} mixes {listing(settings)}. Choose one with --column count=HEADER.")
        return table.require_named(f"Average_{settings[0].replace(' ', '_')}")
    column = table.find("count")
    if column is None and not has_ages:
        others = [c for c, header in enumerate(table.headers) if header and c not in table.used]
        if len(others) == 1 and is_total(table.headers[others[0]]):
            return others[0]
        raise InputError(
            f"{table.source} has no counts by age. Its columns are: {table.columns()}. Head them with ages "
            f'({ages.EXAMPLES}), or name them, as in --column "1SW=HEADER" or --column count=HEADER.'
        )
    return table.require("count")


def _age_in_header(header: str) -> tuple[Age, str] | None:
    """The age, and what else the header says: '1HM (retour)' -> (1SW, 'retour')."""
    if age := parse_age(header):
        return age, ""
    words = re.findall(r"\d[.,]\d|[^\W_]+\+?|%", header)
    for size in (3, 2, 1) if not _NOT_COUNTS.search(names.plain(header)) else ():
        for start in range(len(words) - size + 1):
            part, rest = " ".join(words[start : start + size]), " ".join(words[:start] + words[start + size :])
            # A bare number beside other words is seldom an age, as in "Trap 2".
            if re.search(r"[^\d.,+]", part) and (age := parse_age(part)):
                if parse_age(rest) == age:
                    return age, ""
                # Nor is the adjective in "Grand Falls flow", or half of "Age 1-2".
                is_adjective = re.fullmatch(r"small|large|grands?|petits?|ps", names.plain(part))
                if (is_adjective and names.role_of(rest) != "count") or re.search(
                    r"\b\d\b|ocean|sea\b|fw", names.plain(rest)
                ):
                    return None
                return age, names.plain(rest)
    return None


def _age_columns(table: Table, taken: frozenset[int]) -> dict[Age, int]:
    chosen = {age: table.require_named(header) for role, header in table.chosen.items() if (age := parse_age(role))}
    if len(set(chosen.values())) < len(chosen):
        raise InputError("--column gives one column to two ages.")
    kinds: dict[str, dict[Age, int]] = defaultdict(dict)
    for column, header in enumerate(table.headers):
        is_free = column not in chosen.values() and (column not in taken or parse_age(header) is not None)
        found = _age_in_header(header) if is_free else None
        if found is None and names.plain(header) in ("salmon", "saumon", "saumons") and table.named("grilse"):
            found = _age_in_header("MSW")
        if found and not table.has_values(column):
            table.notes.append(
                f"{table.source}: the column '{header}' is empty, or its formulas were never calculated."
            )
        elif found and found[0] not in chosen:
            age, kind = found
            if kinds[kind].setdefault(age, column) != column:
                raise InputError(
                    f"{table.source} has two columns for age {age.label}: {table.columns([kinds[kind][age], column])}"
                    f'. Choose one with --column "{age.label}={header}".'
                )
    if chosen:
        # Other ages join the chosen ones only if their headers are of the same kind.
        own = {found[1] for c in chosen.values() if (found := _age_in_header(table.headers[c]))} or set(kinds)
        return {**(kinds.get(own.pop(), {}) if len(own) == 1 else {}), **chosen}
    if "count" in table.chosen:
        if table.named(table.chosen["count"]) is not None:
            return {}
        return kinds.get(names.plain(table.chosen["count"])) or {}
    labels = [age for columns in kinds.values() for age in columns]
    if len(labels) == len(set(labels)):
        return {age: column for columns in kinds.values() for age, column in columns.items()}
    if set(kinds.get("", ())) == set(labels):
        return kinds[""]
    options = [" ".join(f'--column "{a.label}={table.headers[c]}"' for a, c in by.items()) for by in kinds.values()]
    raise InputError(
        f"{table.source} is ambiguous: it has more than one set of counts by age ({listing(kinds)}). "
        f"Choose with {' or with '.join(options)}."
    )


def _row_ages(table: Table, age: int | None, river: int | None, sea: int | None) -> list[Age | None]:
    column = age if age is not None and (river is None or sea is None or "age" in table.chosen) else sea
    if column is None:
        return [Age(TOTAL, TOTAL, 0)] * len(table.rows)
    texts = table.labels(column)
    if all(re.fullmatch(r"\d+[.,]0+", text) for text in texts if text):
        texts = [re.split("[.,]", text)[0] for text in texts]
    if column == sea and river is not None:
        parts = zip(table.labels(river), texts, strict=True)
        texts = [".".join(re.sub(r"(?i)\s*(sw|hm|\+|[.,]0+)$", "", p) for p in part) for part in parts]
    elif column == sea:
        # Beside 1+, the plus is the summer after the winter; otherwise it means "and older".
        texts = [text.removesuffix("+") if "1+" in texts else text for text in texts]
        texts = [re.sub(r"^(\d)(\+?)$", r"\1SW\2", text) for text in texts]
    elif any(re.fullmatch(r"\d[.,]\d", text) for text in texts):
        texts = [f"{text}.0" if text.isdecimal() else text for text in texts]  # a spreadsheet drops the ".0"
    found = [parse_age(text) for text in texts]
    for row, text in enumerate(texts):
        if text and found[row] is None:
            table.complain(row, column, f"'{text[:40]}' is not an age. Enter one such as {ages.EXAMPLES}.")
    return found


def _return_year(table: Table, row: int, age: Age, clocks: dict[str, int], years: dict[str, np.ndarray]) -> int:
    if any(column[row] < 0 for column in years.values()):
        return -1
    waits = {"year": 0, "brood_year": age.years_from_brood, "smolt_year": age.years_at_sea}
    implied = {role: int(years[role][row]) + wait for role in years if (wait := waits[role]) is not None}
    if not implied:
        given = next(iter(clocks)).replace("_", " ")
        raise InputError(
            f"{table.source} gives the {given}, from which the return year of age {age.label} does not follow. "
            "Add a column of return years."
        )
    year = next(iter(implied.values()))
    for role, other in implied.items():
        if other != year:
            table.complain(
                row,
                clocks[role],
                f"{role.replace('_', ' ')} {years[role][row]} and age {age.label} give return year {other}, "
                f"but the row says {year}. Correct one of the three.",
            )
    return year
