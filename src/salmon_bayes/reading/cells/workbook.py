"""Excel and OpenDocument workbooks -> cells."""

import io
import re
import zipfile
import zlib
from typing import Any
from xml.parsers import expat

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import limits

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELL_REFERENCE = re.compile(r"([A-Za-z]+)(\d+)")


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


def read_sheet(content: bytes, source: str, sheet: str | int | None, notes: list[str]) -> list[list[Any]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if content.startswith(ZIP) and (errors := _inspect(content, source)):
            notes.append(f"{source}: cells with errors such as #REF! are read as blank: {listing(errors, 8)}.")
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        name = _choose(book, source, sheet, notes)
        cells = book.get_sheet_by_name(name)
        last_row, last_column = cells.end or (0, 0)
        limits.check_extent(source, last_row, last_column)
        return cells.to_python(skip_empty_area=False)
    except (CalamineError, zipfile.BadZipFile, zlib.error, expat.ExpatError, NotImplementedError) as error:
        raise InputError(
            f"{source} cannot be opened as a workbook ({error}). If it is damaged or has a password, "
            "save it again as xlsx or CSV."
        ) from None


def _choose(book: Any, source: str, sheet: str | int | None, notes: list[str]) -> str:
    names: list[str] = book.sheet_names
    if sheet is not None:
        wanted = str(sheet).strip().casefold()
        for label, name in [*((name, name) for name in names), *enumerate(names, start=1)]:
            if str(label).strip().casefold() == wanted:
                return name
        raise InputError(f"{source} has no sheet '{sheet}'. Give --sheet one of: {listing(names)}.")
    tables = [name for name in names if _holds_a_table(book.get_sheet_by_name(name))]
    if len(tables) > 1:
        raise InputError(f"{source} has several sheets with tables: {listing(tables)}. Choose one with --sheet.")
    if not names:
        raise InputError(f"{source} has no sheets.")
    name = (tables or names)[0]
    if len(names) > 1:
        notes.append(f"{source}: read sheet '{name}'; the others hold no table of numbers.")
    return name


def _holds_a_table(sheet: Any) -> bool:
    rows = sheet.to_python(nrows=100) if sheet.width > 1 else []
    return sum(any(re.fullmatch(r"[\d.,\s-]+", str(cell)) for cell in row) for row in rows) > 1


def _inspect(content: bytes, source: str) -> list[str]:
    """Measures each sheet before the library builds it as a full rectangle. Returns the cells that hold errors."""
    errors = []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MOST_UNPACKED_BYTES:
            raise InputError(
                f"{source} is too large: it unpacks to more than the limit of "
                f"{limits.MOST_UNPACKED_BYTES // 1_000_000} MB. Copy the table that you need into a new file."
            )
        for member in archive.infolist():
            if member.filename.lower().endswith(".xml"):
                parser, extent = expat.ParserCreate(), _Extent(source)
                parser.StartElementHandler = extent.start
                with archive.open(member) as file:
                    parser.ParseFile(file)
                errors += extent.errors
    return errors


class _Extent:
    """Follows a sheet's XML (xlsx or ods) and refuses a filled cell that lies beyond the limits."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.row = self.column = self.widest = 0
        self.errors: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self.column += 1
            if attributes.get("t") == "e":
                self.errors.append(attributes.get("r", "?"))
            if reference := _CELL_REFERENCE.fullmatch(attributes.get("r", "")):
                letters = reversed(reference[1].upper())
                self.column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters))
                self.row = _whole(reference[2], self.row)
        elif tag == "row":
            self.row, self.column = _whole(attributes.get("r"), self.row + 1), 0
        elif tag == "table":
            self.row = self.widest = 0
        elif tag == "table-row":
            self.row, self.column = self.row + _whole(attributes.get("table:number-rows-repeated"), 1), 0
        elif tag in ("table-cell", "covered-table-cell"):
            self.column += _whole(attributes.get("table:number-columns-repeated"), 1)
        if tag in ("v", "is") or (tag == "table-cell" and "office:value-type" in attributes):
            self.widest = max(self.widest, self.column)
            limits.check_extent(self.source, self.row - 1, self.widest)


def _whole(text: str | None, default: int) -> int:
    return int(text[:18]) if text and text.isdecimal() else default
