"""The stock, year, day and age of each row, from the columns that a description names for them."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.arrange import BLOCK, YEAR
from salmon_bayes.reading.cells import dates, names, numbers
from salmon_bayes.reading.cells.ages import EXAMPLES, TOTAL, parse_age
from salmon_bayes.reading.cells.days import DAY_FIRST, DAY_OF_YEAR, NO_YEAR, Days, days_of, numbered_day
from salmon_bayes.reading.cells.headed import filled_down, text_of
from salmon_bayes.reading.cells.summaries import is_all_ages
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import Description, is_within
from salmon_bayes.reading.marks import NO, marks_of
from salmon_bayes.reading.notation import labelled_ages

Arrays = dict[str, np.ndarray]
_FIGURES = re.compile(r"\d[\d.,:/ -]*")
_WORDS = re.compile(r"(?=.*[^\W\d])\D+")


def keys_of_rows(table: Table, said: Description, read: Sequence[tuple[int, bool]], by_day: bool) -> Arrays:
    """`read` has each column of numbers, and whether it is of one age. Rows that are no data leave the table.

    Without years, the file's row numbers stand in their place. A year of -1 or a blank age has been complained of.
    """
    if by_day and not said.date:
        raise InputError(f"{table.source}: daily counts need 'date', the column of days.")
    said_year = said.year or (YEAR if said.years_across else None)
    if (said.month or said.dates == DAY_OF_YEAR) and not (said.date and said_year):
        raise InputError(f"{table.source}: days that are only numbers need both 'date' and 'year', their columns.")
    clock = table.claim(said_year, {"brood": "brood_year", "smolt": "smolt_year"}.get(said.year_of or "", "year"))
    date = table.claim(said.date, "date")
    _keep_data(table, [column for column in (clock, date) if column is not None], [column for column, _ in read])
    stocks, species = _stocks(table, said)
    barred = _barred(table, said, [column for column, has_age in read if has_age])
    labels = {"stock": stocks, "species": species, "mark": marks_of(table, said)}
    if said.years and clock is not None:
        years = [dates.year_in(cell) for cell in table.cells(clock)]
        barred[[year is not None and not is_within(year, said.years) for year in years]] = 2
    table.keep((barred < 2).tolist())
    rows = {key: np.array(own, object)[barred < 2] for key, own in labels.items()} | {"barred": barred[barred < 2] > 0}
    if not table.rows:
        raise InputError(f"{table.source} has no rows of data that are to be used.")

    rows["row"] = np.arange(len(table.rows))
    rows["year"] = np.array(table.row_numbers) if clock is None else table.years(clock, in_words=True)
    if date is not None:
        days = _days(table, said, date, rows["year"])
        for row in np.flatnonzero(days.bad | ((days.year == NO_YEAR) & (clock is None))).tolist():
            problem = f"'{table.shown(row, date)}' is not a date. Enter one such as 2024-06-25."
            table.complain(row, date, problem, "date")
        rows["year"] = np.where(days.bad, -1, days.year if clock is None else rows["year"])
        rows |= {"month": days.month, "day": days.day} if by_day else {}
    for key in ("brood_year", "smolt_year"):
        if (column := table.claim(getattr(said, key), key)) is not None:
            rows[key] = table.years(column, in_words=True)
    rows["age"] = _ages(table, said, rows)
    if (column := table.claim(said.forecast_year, "year to forecast")) is not None:
        rows["forecast_year"] = np.array([dates.likely_year(cell) for cell in table.cells(column)], float)
    if said.years and clock is None:
        rows["year"][[not is_within(year, said.years) for year in rows["year"].tolist()]] = -1
    return rows


def _days(table: Table, said: Description, date: int, years: np.ndarray) -> Days:
    if (month := table.claim(said.month, "month")) is not None:
        pairs = zip(table.cells(date), filled_down(table.cells(month)), strict=True)
        return days_of([f"{text_of(day)} {text_of(name)}" for day, name in pairs], DAY_FIRST)
    if said.dates == DAY_OF_YEAR:
        return days_of(list(map(numbered_day, map(text_of, table.cells(date)), years.tolist())))
    return days_of(table.cells(date), said.dates)


def _keep_data(table: Table, clocks: Sequence[int], read: Sequence[int]) -> None:
    """A row is no data if it has words where its year should be, or neither figures there nor any number."""
    kept, labelled = np.ones(len(table.rows), dtype=bool), []
    for clock in clocks or read[:1]:
        cells = table.cells(clock)
        odd = {cell for cell in set(cells) if isinstance(cell, str) and not _FIGURES.fullmatch(cell)}
        for row in (row for row, cell in enumerate(cells) if cell in odd) if odd else ():
            has_numbers = any(numbers.is_number(own := table.rows[row][c]) or own == numbers.UNSAVED for c in read)
            is_words = bool(clocks and _WORDS.fullmatch(cells[row])) and not numbers.is_missing(cells[row])
            kept[row] &= has_numbers and not is_words
            labelled += [f"{table.row_name(row)} ('{cells[row][:30]}')"] if has_numbers and is_words else []
    if labelled:
        table.notes.append(f"{table.source}: left out rows that have no year: {listing(labelled, 6)}.")
    table.keep(kept.tolist())


def _stocks(table: Table, said: Description) -> tuple[list[str], list[str]]:
    """A blank is the label above it. One river's sockeye and its pink salmon are two stocks."""
    parts, are_blocks_stocks = [], said.blocks and BLOCK not in said.labels
    for name in said.stock or ([BLOCK] if are_blocks_stocks else []):
        column = table.locate(name)
        table.roles[column], labels = "stock", table.labels(column, required=False)
        if any(labels) and not (labels[0] or said.name):
            table.complain(0, column, "is blank. Name the stock on every row.")
        elif any(labels) and not all(labels) and not said.forecast_year:
            table.notes.append(f"{table.source}: a row with no stock belongs to the stock named above it.")
        parts.append(filled_down(labels))
    joined = map(" ".join, zip(*parts, strict=True)) if parts else [""] * len(table.rows)
    stocks = [stock.strip() or said.name or "" for stock in joined]
    if (kinds := table.claim(said.species, "species")) is None:
        return stocks, [""] * len(stocks)
    species = table.labels(kinds, required=False)
    kinds_of = Counter(stock for stock, kind in set(zip(stocks, species, strict=True)) if kind)
    if shared := {stock for stock, number in kinds_of.items() if number > 1}:
        species = table.labels(kinds)
    named = [f"{stock} ({kind})" if stock else kind for stock, kind in zip(stocks, species, strict=True)]
    return [both if stock in shared else stock for stock, both in zip(stocks, named, strict=True)], species


