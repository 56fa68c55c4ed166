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
from salmon_bayes.reading.records import COVARIATE, Records, added_up
from salmon_bayes.reading.rows import keys_of_rows

LARGEST_CV = 3


def apply(table: Table, description: Description, by_day: bool = False) -> Records:
    """With `by_day`, the days of a year stay apart. A stock with a bad cell is refused, and the others are read."""
    columns = list(_one_by_one(table, description))
    rows = keys_of_rows(table, description, [(position, bool(own.age)) for position, own in columns], by_day)
    problems = _taken(table, rows, None)
    frames, checked = list[pd.DataFrame](), set[str]()
    for position, column in columns:
        alike = [other for other, own in columns if own.holds == column.holds and own.age and column.age]
        frame = rows.assign(value=_numbers(table, position, column, description, alike or [position]))
        frame = _with_errors(frame, table, column, description)
        frame = _placed(frame[table.rows_with(column.where)] if column.where else frame, column, description)
        is_of_the_year = column.age == (TOTAL,) and bool(description.age or description.ocean_age)
        if is_of_the_year and column.holds != COVARIATE:
            frame = _once_a_year(frame, table, position)
        elif not description.add and (column.holds != COVARIATE or not frames) and str(column.where) not in checked:
            checked.add(str(column.where))
            _refuse_repeats(frame, table, description)
        frames.append(frame.assign(header=table.headers[position]))
        problems += _taken(table, rows, column)
        table.roles.setdefault(position, f"age {column.age[0]}" if set(column.age) - {TOTAL} else column.holds)

    frame = pd.concat(frames, ignore_index=True)
    by_stock = defaultdict(list)
    for stock, problem in dict.fromkeys(problems):
        by_stock[stock].append(problem)
    if by_stock and ("" in by_stock or set(by_stock) >= set(frame["stock"].unique())):
        raise error_of(table.source, dict.fromkeys(problem for _, problem in problems))
    frame = added_up(frame[~frame["stock"].isin(list(by_stock))], description.partial_sums, table)
    refused: dict[str, InputError] = {stock: error_of(table.source, own) for stock, own in by_stock.items()}
    return Records(frame, [table], [description], [(table.headers[c], own) for c, own in columns], refused)


def _taken(table: Table, rows: pd.DataFrame, column: Column | None) -> list[tuple[str, Problem]]:
    """Takes the problems out of the table, each with its stock."""
    found, table.problems = table.problems, []
    own = column.stock if column else ()
    return [(" ".join((rows["stock"].get(problem.index, ""), *own)).strip(), problem) for problem in found]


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
        standard = {
            label: label for label in given["age"] if label == TOTAL or (age_label(label) == label and parse_age(label))
        }
        is_literal = len(standard) == len(set(given["age"])) and not (description.age_notation or column.each == "age")
        ages = standard if is_literal else labelled_ages(given["age"], table)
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
    missing, taken = {*description.missing, *column.missing}, table.rows_with(column.where)
    codes = {numbers.parse(code, ".") for code in missing} - {None}
    if missing or column.where:
        blank = {cell for cell in set(table.cells(position)) if cell in missing or numbers.parse(cell, ".") in codes}
        rows = [
            row if wanted and row[position] not in blank else [*row[:position], "", *row[position + 1 :]]
            for row, wanted in zip(table.rows, taken, strict=True)
        ]
        table = replace(table, rows=rows)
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


def _with_errors(frame: pd.DataFrame, table: Table, column: Column, description: Description) -> pd.DataFrame:
    errors: dict[str, np.ndarray | float] = dict.fromkeys(("cv", "sd", "low", "high"), np.nan)
    for key in errors:
        if name := getattr(column, key):
            position = table.locate(name)
            table.roles.setdefault(position, f"{column.holds}_{key}")
            percentages = replace(column, holds="age_sample", times=None, out_of=None)
            errors[key] = _numbers(table, position, percentages if key == "cv" else column, description, [position])
    if column.cv:
        errors["cv"] = _as_cvs(np.asarray(errors["cv"]), table, table.locate(column.cv))
    elif column.sd:
        errors["cv"] = errors["sd"] / frame["value"].where(frame["value"] > 0)
    return frame.assign(cv=errors["cv"], low=errors["low"], high=errors["high"])


def _as_cvs(cvs: np.ndarray, table: Table, position: int) -> np.ndarray:
    if _has_percent_signs(table, position) or (np.isfinite(cvs).any() and np.nanmedian(cvs) > 1):
        table.notes.append(f"{table.source}: read '{table.headers[position]}' as percentages.")
        return cvs / 100
    for row in np.flatnonzero(cvs > LARGEST_CV).tolist():
        table.complain(row, position, f"{cvs[row]:g} is too large for a CV. Enter 0.2 for 20%, as in the other rows.")
    return cvs


def _placed(frame: pd.DataFrame, column: Column, description: Description) -> pd.DataFrame:
    """With the column's own stock, age and kind of year."""
    clock, year = description.year_of or "", frame["year"]
    if column.year_of and f"{column.year_of}_year" in frame:
        year = frame[f"{column.year_of}_year"]
    elif column.year_of and column.age == (TOTAL,) and (description.age or description.ocean_age):
        ages = {label: age for label in frame["age"].unique() if (age := parse_age(label))}
        shifts = {label: age.years_between(clock or "return", column.year_of) for label, age in ages.items()}
        year = (year + frame["age"].map(shifts).astype(float)).fillna(-1).astype(int)
    frame = frame.assign(
        year=year + column.shift,
        year_of=column.year_of or clock,
        holds="age_share" if column.out_of else column.holds,
        age=column.age[0] if column.age else frame["age"],
    )
    if column.stock:
        frame["stock"] = (frame["stock"] + " " + column.stock[0]).str.strip()
    return frame[year > 0].drop(columns=["brood_year", "smolt_year"], errors="ignore")


def _once_a_year(frame: pd.DataFrame, table: Table, position: int) -> pd.DataFrame:
    """A table with a row for each age repeats the year's spawners, say, on each of them."""
    frame = frame.dropna(subset="value").drop_duplicates(["stock", "year", "value"])
    for row in frame["row"][frame.duplicated(["stock", "year"])]:
        table.complain(row, position, "differs between the rows of one year. Give the year's total on each.", "total")
    return frame


def _refuse_repeats(frame: pd.DataFrame, table: Table, description: Description) -> None:
    keys = [key for key in ("stock", "year", "month", "day", "age") if key in frame]
    repeated = frame[frame.duplicated(keys, keep=False) & (frame["age"] != "") & ~frame["barred"]]
    by_row = dict(zip(repeated["row"], repeated[keys].itertuples(index=False), strict=True))
    if by_row:
        clock = next(c for c, role in table.roles.items() if re.fullmatch("date|.*year", role))
        what = ("day" if "day" in frame else "year") + " and age" * bool(description.age or description.ocean_age)
        hint = " A description does that with add = true, or picks rows with 'where'."
        table.refuse_repeats(map(by_row.get, range(len(table.rows))), clock, what, hint)
