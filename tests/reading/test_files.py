"""One table in many forms reads back the same; a doubtful or huge file is refused."""

import csv
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt
from hypothesis import assume, given
from hypothesis import strategies as st

from salmon_bayes import InputError
from salmon_bayes.reading.cells import limits
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.returns import read_returns, read_yearly_table


def counts(source, **options):
    frame = read_returns(read_yearly_table(source, Reading(**options))).dropna()
    return {(row.year, row.age): row.count for row in frame.itertuples()}


cells = st.one_of(st.none(), st.integers(0, 3_000_000), st.integers(0, 500_000).map(lambda n: n / 10))
tables = st.lists(st.tuples(cells, cells), min_size=2, max_size=8).map(lambda rows: [(1234.5, 7), *rows])
ENGINES = {"xlsx": "openpyxl", "ods": "odf"}
HEADERS = [("year", "1SW", "MSW"), (" Année ", "1HM", "phm"), ("RETURN_YEAR", "Grilse", "Large salmon")]


def has_vanished_age(rows):
    counted = [row for row in rows if row != (None, None)]
    return len(counted) > 3 and any(set(age[-3:]) == {None} for age in zip(*counted, strict=True))


def ends_in_zeros(rows):
    return not any([row for row in rows if row != (None, None)][-1])


def expected(rows):
    return {
        (2000 + i, age): n
        for i, row in enumerate(rows)
        for age, n in zip(("1SW", "MSW"), row, strict=True)
        if n is not None
    }


@given(
    rows=tables,
    headers=st.sampled_from(HEADERS),
    delimiter=st.sampled_from(",;\t"),
    marks=st.sampled_from([(".", ""), (".", ","), (".", " "), (",", ""), (",", "."), (",", "\xa0"), (".", "'")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    missing=st.sampled_from(["", "NA", "n/a", "#N/A", "-", "NaN"]),
    extras=st.sets(st.sampled_from(["title", "row names", "total", "footer", "blanks", "reversed"])),
)
def test_text_forms(tmp_path_factory, rows, headers, delimiter, marks, encoding, newline, missing, extras):
    def text(value):
        return missing if value is None else f"{value:,}".translate({44: marks[1], 46: marks[0]})

    body = [[str(2000 + i), *map(text, row)] for i, row in enumerate(rows)]
    grid = [list(headers), *(body[::-1] if "reversed" in extras else body)]
    if "footer" in extras:
        grid += [["10yr avg", "5", "6"], ["Source: counts at the trap", "", ""]]
    if "total" in extras:
        totals = {str(2000 + i): text(round(sum(filter(None, row)), 1)) for i, row in enumerate(rows)}
        grid = [[*row, totals.get(row[0], "99") if n else "Total"] for n, row in enumerate(grid)]
    if "row names" in extras:
        grid = [[str(n or ""), *row] for n, row in enumerate(grid)]
    if "blanks" in extras:
        grid = [line for row in grid for line in (["", *row, ""], [])]
    if "title" in extras:
        grid = [["Returns to the river, by year; all traps"], ["Updated", "2024"], [], *grid]
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, lineterminator=newline).writerows(grid)
    path = tmp_path_factory.getbasetemp() / "forms.csv"
    path.write_bytes(file.getvalue().encode(encoding))
    assume(not has_vanished_age(rows) and not ends_in_zeros(rows))
    assert counts(path) == expected(rows)


@given(rows=tables, kind=st.sampled_from(["xlsx", "ods", "xls", "frame", "indexed frame"]), margin=st.integers(0, 2))
def test_workbooks_and_frames(tmp_path_factory, rows, kind, margin):
    frame = pd.DataFrame([(2000 + i, *row) for i, row in enumerate(rows)], columns=HEADERS[1])
    source = tmp_path_factory.getbasetemp() / f"forms.{kind}"
    if kind == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Returns")
        for (row, column), value in np.ndenumerate(np.vstack([frame.columns, frame.astype(object)])):
            sheet.write(row + margin, column + margin, None if pd.isna(value) else value)
        book.save(source)
    elif "frame" in kind:
        source = frame if kind == "frame" else frame.set_index(HEADERS[1][0])
    else:
        frame.to_excel(source, engine=ENGINES[kind], index=False, startrow=margin, startcol=margin)
    assume(not has_vanished_age(rows) and not ends_in_zeros(rows))
    assert counts(source) == expected(rows)


@pytest.mark.parametrize(
    "text",
    [
        'year,1SW\n2000,"1,234"\n2001,987\n',
        "year\t1SW\n2000\t1,234\n2001\t987\n2002\t2,000\n",
        "year;1SW\n2000;1.234\n2001;987\n2002;2.000\n",
        "year;1SW;ratio\n2000;1.234;0,5\n",
        "sep=;\nyear;1SW\n2000;1 234\n",
        '"year"\t"1SW"\n"1"\t2000\t1234\n"2"\t2001\t5\n',
    ],
)
def test_thousands_that_the_file_settles(write, text):
    assert counts(write(text))[2000, "1SW"] == 1234


def test_a_number_with_two_readings_needs_the_option(write):
    path = write("year;1SW\n2000;1,234\n2001;987\n")
    with pytest.raises(InputError, match=r"row 2, column '1SW': '1,234' is ambiguous.*--decimal"):
        counts(path)
    assert [counts(path, decimal=mark)[2000, "1SW"] for mark in ("point", "comma")] == [1234, 1.234]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("year,1SW\n", "no rows of data"),
        ("2000,5\n2001,6\n", "no header row"),
        ("year,1SW\n2000,1,234\n2001,5\n", "row 2: has 3 cells"),
        ('year,1SW\n2000,"5\n2001,6\n2002,7\n', "quotation mark"),
        ('year,1SW\n2000,1.5\n2001,2.5\n2002,"3,5"\n', "decimal mark"),
        ("year,1SW\n2000,inf\n2001,1e99\n", "2 problems"),
        ("year,1SW\n2000,5\n2001,6\n200l,7\n", "'200l' is not a year"),
        ("year,1SW\n98,5\n2001,6\n2002,7\n", "row 2.*span more than"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04 cut short", "cannot be opened as a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened as a workbook"),
    ],
)
def test_unusable_files_name_the_cause(write, content, message):
    with pytest.raises(InputError, match=message):
        counts(write(content))


