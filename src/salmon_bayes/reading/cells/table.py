"""A table's cells -> checked columns of labels, numbers and years."""

import math
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from salmon_bayes.errors import AmbiguousInput, Choice, listing
from salmon_bayes.reading.cells import codes, dates, limits, names, numbers
from salmon_bayes.reading.cells.headed import HeadedCells, text_of

FIRST_YEAR, LAST_YEAR = 1, 2999
LONGEST_LIKELY_GAP = 50


class Table(HeadedCells):
    """Each conversion marks its column as used, and complains of its bad cells."""

    def labels(self, column: int, required: bool = True) -> list[str]:
        """Text, with each label's variants of letter case in the spelling that comes first."""
        self.used.add(column)
        cells, spellings, label_of = self.cells(column), dict[str, str](), {}
        for cell in dict.fromkeys(cells):
            text = "" if numbers.is_missing(cell) or cell == numbers.UNSAVED else text_of(cell)
            label_of[cell] = spellings.setdefault(text.casefold(), text)
        for row, cell in enumerate(cells):
            if not label_of[cell] and (required or cell == numbers.UNSAVED):
                self.complain(row, column, "is blank. Fill it in on every row.", f"blank {column}")
        return [label_of[cell] for cell in cells]

    def settle_decimal_mark(self, columns: Sequence[int], large: bool = True) -> str:
        if self.decimal:
            return self.decimal
        written = [cell for column in columns for cell in self.cells(column)]
        texts = " ".join(cell for cell in set(written) if isinstance(cell, str))
        if not re.search(r",|\.\d{3}", texts):  # no comma, and no point before thousands
            return "."
        cells = list(map(numbers.without_percent_sign, written))
        if mark := numbers.proven_mark(cells):
            return mark
        doubtful = next((cell for cell in cells if numbers.has_two_readings(cell)), None)
        if doubtful is None:
            return "."
        # Other columns may be dates or ages such as 1.2, so they cannot shrink a count to a thousandth.
        others = [c for c, header in enumerate(self.headers) if names.role_of(header) != "age"]
        mark = numbers.proven_mark(cell for column in others for cell in self.cells(column))
        mark = None if large and mark == doubtful[-4] and (mark, self.delimiter) != (".", ",") else mark
        mark = mark or numbers.likely_mark(cells, self.delimiter, large)
        if mark is None:
            places = ((r, c) for c in columns for r, cell in enumerate(self.cells(c)) if str(cell).startswith(doubtful))
            cell = self.bad_cell(
                *next(places),
                f"'{doubtful}' is ambiguous: its '{doubtful[-4]}' could separate thousands or decimals. Say which is "
                "the decimal mark with --decimal point or --decimal comma.",
            )
            raise AmbiguousInput(f"{self.source}, {cell}", Choice("--decimal", ("point", "comma")), cells=[cell])
        if large or mark != doubtful[-4] or mark == ",":
            self.notes.append(
                f"{self.source}: read '{doubtful}' as {numbers.parse(doubtful, mark):g}; --decimal changes this."
            )
        return mark

    def values(
        self, column: int, low: float = 0, high: float = math.inf, *, positive: bool = False, mark: str = ""
    ) -> np.ndarray:
        """Numbers from `low` to `high`, with NaN for the missing ones."""
        self.used.add(column)
        mark = mark or self.settle_decimal_mark([column], large=low >= 0 and high == math.inf)
        if high < math.inf:
            wanted = f"a number from {low:g} to {high:g}"
        else:
            wanted = "a number above 0" if positive else "a number" if low < 0 else "a number of 0 or more"
        cells = self.cells(column)
        parsed = {c: numbers.parse(numbers.without_percent_sign(c) if high == 100 else c, mark) for c in set(cells)}
        values = np.array([parsed[cell] for cell in cells], dtype=float)
        are_plain = (values > max(low, 0)) & (values <= min(high, limits.LARGEST_NUMBER))
        for row in np.flatnonzero(~are_plain).tolist():
            cell, value, values[row] = cells[row], parsed[cells[row]], np.nan
            if value is None:
                other_mark = numbers.parse(cell, numbers.OTHER_MARK[mark]) is not None
                fault = f"does not use the file's decimal mark '{mark}'" if other_mark else "is not a number"
            elif value < low or (positive and value == 0):
                fault = "is negative" if value < 0 else "is too small"
            elif value > high or abs(value) > limits.LARGEST_NUMBER:
                fault = "is too large"
            else:
                values[row] = value
                continue
            problem = f"'{self.shown(row, column)}' {fault}. Enter {wanted}, or leave it blank."
            # Text is alike if only its digits differ, and -99 is a code for a missing number.
            cause = re.sub(r"[\d.,]+", "0", cell) if value is None else f"{value}" if value <= -9 else ""
            self.complain(row, column, problem, cause)
        for row in np.flatnonzero(codes.missing_codes(values)).tolist():
            values[row] = np.nan
            problem = "looks like a code for a missing number. If it is, leave it blank; if not, round it."
            self.complain(row, column, f"'{self.shown(row, column)}' {problem}", "code")
        return values

    def peek(self, column: int) -> np.ndarray:
        """The numbers of a column that may play no part: anything else is NaN, and nothing is noted."""
        cells = self.cells(column)
        bare = {cell: numbers.without_percent_sign(cell) for cell in dict.fromkeys(cells)}
        try:
            mark = replace(self, notes=[]).settle_decimal_mark([column])
        except AmbiguousInput:  # take 1,234 as a count
            mark = numbers.OTHER_MARK[next(filter(numbers.has_two_readings, bare.values()))[-4]]
        parsed = {cell: numbers.parse(own, mark) for cell, own in bare.items()}
        values = np.array([parsed[cell] for cell in cells], dtype=float)
        return np.where(abs(values) > limits.LARGEST_NUMBER, np.nan, values)

    def peek_sum(self, columns: Iterable[int]) -> np.ndarray:
        """For each row, with blanks as 0."""
        return np.nansum([self.peek(column) for column in columns], axis=0)

    def shares(self, column: int) -> np.ndarray:
        """From 0 to 1. A percent column whose numbers are all at most 1 holds shares, as Excel stores them."""
        signed = np.array([isinstance(cell, str) and cell.endswith("%") for cell in self.cells(column)])
        says_percent = names.says_percent(self.headers[column]) or any(
            "percent" in role and self.named(header) == column for role, header in self.chosen.items()
        )
        if not (says_percent or signed.any()):
            return self.values(column, 0, 1)
        values = self.values(column, 0, 100)
        bare = values[~signed & ~np.isnan(values)]
        if bare.size and 0 < bare.max() <= 1:
            self.notes.append(
                f"{self.source}: no number in '{self.headers[column]}' is above 1, so {bare.max():g} is read as "
                f"{bare.max() * 100:g}%, as Excel stores it."
            )
            return np.where(signed, values / 100, values)
        return values / 100

    def years(self, column: int, in_words: bool = False) -> np.ndarray:
        """Whole years, which may stand `in_words` such as a season's; -1 stands where a problem was noted."""
        self.used.add(column)
        cells = self.cells(column)
        year_of = {cell: (in_words and dates.year_in(cell)) or _year(cell) for cell in set(cells)}
        years = np.array([year_of[cell] for cell in cells], dtype=int)
        for row in np.flatnonzero(years < 0).tolist():
            problem = f"'{self.shown(row, column)}' is not a year. Enter one such as 1998."
            self.complain(row, column, problem, f"year {column}")
        known = years[years > 0]
        if known.size:
            row = int(np.argmax(np.where(years > 0, abs(years - np.median(known)), 0)))
            leap = np.diff(np.unique(known)).max(initial=0) > LONGEST_LIKELY_GAP
            if np.ptp(known) > limits.LONGEST_SPAN_OF_YEARS:
                fault = f"makes the years span more than the limit of {limits.LONGEST_SPAN_OF_YEARS}"
            else:
                fault = "is far from the other years" if leap and not 100 <= years[row] <= date.today().year else ""
            if fault:
                self.complain(row, column, f"{years[row]} {fault}. Check it, and write all years with four digits.")
        return years

    def refuse_repeats(self, keys: Iterable[Hashable | None], column: int, what: str, hint: str = "") -> None:
        first: dict[Hashable, int] = {}
        for row, key in enumerate(keys):
            if key is not None and first.setdefault(key, row) != row:
                self.complain(
                    row,
                    column,
                    f"{self.shown(row, column)} is a duplicate: row {self.row_name(first[key])} has the same "
                    f"{what}. Keep one of the rows, or add them together.{hint}",
                    "duplicate",
                )


def _year(cell: Any) -> int:
    readings = [numbers.parse(cell, mark) for mark in ".,"]
    valid = [int(v) for v in readings if v is not None and FIRST_YEAR <= v <= LAST_YEAR and v == int(v)]
    return max(valid, default=dates.year_of_date(cell) or -1)


def span(years: Iterable[int], gaps: bool = True) -> str:
    """'1971-1983', with any gaps named."""
    present = {int(year) for year in years}
    first, last = min(present), max(present)
    absent = [year for year in range(first, last) if gaps and year not in present]
    return (f"{first}-{last}" if last > first else str(first)) + (f" (none for {listing(absent, 8)})" if absent else "")