def _barred(table: Table, said: Description, ages: Sequence[int]) -> np.ndarray:
    """2 for a row that is left out. A barred brood with blank ages is only incomplete: 1, as those ages did return."""
    barred = np.zeros(len(table.rows), dtype=int)
    if (column := table.claim(said.use, "use")) is not None:
        for row, cells in enumerate(table.rows):
            if names.plain(text_of(cells[column]).removesuffix(".0")) in NO:
                is_incomplete = said.year_of == "brood" and any(numbers.is_missing(cells[age]) for age in ages)
                barred[row] = 1 if is_incomplete else 2
    if barred.any():
        kept = f" The ages counted in {(barred == 1).sum():,} incomplete broods still stand as their years' returns."
        table.notes.append(
            f"{table.source}: left out {(barred > 0).sum():,} rows whose '{said.use}' is 0.{kept * (1 in barred)}"
        )
    return barred


def _ages(table: Table, said: Description, rows: Arrays) -> np.ndarray:
    columns = table.locate_all([*said.age, *filter(None, [said.ocean_age])])
    if not columns:
        return np.full(len(table.rows), TOTAL, object)
    table.roles |= dict(zip(columns, ["freshwater_age", "ocean_age"] if columns[1:] else ["age"], strict=False))
    written = list(zip(*map(table.labels, columns), strict=True))
    if columns[1:]:
        joined = {own: ".".join(re.sub(r"(?i)\s*(sw|hm|\+|[.,]0+)$", "", p) for p in own) for own in set(written)}
        found = {own: age.label for own, text in joined.items() if (age := parse_age(text))}
        found |= {own: TOTAL for own in joined if any(map(is_all_ages, own))}
    else:
        texts = {own: own[0] for own in dict.fromkeys(written)}
        if said.ocean_age:
            texts = {own: re.sub(r"^(\d)(?:[.,]0+)?(\+?)$", r"\1SW\2", text) for own, text in texts.items()}
        waits = (rows["year"] - rows["brood_year"]).tolist() if "brood_year" in rows else []
        ages = labelled_ages(texts.values(), table, [(own[0], wait) for own, wait in zip(written, waits, strict=False)])
        found = {own: ages[text] for own, text in texts.items() if text in ages}
    for row, own in enumerate(written):
        if own not in found and all(own):
            text = ".".join(own)
            table.complain(row, columns[-1], f"'{text[:40]}' is not an age. Enter one such as {EXAMPLES}.", text)
    labels = np.array([found.get(own, "") for own in written], object)
    _check_years_agree(table, said, rows, labels)
    return labels


def years_between(labels: np.ndarray, clock: str, other: str) -> np.ndarray:
    """NaN where the age does not tell. The older fish of an open-ended age return later."""
    ages = {label: age for label in set(labels) if (age := parse_age(label)) and not age.includes_older}
    shifts = {label: age.years_between(clock, other) for label, age in ages.items()}
    return np.array([shifts.get(label) for label in labels], float)


def _check_years_agree(table: Table, said: Description, rows: Arrays, labels: np.ndarray) -> None:
    for clock in (clock for clock in ("brood", "smolt") if f"{clock}_year" in rows):
        own = rows[f"{clock}_year"]
        implied = own + years_between(labels, clock, said.year_of or "return")
        for row in np.flatnonzero((abs(implied - rows["year"]) > 0) & (own > 0) & (rows["year"] > 0)).tolist():
            problem = (
                f"{clock} year {own[row]} and age {labels[row]} give {said.year_of or 'return'} year "
                f"{implied[row]:.0f}, but the row says {rows['year'][row]}. Correct one of the three."
            )
            table.complain(row, table.locate(getattr(said, f"{clock}_year")), problem, "clocks")
