"""Numbers that the file itself shows to be of another year or unit, a part of the run, or no count at all."""

import numpy as np
import pytest

from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells.codes import missing_codes
from salmon_bayes.reading.returns import read_returns, read_yearly_table
from tests.reading.rivers import FIRST, beside, expected, read, save, simulated, tidy, wide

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
    with pytest.raises(InputError, match=f"smolt_year={year}"):
        read(path, columns=columns)
    assert read(path, columns={"smolt_year": year, **columns}) == OF_THOSE_SMOLTS
    assert read(path, columns=columns, layout="return")["", FIRST - 1, "2SW"] == COUNTS[1, 1]


def test_a_rate_of_the_grilse_alone_says_nothing_about_the_year(tmp_path):
    assert read(save(tmp_path, with_rate(wide(COUNTS, AGES), COUNTS[:, 0]))) == RIGHT


@pytest.mark.parametrize(
    ("header", "whole", "partial"),
    [
        *[("Comments", "", remark) for remark in ("Partial count", "incomplete", "to 15 July", "Trap washed out")],
        ("Complete", "Y", "N"),
        ("UseFlag", 1.0, 0.0),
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
        (beside(tidy(COUNTS, AGES), "Unit", ["thousands", "fish"] * YEARS), "in thousands, fish"),
        (beside(tidy(COUNTS, AGES), "Unit", ["kg"] * 2 * YEARS), "are in kg"),
    ],
)
def test_counts_that_cannot_be_added_up_are_refused(tmp_path, grid, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, grid))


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