def test_several_sheets_need_a_choice(tmp_path):
    path = tmp_path / "book.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["Counts"]}).to_excel(book, sheet_name="Notes", index=False)
        for name, count in (("Catch", 1), ("Spawners", 2)):
            pd.DataFrame({"year": [2000, 2001], "1SW": count}).to_excel(book, sheet_name=name, index=False)
    with pytest.raises(InputError, match=r"Catch, Spawners\. Choose one with --sheet"):
        counts(path)
    assert counts(path, sheet="spawners") == counts(path, sheet=3) == {(2000, "1SW"): 2, (2001, "1SW"): 2}


def test_too_many_bytes_or_rows(write):
    path = write("year,1SW\n" + "1,1\n" * (limits.MOST_ROWS + 1))
    with pytest.raises(InputError, match="1,000,000 rows"):
        counts(path)
    with path.open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(InputError, match="100 MB"):
        counts(path)


@pytest.mark.parametrize(
    ("suffix", "member", "old", "new"),
    [
        ("xlsx", "xl/worksheets/sheet1.xml", b'r="B2"', b'r="XFD1048576"'),
        ("ods", "content.xml", b"<table:table-row>", b'<table:table-row table:number-rows-repeated="90000000">'),
        ("xlsx", "xl/worksheets/sheet1.xml", b"<sheetData>", None),
    ],
)
def test_a_small_workbook_that_unpacks_to_a_huge_sheet(tmp_path, suffix, member, old, new):
    small, huge = tmp_path / f"small.{suffix}", tmp_path / f"huge.{suffix}"
    pd.DataFrame({"year": [2000], "1SW": [5]}).to_excel(small, engine=ENGINES[suffix], index=False)
    with zipfile.ZipFile(small) as source, zipfile.ZipFile(huge, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(
                name,
                content.replace(old, new or old + b" " * limits.MOST_UNPACKED_BYTES) if name == member else content,
            )
    with pytest.raises(InputError, match="too large"):
        counts(huge)
