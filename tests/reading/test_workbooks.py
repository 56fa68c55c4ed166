"""Merged cells, hidden sheets, errors and unsaved formulas, in every format of workbook."""

import zipfile

import pytest
import xlwt

from salmon_bayes import InputError
from salmon_bayes.reading.returns import read_yearly_table
from tests.reading.rivers import expected, read, save, simulated, tidy, wide, workbook

COUNTS, AGES = simulated([1, 2], years=5), ["1SW", "MSW"]
RIGHT, GRID = expected(COUNTS, AGES), wide(COUNTS, AGES)
MARK = 987654321  # stands where a test puts something else into the file's XML


def rewritten(path, *changes):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    for old, new in changes:
        assert any(old.encode() in content for content in members.values())
        members = {name: content.replace(old.encode(), new.encode()) for name, content in members.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def with_last_cell(folder, kind, what):
    """A workbook whose cell C6 holds an error, or a formula that was never calculated."""
    grid = [*GRID[:-1], [*GRID[-1][:-1], MARK]]
    if kind == "ods":
        cell = f'office:value-type="float" office:value="{MARK}"'
        error = ' office:value-type="string" office:string-value="" calcext:value-type="error"' * (what == "error")
        return rewritten(save(folder, grid, kind), (cell, f'table:formula="of:=[.B6]*2"{error}'), (str(MARK), ""))
    book = workbook({"Returns": grid}, kind)
    if kind == "xlsx":
        book.active["C6"] = "#DIV/0!" if what == "error" else "=B6*2"
    elif what == "error":
        book.get_sheet(0).row(5).set_cell_error(2, "#DIV/0!")
    else:
        book.get_sheet(0).write(5, 2, xlwt.Formula("B6*2"))
    book.save(folder / f"cells.{kind}")
    return folder / f"cells.{kind}"


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_cell_with_an_error_is_named(tmp_path, kind):
    path = with_last_cell(tmp_path, kind, "error")
    assert "read as blank: C6" in " ".join(read_yearly_table(path).notes)
    assert read(path) == {key: count for key, count in RIGHT.items() if key[1:] != (2004, "MSW")}


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_formula_with_no_saved_value_stops_the_reading(tmp_path, kind):
    with pytest.raises(InputError, match="row 6, column 'MSW': is a formula with no saved value"):
        read(with_last_cell(tmp_path, kind, "formula"))


def test_formulas_and_their_saved_values(tmp_path):
    def book(value, kind=""):
        path = with_last_cell(tmp_path, "xlsx", "formula")
        with zipfile.ZipFile(path) as archive:
            sheet = archive.read("xl/worksheets/sheet1.xml").decode()
        cell = sheet[sheet.index('<c r="C6"') : sheet.rindex("</row>")]
        return rewritten(path, (cell, f'<c r="C6"{kind}><f>B6*2</f><v>{value}</v></c>'))

    assert read(book(12))["", 2004, "MSW"] == 12
    assert ("", 2004, "MSW") not in read(book("", ' t="str"'))
    with pytest.raises(InputError, match="no saved value"):  # all formulas are 0, and Excel is asked to calculate
        read(book(0))


def test_unsaved_formulas_matter_only_where_they_are_read(tmp_path):
    totals = [[*row, "=1+1" if n else "Total"] for n, row in enumerate(GRID)]
    assert read(save(tmp_path, [*totals, ["Mean", "=1+1", "=1+1"]], "xlsx")) == RIGHT
    with pytest.raises(InputError, match=r"^[^\n]*row 7, column 'Year': is a formula[^\n]*$") as error:
        read(save(tmp_path, [*GRID, ["=A6+1", "=B6", "=C6"]], "xlsx"))
    assert len(error.value.cells) == 3


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_hidden_and_unchosen_sheets_play_no_part(tmp_path, kind):
    old = [["Year", "1SW"], [1990, "#REF!"], [1991, 4], [1992, 5]]
    book, path = workbook({"Alder": GRID, "Birch": old}, kind), tmp_path / f"book.{kind}"
    book.save(path)
    assert "#REF!" not in " ".join(read_yearly_table(path).notes).split("Birch")[0]
    assert read(path, sheet="Alder") == RIGHT
    if kind == "xlsx":
        book["Birch"].sheet_state = "hidden"
        book["Birch"]["XFD1048576"] = 1
    else:
        book.get_sheet(1).visibility = 1
    book.save(path)
    assert read(path) == RIGHT
    assert "#REF!" not in " ".join(read_yearly_table(path).notes)


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_merged_labels_fill_their_rows_but_merged_counts_do_not(tmp_path, kind):
    rows = [
        ["Alder" * (n == 0), year if n % 2 == 0 else "", *row] for n, (year, *row) in enumerate(tidy(COUNTS, AGES)[1:])
    ]
    rows[-1][-1] = ""
    book = workbook({"Returns": [["River", "Year", "Age", "Count"], *rows]}, kind)
    for top, bottom, column in [(1, 10, 0), *((row, row + 1, 1) for row in range(1, 10, 2)), (9, 10, 3)]:
        if kind == "xlsx":
            book.active.merge_cells(None, top + 1, column + 1, bottom + 1, column + 1)
        else:
            book.get_sheet(0).merged_ranges.append((top, bottom, column, column))
    book.save(path := tmp_path / f"merged.{kind}")
    assert [row[:2] for row in read_yearly_table(path).tables[0].rows] == [["Alder", 2000 + n // 2] for n in range(10)]
    assert read(path) == dict(list(expected(COUNTS, AGES, "Alder").items())[:-1])


RIVERS = {
    "cp1250": "Słupia, Parsęta, Drwęca, Ohře, Łeba, Vltava Černá, Körös Fő, Wieprza Dolną|Górna, Ještědský potok",
    "iso8859_2": "Wisła|Świna|Grabową",
    "cp1257": "Žeimena|Šventoji, Salaca|Irbe Ziemeļu, Pärnu|Šeška jõgi, Vilnelė",
    "cp1252": "Målselva|Nærøydalselva, Mörrumsån, Þjórsá|Elliðaár, Näätämöjoki, Sée|Sélune, Grande Rivière, "
    "Île aux Hêtres, Miño, Stjørdal, Søa",
    "cp850": "Målselva|Stjørdalselva",
    "mac_roman": "Matapédia|Sainte-Thérèse",
    "cp1251": "Варзуга|Поной",
}


@pytest.mark.parametrize(("encoding", "rivers"), [(page, own) for page in RIVERS for own in RIVERS[page].split(", ")])
def test_code_pages(tmp_path, encoding, rivers):
    grid = [["River", *GRID[0]], *([river, *row] for river in rivers.split("|") for row in GRID[1:])]
    assert {stock for stock, _, _ in read(save(tmp_path, grid, encoding=encoding))} == set(rivers.split("|"))


@pytest.mark.parametrize(("value", "form"), [(1e18, "[h]:mm:ss"), (-1e18, "yyyy-mm-dd")])
def test_a_huge_number_that_is_formatted_as_a_date(tmp_path, value, form):
    book = workbook({"Returns": [*GRID, [2005, value, 1]]})
    book.active["B7"].number_format = form
    book.save(tmp_path / "dates.xlsx")
    with pytest.raises(InputError, match="formatted as a date"):
        read(tmp_path / "dates.xlsx")
