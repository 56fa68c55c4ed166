"""A table and its description -> records. Nothing here is guessed, and columns that are not named play no part."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError
from salmon_bayes.reading.arrange import COUNT
from salmon_bayes.reading.cells import numbers
from salmon_bayes.reading.cells.ages import EXAMPLES, TOTAL, age_label, parse_age
from salmon_bayes.reading.cells.headed import text_of
from salmon_bayes.reading.cells.problems import Problem, error_of
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import FIELD_COUNTS, FISH, SHARES, Column, Description
from salmon_bayes.reading.notation import labelled_ages
from salmon_bayes.reading.records import COVARIATE, Records, added_up, are_repeats
from salmon_bayes.reading.rows import Arrays, keys_of_rows, years_between

LARGEST_CV = 3
_OTHER_CLOCKS = ("brood_year", "smolt_year")


def apply(table: Table, description: Description, by_day: bool = False) -> Records:
    """With `by_day`, the days of a year stay apart. A stock with a bad cell is refused, and the others are read."""
    columns = list(_one_by_one(table, description))
    rows = keys_of_rows(table, description, [(position, bool(own.age)) for position, own in columns], by_day)
    problems = _taken(table, rows, None)
    read, checked = list[Arrays](), set[str]()
    for position, column in columns:
        alike = [other for other, own in columns if own.holds == column.holds and own.age and column.age]
        values = _numbers(table, position, column, description, alike or [position])
        cells = rows | {"value": values} | _errors(values, table, column, description)
        cells = _placed(cells | {"header": np.full(len(values), table.headers[position], object)}, column, description)
        cells = _only(cells, (cells["year"] > 0) & (cells["age"] != "") & table.rows_with(column.where))
        is_covariate = column.holds == COVARIATE
        if column.age == (TOTAL,) and description.has_age_rows and not is_covariate:
            cells = _once_a_year(cells, table, position)
        elif not (description.add or (is_covariate and read) or str(column.where) in checked):
            checked.add(str(column.where))
            _refuse_repeats(_only(cells, ~cells["barred"]), table, description.has_age_rows)
        read.append(cells)
        problems += _taken(table, rows, column)
        table.roles.setdefault(position, f"age {column.age[0]}" if set(column.age) - {TOTAL} else column.holds)

    cells = {key: np.concatenate([own[key] for own in read]) for key in read[0] if not key.endswith(_OTHER_CLOCKS)}
    by_stock = defaultdict(list)
    for stock, problem in dict.fromkeys(problems):
        by_stock[stock].append(problem)
    if by_stock and ("" in by_stock or set(by_stock) >= set(cells["stock"])):
        raise error_of(table.source, dict.fromkeys(problem for _, problem in problems))
    cells = _only(cells, ~np.isin(cells["stock"], list(by_stock)))
    frame = pd.DataFrame({key: pd.Series(own, dtype=own.dtype) for key, own in cells.items()})
    frame = added_up(frame, description.partial_sums, table)
    refused: dict[str, InputError] = {stock: error_of(table.source, own) for stock, own in by_stock.items()}
    return Records(frame, [table], [description], [(table.headers[c], own) for c, own in columns], refused)


def _only(cells: Arrays, kept: np.ndarray) -> Arrays:
    return cells if kept.all() else {key: own[kept] for key, own in cells.items()}


def _taken(table: Table, rows: Arrays, column: Column | None) -> list[tuple[str, Problem]]:
    """Takes the problems out of the table, each with its stock."""
    found, table.problems = table.problems, []
    own = column.stock if column else ()
    return [(" ".join((rows["stock"][problem.index], *own)).strip(), problem) for problem in found]


def _one_by_one(table: Table, description: Description) -> Iterator[tuple[int, Column]]:
    """Each column of the table that is named, with its own age and stock, and the table's keys filled in."""
    seen = set()
    for column in description.column:
        if not (column.name or description.years_across):
            raise InputError(f"{table.source}: the column that holds {column.holds} needs a 'name'.")
        positions = table.locate_all(column.name or [COUNT])
        headers = tuple(table.aliases[position][-1] for position in positions)
        given = {"age": column.age, "stock": column.stock} | ({column.each: headers} if column.each else {})
        if uneven := [key for key, own in given.items() if len(own) not in (0, 1, len(positions))]:
            raise InputError(f"{table.source}: give one {uneven[0]}, or one for each of {table.columns(positions)}.")
        are_standard = all(label == TOTAL or (parse_age(label) and age_label(label) == label) for label in given["age"])
        is_literal = are_standard and not (description.age_notation or column.each == "age")
        ages = {label: label for label in given["age"]} if is_literal else labelled_ages(given["age"], table)
        if strange := [label for label in given["age"] if label not in ages]:
            raise InputError(f"{table.source}: '{strange[0]}' is not an age. Give one such as {EXAMPLES}.")
        given["age"] = tuple(ages[label] for label in given["age"])
        is_fish = column.holds in (*FISH, *FIELD_COUNTS, "killed") and not (column.times or column.unit)
        column = replace(column, times=description.times, unit=description.unit) if is_fish else column
        for number, position in enumerate(positions):
            age, stock = (own[number : number + 1] if own[1:] else own for own in (given["age"], given["stock"]))
            holds = "harvest" if column.holds == "killed" else column.holds
            if (identity := (position, holds, stock, str(column.where))) in seen:
                raise InputError(f"{table.source}: {table.columns([position])} is named twice, and would count twice.")
            seen.add(identity)
            yield position, replace(column, holds=holds, age=age, stock=stock)


