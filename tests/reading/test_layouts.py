"""The ways in which agencies lay out their headers, years and sheets."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from salmon_bayes.errors import AmbiguousInput, Choice, InputError
from salmon_bayes.reading.returns import read_returns, read_yearly_table
from tests.reading.rivers import FIRST, across, beside, brood, expected, read, save, simulated, tidy, wide, workbook

WAITS = [4, 5, 6]
COUNTS, OTHER = simulated(WAITS), simulated(WAITS, seed=1)
AGES, HEADERS = ["4", "5", "6"], ["Age 4", "Age 5", "Age 6"]
RIGHT = expected(COUNTS, AGES)
TWO_RIVERS = expected(COUNTS, AGES, "Alder") | expected(OTHER, AGES, "Birch")
YEARS = range(FIRST, FIRST + len(COUNTS))


@pytest.mark.parametrize(
    "headers",
    [
        ("retYr", "AgeClass", "ret"),
        ("RUN.YEAR", "Total.Age", "Estimated Abundance"),
        ("Année de montaison", "Classe d'âge", "Nombre de poissons"),
        ("returnyear", "age_grp", "no_fish"),
        ("Year", "name", "value"),
        ("Date", "Age (years)", "Escapement estimate"),
        ("", "Age", "Total run"),
    ],
)
def test_headers_by_their_words(tmp_path, headers):
    assert read(save(tmp_path, tidy(COUNTS, HEADERS, headers))) == RIGHT


def of_two_rivers(header, make=tidy):
    alder, birch = make(COUNTS, HEADERS), make(OTHER, HEADERS)
    return [[header, *alder[0]], *(["Alder", *row] for row in alder[1:]), *(["Birch", *row] for row in birch[1:])]


@pytest.mark.parametrize("header", ["System", "StockName", "CU_Name", "River system", "Nom de la rivière", "Vassdrag"])
def test_stock_headers(tmp_path, header):
    assert read(save(tmp_path, of_two_rivers(header))) == TWO_RIVERS


def test_stocks_whose_names_look_like_ages_stay_stocks(tmp_path):
    rows = [[stock, year, 500 + year % 7] for stock in ("R3", "R4") for year in YEARS]
    found = read_returns(read_yearly_table(save(tmp_path, [["stock", "year", "run"], *rows])))
    assert set(found["stock"]) == {"R3", "R4"} and set(found["age"]) == {"total"}


@pytest.mark.parametrize("make", [tidy, wide])
def test_a_missed_stock_column_gets_one_message(tmp_path, make):
    path = save(tmp_path, of_two_rivers("Drainage area", make))
    with pytest.raises(AmbiguousInput, match=r"^[^\n]*'Drainage area' \(Alder, Birch\)[^\n]*\n\nSay what") as error:
        read(path)
    assert error.value.choices == (Choice("--column", ("stock=Drainage area",)),)
    assert read(path, columns={"stock": "Drainage area"}) == TWO_RIVERS


@pytest.mark.parametrize("grid", [[], [["year", "count"]]])
def test_a_file_with_no_data_gets_no_draft(tmp_path, grid):
    with pytest.raises(InputError, match=r"(is empty|no rows of data)\.$"):
        read(save(tmp_path, grid))


def test_two_species_of_one_river_are_two_stocks(tmp_path):
    rows = of_two_rivers("Species")
    found = read(save(tmp_path, beside(rows, "River", ["Bear"] * (len(rows) - 1))))
    assert found == expected(COUNTS, AGES, "Bear (Alder)") | expected(OTHER, AGES, "Bear (Birch)")


BODY = wide(COUNTS, AGES, total="Total")[1:]
HALVES = [[row[0], *(n // 2 for n in row[1:4]), *(n - n // 2 for n in row[1:4])] for row in BODY]
PERCENT = [[round(100 * n / row[4], 1) for n in row[1:4]] for row in BODY]
TWO_ROW_HEADERS = {
    "ages under Age": [["Year", "Age", "", "", "Total"], ["", 4, 5, 6, ""], *BODY],
    "the year below": [["", "Age class", "", "", "Total"], ["Year", 4, 5, 6, "Run"], *BODY],
    "units below": [["Year", *HEADERS, "Total"], ["", "(n)", "(n)", "(n)", "(n)"], *BODY],
    "a title too": [["Returns of Chinook"], [], ["Return", "Age", "", "", ""], ["Year", 4, 5, 6, "Total"], *BODY],
    "Brood above Year": [["Brood", "Age", "", ""], *brood(COUNTS, [4, 5, 6], WAITS, "Year")],
    "idle headings": [["Details", "", "Values"], *tidy(COUNTS, AGES)],
    "idle headings, off centre": [["Details", "Values", ""], *tidy(COUNTS, AGES)],
    "sexes": [["", "Females", "", "", "Males", "", ""], ["Year", *HEADERS, *HEADERS], *HALVES],
    "sexes and both": [
        ["", "", "Femelles", "", "", "Mâles", "", "", "Total", ""],
        ["Année", *HEADERS * 3],
        *([*half, *row[1:4]] for half, row in zip(HALVES, BODY, strict=True)),
    ],
    "origins and their sum": [
        ["", "Wild", "", "", "Hatchery", "", "", "Combined", "", ""],
        ["Year", *HEADERS * 3],
        *([*half, *row[1:4]] for half, row in zip(HALVES, BODY, strict=True)),
    ],
    "percent first": [
        ["", "Percent", "", "", "Number", "", "", ""],
        ["Year", *HEADERS * 2, "Total"],
        *([row[0], *shares, *row[1:]] for shares, row in zip(PERCENT, BODY, strict=True)),
    ],
    "number and percent under each age": [
        ["Year", "Age 4", "", "Age 5", "", "Age 6", ""],
        ["", "No.", "%", "No.", "%", "No.", "%"],
        *([r[0], r[1], p[0], r[2], p[1], r[3], p[2]] for p, r in zip(PERCENT, BODY, strict=True)),
    ],
    "percent with the same headers": [
        ["Year", *AGES, "Total", *AGES],
        *(r + p for p, r in zip(PERCENT, BODY, strict=True)),
    ],
}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("grid", TWO_ROW_HEADERS.values(), ids=TWO_ROW_HEADERS)
def test_headers_of_two_rows(tmp_path, grid, kind):
    assert read(save(tmp_path, grid, kind)) == RIGHT


def test_a_frame_with_two_levels_of_columns():
    columns = pd.MultiIndex.from_tuples([("Year", ""), *((sex, age) for sex in ("Female", "Male") for age in HEADERS)])
    assert read(pd.DataFrame(HALVES, columns=columns)) == RIGHT


def test_sea_ages_under_their_heading(tmp_path):
    grid = [["Year", "Sea age", "", "", "Total"], ["", 1, 2, 3, ""], *BODY]
    assert read(save(tmp_path, grid)) == expected(COUNTS, ["1SW", "2SW", "3SW"])


@pytest.mark.parametrize("headings", [("Alder", "Birch"), ("Wild", "Hatchery"), ("Catch", "Escapement")])
def test_headings_are_stocks_only_if_they_could_be_rivers(tmp_path, headings):
    rows = [[year, *a, *b] for year, a, b in zip(YEARS, COUNTS.tolist(), OTHER.tolist(), strict=True)]
    path = save(tmp_path, [["", headings[0], "", "", headings[1], "", ""], ["Year", *HEADERS * 2], *rows])
    if headings[0] == "Alder":
        assert read(path) == TWO_RIVERS
    else:
        with pytest.raises(AmbiguousInput, match="more than one set"):
            read(path)
    assert read(path, columns={"count": headings[0]}) == RIGHT


@pytest.mark.parametrize("repeat_header", [False, True])
def test_rivers_one_below_the_other(tmp_path, repeat_header):
    (header, *alder), (_, *birch) = wide(COUNTS, HEADERS), wide(OTHER, HEADERS)
    top = [["Alder"], header] if repeat_header else [header, ["Alder"]]
    grid = [*top, *alder, ["Mean", 1, 2, 3], [], ["Birch"], *[header] * repeat_header, *birch, ["Source: the weirs"]]
    assert read(save(tmp_path, grid)) == TWO_RIVERS


ACROSS = across(wide(COUNTS, HEADERS, "Age"))
OTHER_ACROSS = across(wide(OTHER, HEADERS, "Age"))
YEARS_ACROSS = {
    "no corner": (across(wide(COUNTS, [4, 5, 6], "", "Total")), RIGHT),
    "Year in the corner": ([["Chinook returns"], *across(wide(COUNTS, HEADERS))], RIGHT),
    "a mean at the end": (beside(ACROSS, "Mean", COUNTS.mean(axis=0).tolist()), RIGHT),
    "latest first": ([[row[0], *row[:0:-1]] for row in ACROSS], RIGHT),
    "from R": ([["age", *(f"X{year}" for year in YEARS)], *ACROSS[1:]], RIGHT),
    "under a heading": ([["Age", "Return year"], ["", *YEARS], *ACROSS[1:]], RIGHT),
    "broods": (across(brood(COUNTS, HEADERS, WAITS)), RIGHT),
    "broods without a word": (across(brood(COUNTS, HEADERS, WAITS, "Age")), RIGHT),
    "two rivers": (
        [
            ["River", *ACROSS[0]],
            *(["Alder" * (n == 0), *r] for n, r in enumerate(ACROSS[1:])),
            *(["Birch", *r] for r in OTHER_ACROSS[1:]),
        ],
        TWO_RIVERS,
    ),
    "rivers as blocks": ([ACROSS[0], ["Alder"], *ACROSS[1:], ["Birch"], *OTHER_ACROSS[1:]], TWO_RIVERS),
    "rivers as tables": ([["Alder"], *ACROSS, [], ["Birch"], *OTHER_ACROSS], TWO_RIVERS),
    "a total for each river": (
        across(wide(COUNTS[:, :2], ["Alder", "Birch"], "", "Total")),
        expected(COUNTS[:, :1], ["total"], "Alder") | expected(COUNTS[:, 1:2], ["total"], "Birch"),
    ),
}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(("grid", "right"), YEARS_ACROSS.values(), ids=YEARS_ACROSS)
def test_years_across(tmp_path, grid, right, kind):
    assert read(save(tmp_path, grid, kind)) == right


def test_a_bad_cell_is_named_where_the_user_has_it(tmp_path):
    with pytest.raises(InputError, match=r"'2013\*' is not a year"):
        read(save(tmp_path, [[*ACROSS[0][:-1], "2013*"], *ACROSS[1:]]))
    grid = [list(row) for row in ACROSS]
    grid[2][3] = "lost"
    with pytest.raises(InputError) as error:
        read(save(tmp_path, {"Alder": grid}, "xlsx"))
    assert [(cell.row, cell.column) for cell in error.value.cells] == [(3, "2002")]
    with pytest.raises(InputError, match="sheet 'Birch', row 3, column '2002': 'lost'"):
        read(save(tmp_path, {"Alder": ACROSS, "Birch": grid}, "xlsx"))


@pytest.mark.parametrize("form", ["{}-01-01", "31/12/{}", "1.7.{}", "{}-06-30 00:00:00", "01-Jan-{}", "Sep 1, {}"])
def test_years_as_dates(tmp_path, form):
    grid = wide(COUNTS, HEADERS)
    grid[1:] = [[form.format(year), *row] for year, *row in grid[1:]]
    assert read(save(tmp_path, [*grid, ["Mean", 1, 2, 3]])) == read(save(tmp_path, across(grid))) == RIGHT


@pytest.mark.parametrize("as_serial", [False, True])
def test_years_as_date_cells(tmp_path, as_serial):
    book = workbook({"Returns": wide(COUNTS, HEADERS)})
    for (cell,) in book.active.iter_rows(min_row=2, max_col=1):
        cell.value = cell.value if as_serial else date(cell.value, 1, 1)
        cell.number_format = "yyyy"
    book.save(tmp_path / "dates.xlsx")
    assert read(tmp_path / "dates.xlsx") == RIGHT
    assert read(pd.DataFrame(COUNTS, pd.to_datetime([str(year) for year in YEARS]), HEADERS)) == RIGHT


def test_accountants_numbers(write):
    text = 'Year, Age 4 , Age 5 \n2000," 71,291 ", 512 \n2001," 1,004 ", -   \n2002, 87 ,-\n'
    assert list(read(write(text)).values()) == [71291, 512, 1004, 0, 87]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_sheet_for_each_river(tmp_path, kind):
    sheets = {
        "Read me": [["Counts at the weirs"]],
        "Alder": [["Alder River"], *wide(COUNTS, HEADERS, total="Total")],
        "Birch": wide(OTHER[:, ::-1], [6, 5, 4], "Return year"),
        "Flow": [["Year", "Flow"], [2000, 3.1], [2001, 4.2]],
        "Total": wide(COUNTS + OTHER, HEADERS),
    }
    assert read(save(tmp_path, sheets, kind)) == TWO_RIVERS


@pytest.mark.parametrize(
    "names",
    [
        ("Catch", "Escapement"),
        ("Sheet1", "Sheet2"),
        ("Alder", "Alder (old)"),
        ("Alder catch", "Alder run"),
        ("2019", "2020"),
    ],
)
def test_sheets_that_are_not_rivers_need_a_choice(tmp_path, names):
    path = save(tmp_path, dict(zip(names, (wide(OTHER, HEADERS), wide(COUNTS, HEADERS)), strict=True)), "xlsx")
    with pytest.raises(AmbiguousInput) as error:
        read(path)
    assert error.value.choices == (Choice("--sheet", names),)
    assert read(path, sheet=names[1]) == read(path, sheet=2) == RIGHT


def test_sheets_of_broods_and_of_returns_are_not_mixed(tmp_path):
    with pytest.raises(AmbiguousInput, match="--sheet"):
        read(save(tmp_path, {"Alder": wide(COUNTS, HEADERS), "Birch": brood(OTHER, HEADERS, WAITS)}, "xlsx"))


def test_the_year_on_the_first_of_its_rows_only(tmp_path):
    rows = [[year if age == "4" or year == "year" else "", age, count] for year, age, count in tidy(COUNTS, AGES)]
    assert read(save(tmp_path, rows)) == RIGHT


@pytest.mark.parametrize(
    ("grid", "age"),
    [
        ([["Year", "Total run", "Escapement"], *([2001 + 2 * n, 900 + n, 400] for n in range(6))], "total"),
        ([["Year", "Age 2"], *([2001 + 2 * n, 900 + n] for n in range(6))], "2"),
        ([["Brood year", "Spawners", "Recruits"], *([1999 + 2 * n, 400, 900 + n] for n in range(6))], "2"),
        ([["BY", "Escapement", "R0.1"], *([1999 + 2 * n, 400, 900 + n] for n in range(6))], "0.1"),
    ],
)
def test_pink_salmon(tmp_path, grid, age):
    assert read(save(tmp_path, grid)) == {("", 2001 + 2 * n, age): 900 + n for n in range(6)}


@pytest.mark.parametrize(
    "header",
    [
        "R2",
        "Nino3.4",
        "Trap 2",
        "Mean age",
        "Large woody debris",
        "1SW lag1",
        "Age 4 CV",
        "Stream",
        "X.1",
        "Pink salmon",
        "Age 7 forecast",
    ],
)
def test_a_covariate_that_only_looks_special(tmp_path, header):
    values = np.random.default_rng(0).uniform(1, 900, len(COUNTS)).round(1).tolist()
    assert read(save(tmp_path, beside(wide(COUNTS, HEADERS), header, values))) == RIGHT
