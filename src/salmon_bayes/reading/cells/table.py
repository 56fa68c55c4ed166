"""A file's cells under their headers, and their conversion to checked columns."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from salmon_bayes.errors import InputError, listing, raise_problems, unknown
from salmon_bayes.reading.cells import limits, names, numbers

FIRST_YEAR, LAST_YEAR = 1, 2999
LONGEST_LIKELY_GAP = 50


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
    problems: list[tuple[int, str]] = field(default_factory=list)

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

    def find(self, role: str, *like: str) -> int | None:
        """The column that plays a role: chosen by the user, or recognised from its header."""
        if role in self.chosen:
            return self.require_named(self.chosen[role])
        taken = {self.named(header) for header in self.chosen.values()}
        found = [
            column
            for column, header in enumerate(self.headers)
            if names.role_of(header) in (role, *like) and column not in taken
        ]
        found = [column for column in found if self.has_values(column)] or found[:1]
        exact = [column for column in found if names.squeezed(self.headers[column]) == names.squeezed(role)]
        if len(exact) == 1:
            return exact[0]
        if len(found) > 1:
            self.named(self.headers[found[0]])  # refuses equal headers, which --column cannot tell apart
            raise InputError(
                f"{self.source} has several columns that could be the {role}: {self.columns(found)}. "
                f'Choose one with --column "{role}={self.headers[found[0]]}".'
            )
        return found[0] if found else None

    def require(self, role: str, *like: str) -> int:
        column = self.find(role, *like)
        if column is None:
            raise InputError(
                f"{self.source} has no column for the {role}. Its columns are: {self.columns()}. "
                f"Rename one, or give --column {role}=HEADER."
            )
        return column

    def columns(self, which: Iterable[int] | None = None) -> str:
        which = range(len(self.headers)) if which is None else which
        return listing(f"'{self.headers[c][:60]}'" if self.headers[c] else "one with no header" for c in which)

    def cells(self, column: int) -> list[Any]:
        return [row[column] for row in self.rows]

    def has_values(self, column: int) -> bool:
        return any(not numbers.is_missing(row[column]) for row in self.rows)

    def keep(self, wanted: Sequence[bool]) -> None:
        self.rows = [row for row, keep in zip(self.rows, wanted, strict=True) if keep]
        self.row_numbers = [number for number, keep in zip(self.row_numbers, wanted, strict=True) if keep]

    def complain(self, row: int, column: int, problem: str) -> None:
        number = self.row_numbers[row]
        self.problems.append((number, f"row {number}, column '{self.headers[column]}': {problem}"))

    def check(self) -> None:
        raise_problems(self.source, [text for _, text in sorted(self.problems, key=lambda p: p[0])])

    def shown(self, row: int, column: int) -> str:
        cell = self.rows[row][column]
        return cell[:40] if isinstance(cell, str) else f"{cell:.15g}"

    def labels(self, column: int, required: bool = True) -> list[str]:
        """Text, with each label's variants of letter case in the spelling that comes first."""
        self.used.add(column)
        spellings: dict[str, str] = {}
        labels = []
        for row, cell in enumerate(self.cells(column)):
            text = cell if isinstance(cell, str) else f"{cell:.15g}"
            if numbers.is_missing(text):
                text = ""
                if required:
                    self.complain(row, column, "is blank. Fill it in on every row.")
            labels.append(spellings.setdefault(text.casefold(), text))
        return labels

    def settle_decimal_mark(self, columns: Sequence[int], large: bool = True) -> str:
        if self.decimal:
            return self.decimal
        cells = [cell for column in columns for cell in self.cells(column) if not numbers.is_missing(cell)]
        mark = numbers.proven_mark(cells)
        doubtful = next((cell for cell in cells if numbers.has_two_readings(cell)), None)
        if mark or doubtful is None:
            return mark or "."
        # Other columns may be dates or ages such as 1.2, so they cannot shrink a count to a thousandth.
        others = [c for c, header in enumerate(self.headers) if names.role_of(header) != "age"]
        mark = numbers.proven_mark(cell for column in others for cell in self.cells(column))
        mark = None if large and mark == doubtful[-4] and (mark, self.delimiter) != (".", ",") else mark
        mark = mark or numbers.likely_mark(cells, self.delimiter, large)
        if mark is None:
            row, column = next((r, c) for c in columns for r, cell in enumerate(self.cells(c)) if cell == doubtful)
            raise InputError(
                f"{self.source}, row {self.row_numbers[row]}, column '{self.headers[column]}': '{doubtful}' is "
                f"ambiguous: its '{doubtful[-4]}' could separate thousands or decimals. Say which is the decimal "
                "mark with --decimal point or --decimal comma."
            )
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
            value = numbers.parse(
                cell.removesuffix("%").strip() if high == 100 and isinstance(cell, str) else cell, mark
            )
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
            self.complain(row, column, f"'{self.shown(row, column)}' {fault}. Enter {wanted}, or leave it blank.")
        return values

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
        years = np.full(len(self.rows), -1)
        for row, cell in enumerate(self.cells(column)):
            readings = [numbers.parse(cell, mark) for mark in ".,"]
            valid = [v for v in readings if v is not None and FIRST_YEAR <= v <= LAST_YEAR and v == int(v)]
            if valid:
                years[row] = max(valid)
            else:
                self.complain(row, column, f"'{self.shown(row, column)}' is not a year. Enter one such as 1998.")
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
                    f"{self.shown(row, column)} is a duplicate: row {self.row_numbers[first[key]]} has the same "
                    f"{what}. Keep one of the rows, or add them together.{hint}",
                )

    def describe(self, recognised: str) -> None:
        """Note what was recognised, and which columns were not used."""
        unused = [
            c for c, header in enumerate(self.headers) if (header or c) and c not in self.used and self.has_values(c)
        ]
        left_out = f" Columns not used: {self.columns(unused)}." if unused else ""
        self.notes.append(f"{self.source}: {recognised}.{left_out}")


def span(years: Iterable[int]) -> str:
    """'1971-1983', with any gaps named."""
    present = {int(year) for year in years}
    first, last = min(present), max(present)
    gaps = [year for year in range(first, last) if year not in present]
    return (f"{first}-{last}" if last > first else str(first)) + (f" (none for {listing(gaps, 8)})" if gaps else "")
