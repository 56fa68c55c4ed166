"""Numbers that the file itself shows to be of another year or unit, a part of the run, or no count at all."""

import numpy as np
import pytest

from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells.codes import missing_codes
from salmon_bayes.reading.returns import read_returns, read_yearly_table
from tests.reading.rivers import FIRST, beside, expected, offered, read, save, simulated, tidy, wide

AGES = ["1SW", "2SW"]
COUNTS = simulated([1, 2])
RIGHT, YEARS = expected(COUNTS, AGES), len(COUNTS)
SMOLTS = np.random.default_rng(1).integers(40_000, 90_000, YEARS)
# Each row has the adults of the smolts that left in its year.
BY_SMOLT_YEAR = [[FIRST - 1 + n, COUNTS[n, 0], COUNTS[n + 1, 1]] for n in range(YEARS - 1)]
OF_THOSE_SMOLTS = {
    key: fish for key, fish in RIGHT.items() if key[1:] not in [(FIRST, "2SW"), (FIRST + YEARS - 1, "1SW")]
}


def with_rate(grid, fish, whole=100, digits=1):
    smolts = SMOLTS[: len(fish)]
    return beside(beside(grid, "Smolts", smolts), "Return rate", (whole * fish / smolts).round(digits))


@pytest.mark.parametrize(
    ("grid", "columns"),
    [
        ([["Year", "1SW", "2SW next year"], *BY_SMOLT_YEAR], {}),
        ([["Migration year", *AGES], *BY_SMOLT_YEAR], {}),
        ([["Year", "1SW (i+1)", "2SW (i+2)"], *BY_SMOLT_YEAR], {"1SW": "1SW (i+1)", "2SW": "2SW (i+2)"}),
        (beside([["Year", *AGES], *BY_SMOLT_YEAR], "Year of 2SW", range(FIRST + 1, FIRST + YEARS)), {}),
        (with_rate([["Year", *AGES], *BY_SMOLT_YEAR], COUNTS[1:, 1]), {}),
        (with_rate([["Year", *AGES], *BY_SMOLT_YEAR], COUNTS[:-1, 0] + COUNTS[1:, 1], 1, 4), {}),
    ],
)
def test_adults_in_the_row_of_their_smolts(tmp_path, grid, columns):
    path, year = save(tmp_path, grid), grid[0][0]
    assert f"smolt_year={year}" in offered(path, columns=columns)
    assert read(path, columns={"smolt_year": year, **columns}) == OF_THOSE_SMOLTS
    assert read(path, columns=columns, layout="return")["", FIRST - 1, "2SW"] == COUNTS[1, 1]


def test_a_rate_of_the_grilse_alone_says_nothing_about_the_year(tmp_path):
    assert read(save(tmp_path, with_rate(wide(COUNTS, AGES), COUNTS[:, 0]))) == RIGHT


