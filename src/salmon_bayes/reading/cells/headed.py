"""A file's cells under their headers: which column plays which role, and where a cell stood in the file."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, compress
from typing import Any

from salmon_bayes.errors import AmbiguousInput, BadCell, InputError, column_choice, listing, unknown
from salmon_bayes.reading.cells import dates, names, numbers
from salmon_bayes.reading.cells.problems import Problem, error_of

ENOUGH_CELLS = 200  # to tell a column of numbers from one of text


@dataclass(frozen=True)
class Origin:
    """Where a reshaped row came from: with years across it was a `column`, and each header had one of the `rows`."""

    column: str = ""
    rows: Mapping[str, int] = field(default_factory=dict)


def text_of(cell: Any) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def filled_down(cells: Iterable[Any], first: Any = "") -> list[Any]:
    """Each blank takes the cell above it, or else `first`."""
    return list(accumulate(cells, lambda above, cell: cell or above, initial=first))[1:]


@dataclass
class HeadedCells:
    """Columns are addressed by position. Problems are gathered until `check`."""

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
    sheet: str = ""  # named in messages, where several are read
    # Each column's names in a description: the one to write, its letter, others, and last its own cell's text.
    aliases: list[tuple[str, ...]] = field(default_factory=list)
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

    def locate(self, name: str) -> int:
        """The column that a description means."""
        forms: list[Callable[[str], str]] = [str] if re.fullmatch(r"\$[A-Z]+", name) else [str, names.squeezed]
        for form in forms:
            spelt = [{form(alias) for alias in own if form is str or alias[:1] != "$"} - {""} for own in self.aliases]
            found = [column for column, own in enumerate(spelt) if form(name) in own]
            found = [column for column in found if self.aliases[column][0] == name] or found
            if found[1:]:
                letters = listing(self.aliases[column][0] for column in found)
                raise InputError(f"{self.source} has several columns headed '{name}'. Give one of: {letters}.")
            if found:
                return found[0]
        raise InputError(f"{self.source} has no column '{name}'. Its columns are: {self.columns()}.")

    def locate_all(self, wanted: Iterable[str]) -> list[int]:
        """A name may also be a range of letters, such as $C:$F."""
        found: list[int] = []
        for name in wanted:
            ends = re.fullmatch(r"(\$[A-Z]+):\$?([A-Z]+)", name)
            first, last = (self.locate(end) for end in ((ends[1], f"${ends[2]}") if ends else (name, name)))
            found += range(min(first, last), max(first, last) + 1)
        return found

    def claim(self, name: str | None, role: str) -> int | None:
        """Locates the column, if one is named, and notes its role."""
        if name is None:
            return None
        self.used.add(column := self.locate(name))
        self.roles[column] = role
        return column

    def rows_with(self, labels: Mapping[str, Sequence[str]], must_occur: bool = True) -> list[bool]:
        """Whether each row has one of the labels under each of the names, whatever their case."""
        found = [True] * len(self.rows)
        for name, own in labels.items():
            self.used.add(column := self.locate(name))
            texts = {cell: text_of(cell).casefold() for cell in dict.fromkeys(self.cells(column))}
            if must_occur and (absent := [label for label in own if label.casefold() not in texts.values()]):
                raise unknown(f"'{name}' in {self.source}:", absent[0], map(text_of, texts))
            wanted = set(map(str.casefold, own))
            found = [so_far and texts[row[column]] in wanted for so_far, row in zip(found, self.rows, strict=True)]
        return found

    def unused(self) -> list[int]:
        """R's row names, which have no header, do not count."""
        return [c for c, name in enumerate(self.headers) if (name or c) and c not in self.used and self.has_values(c)]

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
                f"Choose one with --column {role}=HEADER.",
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

    def put(self, column: int, cells: Iterable[Any]) -> None:
        """In new rows, since other tables of the sheet share the old ones."""
        self.rows = [[*row[:column], cell, *row[column + 1 :]] for row, cell in zip(self.rows, cells, strict=True)]

    def has_values(self, column: int) -> bool:
        return any(not numbers.is_missing(row[column]) for row in self.rows)

    def is_numeric(self, column: int) -> bool:
        """Whether most of the cells that are filled hold numbers."""
        cells = [cell for cell in dict.fromkeys(self.cells(column)) if not numbers.is_missing(cell)][:ENOUGH_CELLS]
        figures = sum(numbers.is_number(numbers.without_percent_sign(cell)) for cell in cells)
        return figures > 0 and 2 * figures >= len(cells)

    def keep(self, wanted: Sequence[bool]) -> None:
        if all(wanted):
            return
        self.rows = list(compress(self.rows, wanted))
        self.row_numbers = list(compress(self.row_numbers, wanted))
        self.origins = list(compress(self.origins, wanted))

    def row_name(self, row: int) -> str:
        origin = self.origins[row] if self.origins else Origin()
        return f"{origin.column or self.row_numbers[row]}"

    def bad_cell(self, row: int, column: int, problem: str) -> BadCell:
        """A cell, at its place in the user's file."""
        origin, header = self.origins[row] if self.origins else Origin(), self.headers[column]
        number = origin.rows.get(header, self.row_numbers[row])
        return BadCell(number, origin.column or header, problem, self.sheet)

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
        return text_of(self.rows[row][column])[:40]

    def describe(self, recognised: str) -> None:
        """Note what was recognised, and which columns were not used."""
        unused = self.unused()
        left_out = f" Columns not used: {self.columns(unused)}." if unused else ""
        self.recognised = recognised
        self.notes.append(f"{self.source}: {recognised}.{left_out}")
