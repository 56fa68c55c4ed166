"""What a workbook knows about its cells and its reading library does not tell: errors, unsaved formulas, extent."""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells import limits

Cell = tuple[int, int]  # row and column, from 0
_CELL_REFERENCE = re.compile(r"([A-Za-z]+)(\d+)")
_SHEET, _FORMULA, _BOOLEAN_OR_ERROR, _END = 0x85, 0x06, 0x205, 0x0A  # kinds of record in an xls file


@dataclass
class Marks:
    errors: list[Cell] = field(default_factory=list)
    unsaved: list[Cell] = field(default_factory=list)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)


def reference(cell: Cell) -> str:
    """(2, 1) -> B3"""
    letters, column = "", cell[1] + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{cell[0] + 1}"


def check_unpacked_size(archive: zipfile.ZipFile, source: str) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.MOST_UNPACKED_BYTES:
        raise InputError(
            f"{source} is too large: it unpacks to more than the limit of "
            f"{limits.MOST_UNPACKED_BYTES // 1_000_000} MB. Copy the table that you need into a new file."
        )


def xlsx_marks(archive: zipfile.ZipFile, sheet: str, source: str) -> Marks:
    """Also measures the sheet, before the library builds it as a full rectangle."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    entry = next(entry for entry in book.iterfind(".//{*}sheet") if entry.get("name") == sheet)
    link = next(value for key, value in entry.attrib.items() if key.endswith("}id"))
    target = next(other.attrib["Target"] for other in links if other.get("Id") == link)
    wanted = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()
    scan = _XlsxScan(source)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = scan.start, scan.end, scan.text
    with archive.open(next((name for name in archive.namelist() if name.lower() == wanted), wanted)) as file:
        parser.ParseFile(file)
    # Some programs save 0 for every formula, and ask Excel to calculate when it opens the file.
    asks = any(setting.get("fullCalcOnLoad") in ("1", "true") for setting in book.iterfind(".//{*}calcPr"))
    if asks and not scan.has_results:
        scan.marks.unsaved += scan.zeros
    return scan.marks


class _XlsxScan:
    def __init__(self, source: str) -> None:
        self.source, self.marks = source, Marks()
        self.row = self.column = self.widest = 0
        self.kind = self.value = ""
        self.is_formula = self.in_value = self.has_results = False
        self.zeros: list[Cell] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "row":
            self.row, self.column = _whole(attributes.get("r"), self.row + 1), 0
        elif tag == "c":
            self.column += 1
            self.kind, self.value, self.is_formula = attributes.get("t", ""), "", False
            if found := _CELL_REFERENCE.fullmatch(attributes.get("r", "")):
                letters = reversed(found[1].upper())
                self.column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters))
                self.row = _whole(found[2], self.row)
        elif tag in ("f", "v", "is"):
            self.is_formula |= tag == "f"
            self.in_value = tag != "f"
            self.widest = max(self.widest, self.column)
            limits.check_extent(self.source, self.row - 1, self.widest)

    def text(self, text: str) -> None:
        if self.in_value and not self.value:
            self.value = text.strip()

    def end(self, tag: str) -> None:
        if tag.rpartition(":")[2] != "c":
            return
        self.in_value, cell = False, (self.row - 1, self.column - 1)
        if self.kind == "e":
            self.marks.errors.append(cell)
        elif self.is_formula and not self.value and self.kind != "str":  # "str" is a result of empty text
            self.marks.unsaved.append(cell)
        elif self.is_formula and self.value == "0":
            self.zeros.append(cell)
        elif self.is_formula:
            self.has_results = True


def ods_marks(archive: zipfile.ZipFile, source: str) -> dict[str, Marks]:
    """For every sheet, since the library builds them all when it opens the file."""
    scan, parser = _OdsScan(source), expat.ParserCreate()
    parser.StartElementHandler = scan.start
    with archive.open("content.xml") as file:
        parser.ParseFile(file)
    return scan.sheets


class _OdsScan:
    def __init__(self, source: str) -> None:
        self.source, self.marks = source, Marks()
        self.sheets: dict[str, Marks] = {}
        self.row = self.column = self.widest = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "table":
            self.row = self.widest = 0
            self.marks = self.sheets.setdefault(attributes.get("table:name", ""), Marks())
        elif tag == "table-row":
            self.row, self.column = self.row + _whole(attributes.get("table:number-rows-repeated"), 1), 0
        elif tag in ("table-cell", "covered-table-cell"):
            first = self.column
            self.column += _whole(attributes.get("table:number-columns-repeated"), 1)
            if "office:value-type" in attributes or "table:formula" in attributes:
                self.widest = max(self.widest, self.column)
                limits.check_extent(self.source, self.row - 1, self.widest)
                self._mark([(self.row - 1, column) for column in range(first, self.column)], attributes)

    def _mark(self, cells: list[Cell], attributes: dict[str, str]) -> None:
        kind = attributes.get("office:value-type")
        # LibreOffice gives no type to a result of empty text, as from IF(A1 > 0; A1; "").
        is_empty_text = kind is None and '""' in attributes.get("table:formula", "")
        has_no_value = kind is None or (kind == "float" and not attributes.get("office:value"))
        if attributes.get("calcext:value-type") == "error":
            self.marks.errors += cells
        elif "table:formula" in attributes and has_no_value and not is_empty_text:
            self.marks.unsaved += cells
        rows, columns = (_whole(attributes.get(f"table:number-{way}-spanned"), 1) for way in ("rows", "columns"))
        if cells and rows * columns > 1:
            row, column = cells[0]
            self.marks.merged.append((cells[0], (row + rows - 1, column + columns - 1)))


def xls_marks(content: bytes, position: int) -> Marks:
    import olefile

    with olefile.OleFileIO(io.BytesIO(content)) as container:
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    starts = [struct.unpack_from("<I", body)[0] for kind, body in _records(stream, 0) if kind == _SHEET]
    marks, has_results = Marks(), False
    for kind, body in _records(stream, starts[position]):
        if kind == _BOOLEAN_OR_ERROR and body[7]:
            marks.errors.append(struct.unpack_from("<HH", body))
        elif kind == _FORMULA:
            result = body[6] if body[12:14] == b"\xff\xff" else None  # 2 is an error, and 3 is empty text
            has_results |= result != 3
            if result in (2, 3):
                (marks.errors if result == 2 else marks.unsaved).append(struct.unpack_from("<HH", body))
    # The format has no mark for a formula that was never calculated: such a sheet has empty text in all of them.
    return Marks(marks.errors) if has_results else marks


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        if kind == _END:
            return
        yield kind, stream[start + 4 : start + 4 + size]
        start += 4 + size


def _whole(text: str | None, default: int) -> int:
    return int(text[:18]) if text and text.isdecimal() else default