@pytest.mark.parametrize(
    ("header", "whole", "partial"),
    [
        *[("Comments", "", remark) for remark in ("Partial count", "incomplete", "to 15 July", "Trap washed out")],
        ("Complete", "Y", "N"),
        ("Partial", "", "x"),
    ],
)
def test_a_partial_count_stops_if_it_is_the_last_and_is_otherwise_noted(tmp_path, header, whole, partial):
    short = np.vstack([COUNTS[:-1], COUNTS.min(axis=0) // 2])
    path = save(tmp_path, beside(wide(short, AGES), header, [*[whole] * (YEARS - 1), partial]))
    with pytest.raises(InputError, match=f"last year, {FIRST + YEARS - 1}, is marked"):
        read(path)
    assert read(path, columns={"ignore": header}) == expected(short, AGES)

    table = read_yearly_table(save(tmp_path, beside(wide(short, AGES), header, [partial, *[whole] * (YEARS - 1)])))
    assert read_returns(table)["count"].sum() == short.sum()
    assert f"the counts of {FIRST} were used as whole runs" in " ".join(table.notes)


@pytest.mark.parametrize("remarks", [["partial count"] * YEARS, [*[""] * (YEARS - 1), "preliminary"]])
def test_other_remarks_change_nothing(tmp_path, remarks):
    table = read_yearly_table(save(tmp_path, beside(wide(COUNTS, AGES), "Comments", remarks)))
    assert read_returns(table)["count"].sum() == COUNTS.sum()
    assert "marked" not in " ".join(table.notes)


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (wide(COUNTS / [1000, 1], ["1SW (thousands)", "2SW"]), "different units"),
        (wide(COUNTS / [1000, 1], ["Small (thousands)", "Large"]), "looks like fish"),
        (wide(COUNTS, ["1SW", "MSW females"]), "looks like fish"),
        (wide(COUNTS, ["1SW catch", "MSW returns"]), "mix returns, catches or spawners"),
        (wide(COUNTS, ["Grilse (tonnes)", "MSW (tonnes)"]), "no counts by age"),
        (beside(tidy(COUNTS, AGES), "Unit", ["thousands", "fish"] * YEARS), "of thousands, fish"),
        (beside(tidy(COUNTS, AGES), "Unit", ["kg"] * 2 * YEARS), "are of kg"),
        (beside(tidy(COUNTS, AGES), "Type", ["Catch"] * YEARS + ["Total run"] * YEARS), "of Catch, Total run"),
        (beside(tidy(COUNTS, ["2", "4"]), "Stage", ["smolt", "adult"] * YEARS), "of smolt, adult"),
        *[
            (wide(COUNTS.cumsum(axis=1), headers), "come to")
            for headers in (["Jacks", "Adults incl. jacks"], ["Jacks", "Adults + jacks"], ["Grilse", "Salmon & grilse"])
        ],
    ],
)
def test_counts_that_cannot_be_added_up_are_refused(tmp_path, grid, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, grid))


@pytest.mark.parametrize(
    ("headers", "ages"),
    [(["Grilse", "Salmon (excl. grilse)"], ["1SW", "MSW"]), (["Jacks", "Adults without jacks"], ["jacks", "adults"])],
)
@pytest.mark.parametrize("total", [None, "Total incl. jacks"])
def test_a_class_that_names_the_other(tmp_path, headers, ages, total):
    assert read(save(tmp_path, wide(COUNTS, headers, total=total))) == expected(COUNTS, ages)


@pytest.mark.parametrize("header", ["5-year average", "4 yr mean", "3SW target", "2SW CL", "Age 5 goal"])
def test_a_mean_or_a_target_is_no_age(tmp_path, header):
    assert read(save(tmp_path, beside(wide(COUNTS, AGES), header, SMOLTS))) == RIGHT
    alone = COUNTS[:, :1]
    assert read(save(tmp_path, beside(wide(alone, ["Count"]), header, SMOLTS))) == expected(alone, ["total"])


@pytest.mark.parametrize("remark", ["Outlook", "Forecast (sibling model)"])
def test_a_forecast_under_other_words(tmp_path, remark):
    with pytest.raises(InputError, match="marks a forecast"):
        read(save(tmp_path, beside(wide(COUNTS, AGES), "Notes", [*[""] * (YEARS - 1), remark])))


@pytest.mark.parametrize(
    ("year", "remark", "is_left_out"), [(5, "trap not operated", True), (YEARS - 1, "No count", True), (5, "", False)]
)
def test_a_year_of_zeros(tmp_path, year, remark, is_left_out):
    is_that_year = np.arange(YEARS) == year
    grid = beside(wide(COUNTS * ~is_that_year[:, None], AGES), "Notes", np.where(is_that_year, remark, ""))
    table = read_yearly_table(save(tmp_path, grid))
    assert read_returns(table)["count"].isna().sum() == len(AGES) * is_left_out
    assert sum(f"of {FIRST + year}" in note for note in table.notes) == 1


def test_a_remark_may_explain_a_blank(tmp_path):
    grid = beside(wide(COUNTS, AGES), "Notes", [*[""] * (YEARS - 1), "2SW not counted"])
    grid[-1][1:3] = [5, ""]
    assert read(save(tmp_path, grid))["", FIRST + YEARS - 1, "1SW"] == 5


