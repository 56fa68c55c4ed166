"""The ways in which agencies write their ages, headers and sheets."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from salmon_bayes.errors import AmbiguousInput, Choice, InputError
from salmon_bayes.reading.ages import parse_age, younger_sibling
from tests.reading.rivers import FIRST, across, beside, brood, expected, read, save, simulated, tidy, wide, workbook

WAITS = [4, 5, 6]
COUNTS, OTHER = simulated(WAITS), simulated(WAITS, seed=1)
AGES, HEADERS = ["4", "5", "6"], ["Age 4", "Age 5", "Age 6"]
RIGHT = expected(COUNTS, AGES)
TWO_RIVERS = expected(COUNTS, AGES, "Alder") | expected(OTHER, AGES, "Birch")
YEARS = range(FIRST, FIRST + len(COUNTS))

SPELLINGS = {
    "1.2|1.3|2.3": [
        "R1.2|R1.3|R2.3", "r_1_2|r_1_3|r_2_3", "X1_2|X1_3|X2_3", "a1.2|a1.3|a2.3", "-1.2|-1.3|-2.3",
        "X.1.2|X.1.3|X.2.3", "Age-1.2|Age-1.3|Age-2.3", "age_1_2|age_1_3|age_2_3", "1-2|1-3|2-3", "age12|age13|age23",
        "Rec1.2|Rec1.3|Rec2.3", "1.2 returns|1.3 returns|2.3 returns", "Esc_1.2|Esc_1.3|Esc_2.3",
        "sock1.2|sock1.3|sock2.3", "1,2|1,3|2,3", "42|52|63", "4_2|5_2|6_3", "4sub2|5sub2|6sub3", "4₂|5₂|6₃",
        "Age 42|Age 52|Age 63", "X42|X52|X63", "4(2)|5(2)|6(3)", "4-2|5-2|6-3", "rec4_2|rec5_2|rec6_3",
        "Age 4 sub 2|Age 5 sub 2|Age 6 sub 3", "R42|R52|R63",
    ],
    "4|5|6": [
        "TR4|TR5|TR6",
        "r4|r5|r6", "A4|A5|A6", "rec4|rec5|rec6", "N4|N5|N6", "ret_age4|ret_age5|ret_age6", "Age.4|Age.5|Age.6",
        "4 ans|5 ans|6 ans", "4-year-olds|5-year-olds|6-year-olds", "Age4Returns|Age5Returns|Age6Returns",
        "4.0|5.0|6.0", "Âge 4|Âge 5|Âge 6", "Esc 4|Esc 5|Esc 6", "Age 4 adults|Age 5 adults|Age 6 adults", "4+|5+|6+",
        "Age 4 (no.)|Age 5 (no.)|Age 6 (no.)", "4yr|5yr|6yr", "Jacks|Age 5|Age 6", "Jacks (age 4)|Age 5|Age 6",
        "total.age.4|total.age.5|total.age.6", "returnsage4|returnsage5|returnsage6",
    ],
    "3-4|5|6": [
        "Age 3-4|Age 5|Age 6", "Age 3&4|Age 5|Age 6", "Age.3.4|Age.5|Age.6", "3/4|5|6", "3 to 4|5|6",
        "Ages 3 and 4|Age 5|Age 6", "age3_4|age5|age6", "3+4|5|6", "Age 3 \N{EN DASH} 4|Age 5|Age 6",
        "3 et 4 ans|5 ans|6 ans",
    ],
    "0.3|1.3|2.3": ["03|13|23", "Age 4 (0.3)|Age 5 (1.3)|Age 6 (2.3)"],
    "2-4|5|6": [
        "Age ≤4|Age 5|Age 6", "<5|5|6", "Age 2-4|Age 5|Age 6",
    ],
    "4|5|6+": [
        "4|5|6+", "Age 4|Age 5|Age 6 and older", "Age4|Age5|Age6plus", "4|5|>5", "Age 4|Age 5|Age ≥6", "r4|r5|r6+",
    ],
    "4|5|6-7": [
        "4|5|6-7", "Age 4|Age 5|Age 6/7",
    ],
    "1SW|2SW|3SW": [
        "Small|Medium|Large", "Smålaks|Mellomlaks|Storlaks", "1-ocean|2-ocean|3-ocean", "1 salt|2 salt|3 salt",
        "Small (<3 kg)|Medium (3-7 kg)|Large (>7 kg)", "SW1|SW2|SW3", "n_1SW|n_2SW|n_3SW", "1+SW|2+SW|3+SW",
        "Grilse|2SW salmon|3SW salmon", "1 hiver de mer|2 hivers de mer|3 hivers de mer",
        "Ocean age 1|Ocean age 2|Ocean age 3",
    ],
    "1SW|2SW|3SW+": [
        "1SW|2SW|3SW+", "1SW|2SW|>2SW",
    ],
    "1SW|2-3SW|repeat": [
        "1SW|2-3SW|Repeat spawners", "1SW|2SW+3SW|PS",
    ],
}  # fmt: skip


@pytest.mark.parametrize(("labels", "headers"), [(k, v) for k, spellings in SPELLINGS.items() for v in spellings])
def test_spellings_of_ages(tmp_path, labels, headers):
    right, headers = expected(COUNTS, labels.split("|")), headers.split("|")
    assert read(save(tmp_path, wide(COUNTS, headers))) == right
    assert read(save(tmp_path, tidy(COUNTS, headers))) == right
    assert all(parse_age(label).label == label for label in labels.split("|"))


@pytest.mark.parametrize(
    ("headers", "labels"),
    [
        ("Jacks|Adults", "jacks|adults"),
        ("Jack count|Adult count", "jacks|adults"),
        ("jacks|Total adults", "jacks|adults"),
        ("Grilse|Adults", "1SW|MSW"),
        ("Madeleineaux|Adultes", "1SW|MSW"),
        ("Grilse count|Salmon count", "1SW|MSW"),
        ("Small salmon (<63 cm)|Large salmon (>=63 cm)", "1SW|MSW"),
        ("1SW|>1SW", "1SW|MSW"),
        ("1SW|MSW (2SW+3SW)", "1SW|MSW"),
        ("Age 2|Adults", "2|3+"),
        ("Jacks (age 2)|Adults (age 3)", "2|3"),
    ],
)
@pytest.mark.parametrize("total", [None, "Total"])
def test_two_classes(tmp_path, headers, labels, total):
    path = save(tmp_path, wide(COUNTS[:, :2], headers.split("|"), total=total))
    assert read(path) == expected(COUNTS[:, :2], labels.split("|"))


def test_siblings_of_pooled_ages_and_classes():
    labels = ["3-4", "5", "6-7", "jacks", "adults", "1SW", "2-3SW"]
    assert [younger_sibling(age, labels) for age in labels] == [None, "3-4", "5", None, "jacks", None, "1SW"]
    assert {(parse_age(a).years_from_brood, parse_age(a).years_at_sea) for a in ("3-4", "jacks", "2-3SW")} == {
        (None, None)
    }
    assert (parse_age("53").years_from_brood, parse_age("53").years_at_sea) == (5, 2)


def test_dotted_ages_that_two_notations_fit(tmp_path):
    path = save(tmp_path, wide(COUNTS, ["4.2", "5.2", "6.3"]))
    with pytest.raises(AmbiguousInput) as error:
        read(path)
    assert error.value.choices == (Choice("--age-notation", ("gilbert-rich", "european")),)
    assert read(path, age_notation="gilbert-rich") == expected(COUNTS, ["1.2", "1.3", "2.3"])
    assert read(path, age_notation="european") == expected(COUNTS, ["4.2", "5.2", "6.3"])


@pytest.mark.parametrize(("waits", "labels"), [(WAITS, ["1.2", "1.3", "2.3"]), ([7, 8, 10], ["4.2", "5.2", "6.3"])])
def test_the_years_settle_the_notation(tmp_path, waits, labels):
    written = ["4.2", "5.2", "6.3"]
    assert read(save(tmp_path, brood(COUNTS, written, waits))) == expected(COUNTS, labels)
    rows = tidy(COUNTS, written)
    broods = [year - waits[written.index(age)] for year, age, _ in rows[1:]]
    assert read(save(tmp_path, beside(rows, "broodYr", broods))) == expected(COUNTS, labels)


def test_northern_atlantic_ages_stay_european(tmp_path):
    counts, labels = simulated([5, 6, 6, 7]), ["3.1", "3.2", "4.1", "4.2"]
    assert read(save(tmp_path, wide(counts, labels))) == expected(counts, labels)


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


@pytest.mark.parametrize("make", [tidy, wide])
def test_a_missed_stock_column_gets_one_message(tmp_path, make):
    path = save(tmp_path, of_two_rivers("Drainage area", make))
    with pytest.raises(
        AmbiguousInput, match=r"^[^\n]*'Drainage area' \(Alder, Birch\).*looks like the stock[^\n]*$"
    ) as error:
        read(path)
    assert error.value.choices == (Choice("--column", ("stock=Drainage area",)),)
    assert read(path, columns={"stock": "Drainage area"}) == TWO_RIVERS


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
