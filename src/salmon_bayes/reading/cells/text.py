"""Bytes -> text -> the cells of a delimited file."""

import codecs
import csv
import io
import re
import tomllib
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Any

from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells import code_pages, limits

DELIMITERS = "\t;,|"
MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, most: int = limits.MOST_BYTES) -> bytes:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    try:
        with path.open("rb") as file:
            content = b"" if (too_large := path.stat().st_size > most) else file.read(most + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if too_large or len(content) > most:
        raise InputError(f"{path.name} is too large: the limit is {most // 1_000_000} MB.")
    return content


def read_toml(path: Path) -> dict[str, Any]:
    written = decode(read_bytes(path, limits.MOST_TOML_BYTES), path.name, [])
    try:
        # French keyboards and word processors put in no-break spaces.
        return tomllib.loads(written.replace("\xa0", " "))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = " Write paths with / and not \\." if "scape" in str(error) or "hex" in str(error) else ""
        raise InputError(f"{path.name} is not valid TOML: {error}.{hint}") from None


def decode(content: bytes, source: str, notes: list[str]) -> str:
    encoding = next((name for mark, name in MARKED_ENCODINGS if content.startswith(mark)), "utf-8")
    start = content[:2000]
    if encoding == "utf-8" and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{source} is cut short or damaged: it is not whole {encoding} text.") from None
        text = _from_code_page(content, source, notes)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{source} is not a text file or a workbook. Save it as CSV, xlsx, xls or ods.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _from_code_page(content: bytes, source: str, notes: list[str]) -> str:
    """Only the stray bytes are converted, since rows pasted from elsewhere may be UTF-8."""
    code_page = code_pages.likely_code_page(content)
    text = re.sub(
        "[\udc80-\udcff]+",
        lambda strays: strays[0].encode(errors="surrogateescape").decode(code_page, errors="replace"),
        content.decode(errors="surrogateescape"),
    )
    if code_page != "cp1252":  # two of its letters can happen to be valid UTF-8
        text = content.decode(code_page, errors="replace")
    example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    notes.append(
        f"{source} is not UTF-8, so it was read as {code_pages.name_of(code_page)}. If "
        f"'{example[0] if example else ''}' is misspelt, save the file as CSV UTF-8."
    )
    return text


def split_cells(text: str, source: str) -> tuple[list[list[str]], str]:
    """The rows of cells, and the delimiter."""
    limits.check_extent(source, text.count("\n") - 1, 1)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text[:200_000])
    if delimiter == "," and "," not in text and re.search(r'[\d"] +[\d"N]', text):
        delimiter, text = " ", re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))  # as R's write.table gives
    if text.count(delimiter) > limits.MOST_CELLS:
        limits.check_extent(source, limits.MOST_ROWS, limits.MOST_COLUMNS)
    text = _accountants_zeros(text, delimiter)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error:
        raise InputError(f"{source}, row {reader.line_num}: a cell runs on. Check its quotation marks.") from None
    if reader.line_num > len(rows):  # some cell has several lines
        swallowed = re.compile(rf"\n[^\n]*\d{re.escape(delimiter)}\S")
        for number, row in enumerate(rows, start=1):
            if any(swallowed.search(cell) for cell in row):
                raise InputError(f"{source}, row {number}: a stray quotation mark takes in the next rows. Remove it.")
    return rows, delimiter


def _accountants_zeros(text: str, delimiter: str) -> str:
    """Excel's accounting format pads its numbers, and writes zero as a padded dash. A bare dash is missing."""
    before, after = rf'(?<![^{re.escape(delimiter)}\n])"?', rf'"?(?![^{re.escape(delimiter)}\n])'
    if " -" in text and re.search(rf"{before} \d[\d,.]* {after}", text):
        return re.sub(rf"{before} - {{2,4}}{after}", "0", text)
    return text


def _delimiter(sample: str) -> str:
    """The first of tab, semicolon, comma and bar that splits most rows into the same number of cells."""
    agreement = {}
    for delimiter in DELIMITERS:
        try:
            rows = islice(csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True), 500)
            widths = Counter(len(row) for row in rows if any(cell.strip() for cell in row))
        except csv.Error:
            continue
        split = [count for width, count in widths.items() if width > 1]
        agreement[delimiter] = (max(split, default=0) + sum(split)) / 2
    best = max(agreement.values(), default=0)
    # Decimal commas split rows too, so the comma must win clearly.
    return next((mark for mark, score in agreement.items() if score > 0.6 * best), ",")