@pytest.mark.parametrize("form", ["Chinook no. {}", "Mt Hood {}", "Rolling Creek {}", "Hatchery excess {}"])
def test_words_that_only_look_like_a_unit_or_an_exclusion(tmp_path, form):
    ages = ["jacks", "adults"]
    assert read(save(tmp_path, wide(COUNTS, [form.format(age) for age in ages]))) == expected(COUNTS, ages)


@pytest.mark.parametrize(
    ("run", "aged", "is_asked"),
    [
        ("Population estimate", "Sample size", True),
        ("S_obs", None, True),
        ("Dam count", "Aged", False),
        ("NOSA", "Aged", False),
    ],
)
def test_the_fish_that_were_aged_are_not_the_run(tmp_path, run, aged, is_asked):
    path = save(tmp_path, beside(wide(COUNTS, AGES, total=aged), run, 100 * COUNTS.sum(axis=1)))
    scaled = pytest.approx(expected(100 * COUNTS, AGES))
    if is_asked:
        assert f"run={run}" in offered(path)
    assert read(path, columns={"run": run} if is_asked else {}) == scaled


@pytest.mark.parametrize(("form", "sizes"), [("{}", [85] * YEARS), ("n {}", range(82, 82 + YEARS))])
def test_a_sample_of_nearly_100_fish_is_not_in_percent(tmp_path, form, sizes):
    grilse = np.arange(YEARS) + 40
    sample, run = np.column_stack([grilse, sizes - grilse]), COUNTS.sum(axis=1)
    path = save(tmp_path, beside(wide(sample, [form.format(age) for age in AGES]), "Escapement", run))
    assert "run=Escapement" in offered(path)
    assert sum(read(path, columns={"run": "Escapement"}).values()) == pytest.approx(run.sum())


def test_a_title_in_tonnes_is_noted(tmp_path):
    table = read_yearly_table(save(tmp_path, [["Table 3. Nominal catch in tonnes"], *wide(COUNTS, AGES)]))
    read_returns(table)
    assert "title says 'tonnes'" in " ".join(table.notes)


@pytest.mark.parametrize("ending", ["", ","])
def test_an_unquoted_thousand_does_not_hide_in_a_column_of_remarks(tmp_path, ending):
    path = tmp_path / "river.csv"
    lines = ["Year,1SW,2SW,Notes", *(f"{year},412,95{ending}" for year in range(2000, 2006))]
    path.write_text("\n".join([*lines, f"2006,1,234,95{ending}"]))
    with pytest.raises(InputError, match=r"row 8.*'1,234' may be one number"):
        read(path)
    path.write_text("\n".join([*lines, "2006,1,234,,"]))
    assert read(path)["", 2006, "2SW"] == 234


def test_one_unit_under_several_names(tmp_path):
    assert read(save(tmp_path, beside(tidy(COUNTS, AGES), "Unit", ["number", "fish"] * YEARS))) == RIGHT
    assert read(save(tmp_path, wide(COUNTS, ["1SW (thousands)", "2SW (thousands)"]))) == RIGHT


@pytest.mark.parametrize(
    ("value", "others", "is_code"),
    [
        (9999, 800, True),
        (999, 40, True),
        (-99.9, 2, True),
        (-9.99, 2, True),
        (9999, 8000, False),
        (9998, 800, False),
        (99, 5, False),
    ],
)
def test_codes_for_missing_numbers(value, others, is_code):
    values = np.array([*np.linspace(0, others, 6), np.nan, value, value])
    assert missing_codes(values).tolist() == [False] * 7 + [is_code] * 2


def test_a_code_is_named_as_a_bad_cell(tmp_path):
    coded = COUNTS.copy()
    coded[3, 1] = 999_999
    with pytest.raises(InputError, match="row 5, column '2SW': '999999' looks like a code"):
        read(save(tmp_path, wide(coded, AGES)))
