"""Excel and OpenDocument workbooks -> the cells of their sheets."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from salmon_bayes.errors import AmbiguousInput, Choice, InputError, listing
from salmon_bayes.reading.cells import dates, limits, numbers
from salmon_bayes.reading.cells import workbook_marks as marks

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ERROR_TEXT = re.compile(r"#(?:REF|DIV/0|VALUE|VALEUR|NUM|NOMBRE|NULL)!|#(?:NAME|NOM)\?|Err:\d{3}")
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, ElementTree.ParseError, struct.error)
_MISSING_PART = (KeyError, IndexError, StopIteration, OSError, NotImplementedError)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


class Workbook:
    """Reads a sheet only when it is asked for, so that hidden and unchosen sheets play no part."""

    def __init__(self, content: bytes, source: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.source, self._content = source, content
        self._marks: dict[str, marks.Marks] = {}
        with self._opening():
            self._archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(ZIP) else None
            if self._archive:
                marks.check_unpacked_size(self._archive, source)
                if "content.xml" in self._archive.namelist():
                    self._marks = marks.ods_marks(self._archive, source)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.names: list[str] = self._book.sheet_names
        self.visible = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def named(self, sheet: str | int) -> str:
        wanted = str(sheet).strip().casefold()
        for label, name in [*((name, name) for name in self.names), *enumerate(self.names, start=1)]:
            if str(label).strip().casefold() == wanted:
                return name
        raise AmbiguousInput(
            f"{self.source} has no sheet '{sheet}'. Give --sheet one of: {listing(self.visible)}.",
            Choice("--sheet", tuple(self.visible)),
        )

    def with_tables(self) -> list[str]:
        """The visible sheets that hold a table of numbers; or else the first."""
        if not self.visible:
            raise InputError(f"{self.source} has no visible sheets.")
        tables = [name for name in self.visible if self._holds_a_table(name)] if self.visible[1:] else []
        return tables or self.visible[:1]

    def cells(self, name: str, notes: list[str]) -> list[list[Any]]:
        """Errors are blank, formulas with no saved value are `UNSAVED`, and merged labels fill their rows."""
        sheet, found = self._sheet(name)
        with self._opening():
            grid = sheet.to_python(skip_empty_area=False)
        as_text = [
            (r, c)
            for r, row in enumerate(grid)
            for c, cell in enumerate(row)
            if isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell)
        ]
        errors = sorted({*found.errors, *as_text})
        for cells, value, what in (
            (errors, "", "cells with errors such as #REF! are read as blank"),
            (sorted(found.unsaved), numbers.UNSAVED, "formulas that were never calculated have no value"),
        ):
            for row, column in cells:
                _put(grid, row, column, value)
            if cells:
                where = f", sheet '{name}'" if self.visible[1:] else ""
                notes.append(f"{self.source}{where}: {what}: {listing(map(marks.reference, cells), 8)}.")
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or found.merged:
            label = grid[top][left] if top < len(grid) and left < len(grid[top]) else ""
            # A merged count stands for its cells together, so it is never repeated.
            if not numbers.is_number(str(label)) or (_is_year(label) and _holds_years(grid, left)):
                for row in range(top + 1, min(bottom + 1, len(grid))):
                    _put(grid, row, left, label)
        return grid

    def _holds_a_table(self, name: str) -> bool:
        sheet, found = self._sheet(name)
        with self._opening():
            rows = sheet.to_python(nrows=100) if sheet.width > 1 else []
        return sum(any(re.fullmatch(r"[\d.,\s-]+", str(cell)) for cell in row) for row in rows) + len(found.unsaved) > 1

    def _sheet(self, name: str) -> tuple[Any, marks.Marks]:
        with self._opening():
            if self._archive is None:
                self._marks[name] = marks.xls_marks(self._content, self.names.index(name))
            elif name not in self._marks and "xl/workbook.xml" in self._archive.namelist():
                self._marks[name] = marks.xlsx_marks(self._archive, name, self.source)
            sheet = self._book.get_sheet_by_name(name)
        limits.check_extent(self.source, *(sheet.end or (0, 0)))
        return sheet, self._marks.get(name, marks.Marks())

    @contextmanager
    def _opening(self) -> Iterator[None]:
        from python_calamine import CalamineError

        try:
            yield
        except (CalamineError, *_DAMAGE, *_MISSING_PART) as error:
            raise InputError(
                f"{self.source} cannot be opened as a workbook ({error}). If it is damaged or has a password, "
                "save it again as xlsx or CSV."
            ) from None
        except BaseException as error:
            # The library's panics have no class that can be imported, and are not Exceptions.
            if not isinstance(error, OverflowError) and type(error).__name__ != "PanicException":
                raise
            raise InputError(
                f"{self.source} has a cell that cannot be read ({error}), such as a huge number that is formatted as a "
                "date or time. Format it as a number."
            ) from None


def several_sheets(source: str, sheets: list[str]) -> AmbiguousInput:
    return AmbiguousInput(
        f"{source} has several sheets with tables: {listing(sheets)}. Choose one with --sheet.",
        Choice("--sheet", tuple(sheets)),
    )


def _is_year(cell: Any) -> bool:
    return dates.likely_year(str(cell)) is not None


def _holds_years(grid: list[list[Any]], column: int) -> bool:
    """Whether the numbers of a column are all years, which a column of counts near 2,000 is not."""
    cells = [row[column] for row in grid if column < len(row)]
    return all(_is_year(cell) for cell in cells if numbers.is_number(str(cell)))


def _put(grid: list[list[Any]], row: int, column: int, value: Any) -> None:
    grid += [[] for _ in range(row + 1 - len(grid))]
    grid[row] += [""] * (column + 1 - len(grid[row]))
    grid[row][column] = value
