"""One table in every layout reads back the same; a damaged one gives the right numbers or none."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmon_bayes import InputError
from tests.reading.rivers import across, beside, brood, expected, read, save, simulated, tidy, wide

# The labels, the years from the brood, and other spellings.
AGES = [
    (["3", "4", "5", "6"], [3, 4, 5, 6], ["r3 r4 r5 r6", "Age3 Age4 Age5 Age6", "A3 A4 A5 A6"]),
    (["1.2", "1.3", "2.2", "2.3"], [4, 5, 5, 6], ["R1.2 R1.3 R2.2 R2.3", "X1_2 X1_3 X2_2 X2_3", "42 52 53 63"]),
    (["0.2", "0.3", "0.4"], [3, 4, 5], ["-0.2 -0.3 -0.4", "3_1 4_1 5_1", "3sub1 4sub1 5sub1", "a0.2 a0.3 a0.4"]),
    (["3-4", "5", "6+"], [4, 5, 6], ["Age3-4 Age5 Age6+", "3&4 5 >5"]),
]
RIVERS = ["Sélune", "Alder Creek"]


@st.composite
def rivers(draw):
    labels, waits, spellings = draw(st.sampled_from(AGES))
    headers = draw(st.sampled_from([labels, *(spelling.split() for spelling in spellings)]))
    years, size = draw(st.integers(9, 14)), draw(st.sampled_from([60, 4000, 900_000]))
    return labels, waits, headers, [simulated(waits, years, draw(st.integers(0, 99)), size) for _ in RIVERS]


def percent(counts):
    return 100 * counts / counts.sum(axis=1, keepdims=True)


def with_percent_block(counts, headers, _):
    block = [[f"% {header}" for header in headers], *percent(counts).round(1).tolist()]
    return [[*row, *more] for row, more in zip(wide(counts, headers, total="Total"), block, strict=True)]


def with_two_header_rows(counts, headers, _):
    return [["Return", "Age class", *[""] * (len(headers) - 1), "Total"], *wide(counts, headers, total="Run")]


LAYOUTS = {
    "wide": lambda counts, headers, _: wide(counts, headers, "retYr", "Total run"),
    "tidy": lambda counts, headers, _: tidy(counts, headers),
    "brood": lambda counts, headers, waits: brood(counts, headers, waits, "BroodYear", "Recruits"),
    "staircase": lambda counts, headers, waits: brood(counts, headers, waits, "Year"),
    "shares": lambda counts, headers, _: beside(
        wide(percent(counts) / 100, headers), "Run", counts.sum(axis=1).tolist()
    ),
    "percent block": with_percent_block,
    "two header rows": with_two_header_rows,
    "across": lambda counts, headers, _: across(wide(counts, headers, "Age")),
}


def dressed(grid, dress, kind):
    """With the years as dates, or the counts as an accountant writes them."""

    def cell(value, is_year):
        if is_year and dress == "dates" and isinstance(value, int):
            return date(value, 1, 1).isoformat()
        return (
            f" {value:,} "
            if dress == "accounts" and kind == "csv" and isinstance(value, int) and not is_year
            else value
        )

    is_across = grid[0][0] == "Age"
    return [[cell(value, (r if is_across else c) == 0) for c, value in enumerate(row)] for r, row in enumerate(grid)]


@settings(max_examples=70)
@given(
    river=rivers(),
    layout=st.sampled_from(list(LAYOUTS)),
    stocks=st.sampled_from(["one", "column", "merged", "sheets"]),
    kind=st.sampled_from(["csv", "csv", "xls", "xlsx"]),
    dress=st.sampled_from(["plain", "dates", "accounts"]),
)
def test_every_layout_reads_back_the_same(tmp_path_factory, river, layout, stocks, kind, dress):
    labels, waits, headers, counts = river
    kind = "xls" if (stocks, kind) == ("sheets", "csv") else kind
    grids = [dressed(LAYOUTS[layout](own, headers, waits), dress, kind) for own in counts]
    right = expected(counts[0], labels, RIVERS[0]) | expected(counts[1], labels, RIVERS[1])
    if stocks == "one":
        grid, right = grids[0], expected(counts[0], labels)
    elif stocks == "sheets":
        grid = dict(zip(RIVERS, grids, strict=True))
    else:
        top = 2 if layout == "two header rows" else 1
        grid = [["System" * (n == top - 1), *row] for n, row in enumerate(grids[0][:top])]
        for name, own in zip(RIVERS, grids, strict=True):
            grid += [[name * (stocks == "column" or n == 0), *row] for n, row in enumerate(own[top:])]
    assert read(save(tmp_path_factory.getbasetemp(), grid, kind, encoding="cp1252")) == pytest.approx(right)


@settings(max_examples=120)
@given(
    river=rivers(),
    by_brood=st.booleans(),
    damage=st.sampled_from(["rename", "drop", "shares", "percent", "one as percent", "unhead"]),
    name=st.sampled_from(["", "Other", "Count_G", "adults", "Fish", "Age x", "Big", "Year", "Total", "Escapement"]),
    turn=st.booleans(),
    data=st.data(),
)
def test_a_damaged_table_gives_the_right_numbers_or_a_refusal(
    tmp_path_factory, river, by_brood, damage, name, turn, data
):
    labels, waits, headers, (counts, _) = river
    grid = brood(counts, headers, waits, total="Total") if by_brood else wide(counts, headers, total="Total")
    column = data.draw(st.integers(0, len(grid[0]) - 1))
    if damage == "rename":
        grid[0][column] = name
    elif damage == "drop":
        grid = [row[:column] + row[column + 1 :] for row in grid]
    elif damage == "unhead":
        grid = grid[1:]
    else:
        changed = [column % len(headers) + 1] if damage == "one as percent" else range(1, len(headers) + 1)
        for row in grid[1:]:
            row[-1] = row[-1] or sum(cell or 0 for cell in row[1:-1])
            for c in changed:
                row[c] = row[c] and row[c] / row[-1] * (1 if damage == "shares" else 100)
    try:
        found = read(save(tmp_path_factory.getbasetemp(), across(grid) if turn else grid))
    except InputError:
        return
    assert found == pytest.approx(expected(counts, labels))
