"""A file's projection matrix, or its matrices of survival and births. Columns are "from" and rows are "to"."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import names, numbers
from salmon_bayes.reading.cells.source import Reading, Sheet, Source, read_sheets, table_of
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.cells.workbook import several_sheets

# COMPADRE's letters: A is the whole matrix, U survival, F births and C clonal births.
WHOLE, SURVIVAL, BIRTHS, CLONES = "A", "U", "F", "C"
_LETTER_OF = {"survival": SURVIVAL, "survie": SURVIVAL, "t": SURVIVAL, "transitions": SURVIVAL, "clonal": CLONES}
_LETTER_OF |= dict.fromkeys(("births", "fecundity", "fertility", "reproduction", "fecondite"), BIRTHS)
_LETTER_OF |= {letter.lower(): letter for letter in (WHOLE, SURVIVAL, BIRTHS, CLONES)}
_NUMBERED = re.compile(r"(?:mat)?([AUFC])[._]?(\d+)")


@dataclass(frozen=True)
class Matrix:
    stages: list[str]
    values: np.ndarray
    table: Table

    @property
    def is_numbered(self) -> bool:
        """Whether the stages are only 1, 2, ... or U1, U2, ..."""
        return all(re.fullmatch(r"(?:mat)?[AUFCVX]?[._]?\d+", stage) for stage in self.stages)

    def ordered_as(self, other: "Matrix") -> np.ndarray:
        """The values, with the stages in the other matrix's order."""
        own, wanted = ([names.plain(stage) for stage in matrix.stages] for matrix in (self, other))
        if len(own) == len(wanted) and (self.is_numbered or other.is_numbered):
            return self.values
        if sorted(own) != sorted(wanted):
            raise InputError(
                f"The matrices have different stages: {listing(other.stages, 8)} in {other.table.source}, but "
                f"{listing(self.stages, 8)} in {self.table.source}."
            )
        order = [own.index(stage) for stage in wanted]
        return self.values[np.ix_(order, order)]


def read_matrices(source: Source, reading: Reading) -> dict[str, Matrix]:
    """By letter: as sheets, one below the other, or side by side. A file's only matrix is `WHOLE`."""
    sheets = read_sheets(source, reading)
    parts = {letter: sheet for sheet in sheets if (letter := _letter(sheet.name))}
    if len(sheets) == 1:
        parts = _one_below_the_other(sheets[0]) or _side_by_side(sheets[0]) or {WHOLE: sheets[0]}
    elif len(parts) < 2:
        raise several_sheets(sheets[0].source, [sheet.name for sheet in sheets])
    return {letter: _matrix(table_of(sheet, reading, matrix=True)) for letter, sheet in parts.items()}


def _letter(title: Any) -> str | None:
    return _LETTER_OF.get(re.sub(r"^mat(rix)?|mat(rix)?$", "", names.squeezed(str(title))))


def _one_below_the_other(sheet: Sheet) -> dict[str, Sheet]:
    """Each under a title such as matU, which may stand in the corner of its header."""
    starts = {}
    for number, row in enumerate(sheet.grid):
        filled = [str(cell).strip() for cell in row if str(cell).strip()]
        if filled and not any(map(numbers.is_number, filled)) and (letter := _letter(filled[0])):
            starts[number] = letter
    if len(set(starts.values())) < max(len(starts), 2):
        return {}
    ends = [*list(starts)[1:], len(sheet.grid)]
    return {
        letter: replace(sheet, grid=[[]] * start + sheet.grid[start:end], header_rows=0)
        for (start, letter), end in zip(starts.items(), ends, strict=True)
    }


def _side_by_side(sheet: Sheet) -> dict[str, Sheet]:
    """Under the headers U1, U2, ... and F1, F2, ..."""
    for top, row in enumerate(sheet.grid[:5]):
        letters = {c: found[1] for c, cell in enumerate(row) if (found := _NUMBERED.fullmatch(str(cell).strip()))}
        if {SURVIVAL, BIRTHS} <= set(letters.values()) and len(letters) > len(sheet.grid) - top:
            labels = list(range(min(letters)))[-1:]
            parts = {letter: labels + [c for c in letters if letters[c] == letter] for letter in letters.values()}
            return {
                letter: replace(sheet, grid=[[line[c] for c in columns if c < len(line)] for line in sheet.grid])
                for letter, columns in parts.items()
            }
    return {}


def _matrix(table: Table) -> Matrix:
    stages, columns = _stages(table)
    mark = table.settle_decimal_mark(columns, large=False)
    values = np.column_stack([table.values(column, mark=mark) for column in columns])
    for row, column in np.argwhere(np.isnan(values)).tolist():
        if numbers.is_missing(table.rows[row][columns[column]]):
            table.complain(row, columns[column], "is blank. Enter 0 where there is no transition.", "blank")
    table.check()
    table.roles |= dict.fromkeys(range(len(table.headers)), "to") | dict.fromkeys(columns, "from")
    return Matrix(stages, values, table)


def _stages(table: Table) -> tuple[list[str], list[int]]:
    """The stages' names, and the columns that hold them. Puts the rows into the columns' order."""
    size, width = len(table.rows), len(table.headers)
    labelled = width == size + 1 and (any(table.headers) or not any(map(numbers.is_number, table.cells(0))))
    if width != size + labelled:
        raise InputError(
            f"{table.source} is not a square matrix: it has {size} rows and {width} columns, counting any labels."
        )
    columns = list(range(labelled, width))
    stages = [table.headers[column] for column in columns]
    labels = table.labels(0) if labelled else [str(n + 1) for n in range(size)]
    if not any(stages):
        stages = labels
        table.headers[labelled:] = stages
    if len(set(stages)) < size:
        raise InputError(f"{table.source} names a stage twice: {listing(stages)}.")
    wanted, found = list(map(names.plain, stages)), list(map(names.plain, labels))
    if labelled and sorted(wanted) == sorted(found) and len(set(found)) == size:
        order = [found.index(stage) for stage in wanted]
        table.rows, table.row_numbers = [table.rows[i] for i in order], [table.row_numbers[i] for i in order]
    return stages, columns
