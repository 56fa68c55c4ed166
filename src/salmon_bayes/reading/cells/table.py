"""A file's cells under their headers, and their conversion to checked columns."""

import math
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import compress
from typing import Any

import numpy as np

from salmon_bayes.errors import AmbiguousInput, BadCell, Choice, InputError, column_choice, listing, unknown
from salmon_bayes.reading.cells import dates, limits, names, numbers
from salmon_bayes.reading.cells.problems import Problem, error_of

FIRST_YEAR, LAST_YEAR = 1, 2999
LONGEST_LIKELY_GAP = 50
ENOUGH_CELLS = 200  # to tell a column of numbers from one of text


@dataclass(frozen=True)
class Origin:
    """Where a reshaped row came from: its sheet, and its own spelling of the `headers`.

    Where the years went across, it was a `column`, and each header had one of the `rows`.
    """

    sheet: str = ""
    column: str = ""
    rows: Mapping[str, int] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Table:
    """Columns are addressed by position. Conversions gather their problems until `check`."""

    source: str
    headers: list[str]
    rows: list[list[Any]]
    row_numbers: list[int]
    delimiter: str = ""
    decimal: str | None = None
    chosen: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    titles: list[Any] = field(default_factory=list)  # the cells above the header
    used: set[int] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)
    layout: str | None = None  # the options --layout and --age-notation
    age_notation: str | None = None
    spans: dict[str, str] = field(default_factory=dict)  # the heading over several columns that a header took on
    origins: list[Origin] = field(default_factory=list)  # one for each row, once the table has been reshaped
    # What was understood, as `inspect` shows it:
    recognised: str = ""
    roles: dict[int, str] = field(default_factory=dict)
    left_out: dict[int, str] = field(default_factory=dict)
    checks: list[str] = field(default_factory=list)

    def allow_roles(self, roles: Sequence[str], also: Callable[[str], object] = lambda role: False) -> None:
        for role in self.chosen:
            if role not in roles and not also(role):
                raise unknown("--column role", role, roles)

    def named(self, header: str) -> int | None:
        """The column with this header: as written, or else whatever the case, accents and spacing."""
        for form in (str.strip, names.squeezed):
            found = [i for i, other in enumerate(self.headers) if other and form(other) == form(header)]
            if len(found) > 1:
                raise InputError(f"{self.source} has several columns headed '{header}'. Rename all but one.")
            if found:
                return found[0]
        return None

    def require_named(self, header: str) -> int:
        column = self.named(header)
        if column is None:
            raise InputError(f"{self.source} has no column '{header}'. Its columns are: {self.columns()}.")
        return column

    def candidates(self, role: str, *like: str) -> list[int]:
        """The columns that could play a role: by their usual spellings if any has one, or else by their words."""
        if role in self.chosen:
            return [self.require_named(self.chosen[role])]
        taken = {self.named(header) for header in self.chosen.values()}
        found = [
            column
            for column, header in enumerate(self.headers)
            if names.role_of(header) in (role, *like) and column not in taken
        ]
        usual = [column for column in found if names.usual_role(self.headers[column])]
        # A lone length or count of eggs is taken whatever it holds, so that its bad cells are named.
        is_lone = len(found) == 1 and role in ("length", "eggs")
        found = usual or [column for column in found if is_lone or self._suits(column, role)]
        found = [column for column in found if self.has_values(column)] or found[:1]
        if found[1:] and all(self.cells(column) == self.cells(found[0]) for column in found):
            return found[:1]  # as where each block of a sheet has its own years
        if role == "stock":  # a name is better than a number
            found = [column for column in found if not self.is_numeric(column)] or found
            named = [column for column in found if "name" in names.plain(names.spaced(self.headers[column])).split()]
            if len(named) == 1 and all(self._label_alike(named[0], column) for column in found):
                return named
        exact = [column for column in found if names.squeezed(self.headers[column]) == names.squeezed(role)]
        return exact if len(exact) == 1 else found

    def _label_alike(self, first: int, second: int) -> bool:
        """As a stock's name and its code do."""
        pairs = {(row[first], row[second]) for row in self.rows}
        return len(pairs) == len(set(self.cells(first))) == len(set(self.cells(second)))

    def _suits(self, column: int, role: str) -> bool:
        """Words alone can mislead: 'Stream' may hold flows, and 'Egg colour' holds no eggs."""
        if role == "stock":
            is_code = "name" in names.words(self.headers[column])
            return self.has_values(column) and (is_code or not self.is_numeric(column))
        if role.endswith("year"):
            return sum(bool(dates.likely_year(cell)) for cell in self.cells(column)) >= len(self.rows) / 10
        return self.has_values(column) if role.endswith("age") else self.is_numeric(column)

    def find(self, role: str, *like: str) -> int | None:
        """The column that plays a role: chosen by the user, or recognised from its header."""
        found = self.candidates(role, *like)
        if len(found) > 1:
            self.named(self.headers[found[0]])  # refuses equal headers, which --column cannot tell apart
            raise AmbiguousInput(
                f"{self.source} has several columns that could be the {role}: {self.columns(found)}. "
                f'Choose one with --column "{role}={self.headers[found[0]]}".',
                column_choice(role, (self.headers[column] for column in found)),
            )
        if not found:
            return None
        self.roles[found[0]] = role
        return found[0]

    def require(self, role: str, *like: str) -> int:
        column = self.find(role, *like)
        if column is None:
            raise AmbiguousInput(
                f"{self.source} has no column for the {role}. Its columns are: {self.columns()}. "
                f"Rename one, or give --column {role}=HEADER.",
                column_choice(role, (header for c, header in enumerate(self.headers) if c not in self.roles)),
            )
        return column

    def columns(self, which: Iterable[int] | None = None) -> str:
        which = range(len(self.headers)) if which is None else which
        return listing(f"'{self.headers[c][:60]}'" if self.headers[c] else "one with no header" for c in which)

    def cells(self, column: int) -> list[Any]:
        return [row[column] for row in self.rows]

    def has_values(self, column: int) -> bool:
        return any(not numbers.is_missing(row[column]) for row in self.rows)

    def is_numeric(self, column: int) -> bool:
        """Whether most of the cells that are filled hold numbers."""
        cells = [cell for cell in dict.fromkeys(self.cells(column)) if not numbers.is_missing(cell)][:ENOUGH_CELLS]
        figures = sum(numbers.is_number(_without_percent_sign(cell)) for cell in cells)
        return figures > 0 and 2 * figures >= len(cells)

    def keep(self, wanted: Sequence[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))
        self.row_numbers = list(compress(self.row_numbers, wanted))
        self.origins = list(compress(self.origins, wanted))

    def row_name(self, row: int) -> str:
        origin = self.origins[row] if self.origins else Origin()
        return f"{origin.column or self.row_numbers[row]}" + (f" of '{origin.sheet}'" if origin.sheet else "")

    def bad_cell(self, row: int, column: int, problem: str) -> BadCell:
        """A cell, at its place in the user's file."""
        origin, header = self.origins[row] if self.origins else Origin(), self.headers[column]
        number = origin.rows.get(header, self.row_numbers[row])
        return BadCell(number, origin.column or origin.headers.get(header, header), problem, origin.sheet)

    def complain(self, row: int, column: int, problem: str, cause: str = "") -> None:
        """Many problems with one `cause` are told once."""
        if self.rows[row][column] == numbers.UNSAVED:
            cause = "unsaved"
            problem = "is a formula with no saved value. Open the workbook in Excel or LibreOffice, and save it again."
        self.problems.append(Problem(row, self.bad_cell(row, column, problem), cause))

    def check(self) -> None:
        if self.problems:
            raise error_of(self.source, self.problems)

    def shown(self, row: int, column: int) -> str:
        cell = self.rows[row][column]
        return cell[:40] if isinstance(cell, str) else f"{cell:.15g}"

    def labels(self, column: int, required: bool = True) -> list[str]:
        """Text, with each label's variants of letter case in the spelling that comes first."""
        self.used.add(column)
        cells, spellings, label_of = self.cells(column), dict[str, str](), {}
        for cell in dict.fromkeys(cells):
            text = cell if isinstance(cell, str) else f"{cell:.15g}"
            text = "" if numbers.is_missing(text) or text == numbers.UNSAVED else text
            label_of[cell] = spellings.setdefault(text.casefold(), text)
        for row, cell in enumerate(cells):
            if not label_of[cell] and (required or cell == numbers.UNSAVED):
                self.complain(row, column, "is blank. Fill it in on every row.", f"blank {column}")
        return [label_of[cell] for cell in cells]

    def settle_decimal_mark(self, columns: Sequence[int], large: bool = True) -> str:
        if self.decimal:
            return self.decimal
        cells = [_without_percent_sign(cell) for column in columns for cell in self.cells(column)]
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
        values = np.full(len(self.rows), np.nan)
        for row, cell in enumerate(self.cells(column)):
            value = numbers.parse(_without_percent_sign(cell) if high == 100 else cell, mark)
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
        return values

    def peek(self, column: int) -> np.ndarray:
        """The numbers of a column that may play no part: anything else is NaN, and nothing is noted."""
        cells = [_without_percent_sign(cell) for cell in self.cells(column)]
        try:
            mark = replace(self, notes=[]).settle_decimal_mark([column])
        except AmbiguousInput:  # take 1,234 as a count
            mark = numbers.OTHER_MARK[next(cell for cell in cells if numbers.has_two_readings(cell))[-4]]
        values = np.array([numbers.parse(cell, mark) for cell in cells], dtype=float)
        return np.where(abs(values) > limits.LARGEST_NUMBER, np.nan, values)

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

    def years(self, column: int) -> np.ndarray:
        """Whole years; -1 stands where a problem was noted."""
        self.used.add(column)
        cells = self.cells(column)
        year_of = {cell: _year(cell) for cell in set(cells)}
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
                fault = "is far from the other years" * bool(leap and not 100 <= years[row] <= date.today().year)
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

    def describe(self, recognised: str) -> None:
        """Note what was recognised, and which columns were not used."""
        unused = [
            c for c, header in enumerate(self.headers) if (header or c) and c not in self.used and self.has_values(c)
        ]
        left_out = f" Columns not used: {self.columns(unused)}." if unused else ""
        self.recognised = recognised
        self.notes.append(f"{self.source}: {recognised}.{left_out}")


def _without_percent_sign(cell: Any) -> Any:
    return cell[:-1].strip() if isinstance(cell, str) and cell[-1:] == "%" else cell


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