def _numbers(table: Table, position: int, column: Column, description: Description, alike: Sequence[int]) -> np.ndarray:
    """`alike` are the columns that share its decimal mark. Rows that the column does not take are not read."""
    missing = {*description.missing, *column.missing}
    codes = {numbers.parse(code, ".") for code in missing} - {None}
    if missing or column.where:
        blank = {cell for cell in set(table.cells(position)) if cell in missing or numbers.parse(cell, ".") in codes}
        cells = zip(table.cells(position), table.rows_with(column.where), strict=True)
        table = replace(table)
        table.put(position, [cell if is_wanted and cell not in blank else "" for cell, is_wanted in cells])
    if column.holds in SHARES:
        return table.shares(position)
    if column.holds == COVARIATE:
        return table.values(position, -np.inf) * (column.times or 1)
    is_share = column.holds == "age_sample" and (bool(column.out_of) or _has_percent_signs(table, position))
    mark = table.settle_decimal_mark(alike, large=not is_share)
    low = -np.inf if description.date else 0  # on one day, more fish may go back down than come up
    values = table.values(position, low, 100 if is_share and (column.out_of or 0) <= 100 else np.inf, mark=mark)
    return values * (column.times or 1) / (column.out_of or 1)


def _has_percent_signs(table: Table, position: int) -> bool:
    return any(text_of(cell).endswith("%") for cell in set(table.cells(position)))


def _errors(values: np.ndarray, table: Table, column: Column, description: Description) -> Arrays:
    errors = dict.fromkeys(("cv", "sd", "low", "high"), np.full(len(values), np.nan))
    for key in errors:
        if name := getattr(column, key):
            position = table.locate(name)
            table.roles.setdefault(position, f"{column.holds}_{key}")
            percentages = replace(column, holds="age_sample", times=None, out_of=None)
            errors[key] = _numbers(table, position, percentages if key == "cv" else column, description, [position])
    for row in np.flatnonzero(errors["high"] < errors["low"]).tolist():
        table.complain(row, table.locate(column.high or ""), f"is below its lower limit in '{column.low}'.", "limits")
    of_sd = errors.pop("sd") / np.where(values > 0, values, np.nan)
    return errors | {"cv": _as_cvs(errors["cv"], table, table.locate(column.cv)) if column.cv else of_sd}


def _as_cvs(cvs: np.ndarray, table: Table, position: int) -> np.ndarray:
    if _has_percent_signs(table, position) or (np.isfinite(cvs).any() and np.nanmedian(cvs) > 1):
        table.notes.append(f"{table.source}: read '{table.headers[position]}' as percentages.")
        return cvs / 100
    for row in np.flatnonzero(cvs > LARGEST_CV).tolist():
        table.complain(row, position, f"{cvs[row]:g} is too large for a CV. Enter 0.2 for 20%, as in the other rows.")
    return cvs


def _placed(cells: Arrays, column: Column, description: Description) -> Arrays:
    """With the column's own stock, age and kind of year."""
    clock, year = description.year_of or "", cells["year"]
    if f"{column.year_of}_year" in cells:
        year = cells[f"{column.year_of}_year"]
    elif column.year_of and column.age == (TOTAL,) and description.has_age_rows:
        year = np.nan_to_num(year + years_between(cells["age"], clock or "return", column.year_of), nan=-1).astype(int)
    same = {"year_of": column.year_of or clock, "holds": "age_share" if column.out_of else column.holds}
    same |= {"age": column.age[0]} if column.age else {}
    cells = cells | {key: np.full(len(year), own, object) for key, own in same.items()}
    if column.stock:
        cells["stock"] = np.array([f"{stock} {column.stock[0]}".strip() for stock in cells["stock"]], object)
    return cells | {"year": np.where(year > 0, year + column.shift, -1)}


def _once_a_year(cells: Arrays, table: Table, position: int) -> Arrays:
    """A table with a row for each age repeats the year's spawners, say, on each of them."""
    cells = _only(cells, ~np.isnan(cells["value"]) & ~are_repeats(cells["stock"], cells["year"], cells["value"]))
    for row in cells["row"][are_repeats(cells["stock"], cells["year"])].tolist():
        table.complain(row, position, "differs between the rows of one year. Give the year's total on each.", "total")
    return cells


def _refuse_repeats(cells: Arrays, table: Table, has_ages: bool) -> None:
    keys = [cells[key] for key in ("stock", "year", "month", "day", "age") if key in cells]
    if are_repeats(*keys).any():
        by_row = dict(zip(cells["row"].tolist(), zip(*keys, strict=True), strict=True))
        clock = next(column for column, role in table.roles.items() if re.fullmatch("date|.*year", role))
        what = ("day" if "day" in cells else "year") + " and age" * has_ages
        hint = " A description does that with add = true, or picks rows with 'where'."
        table.refuse_repeats(map(by_row.get, range(len(table.rows))), clock, what, hint)
