"""Counts that do not make sense beside the rest of their file are corrected or refused, never passed on."""

import numpy as np
import pytest

from salmon_bayes.errors import AmbiguousInput, Choice, InputError
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.returns import read_run_table, read_series, read_yearly_table
from tests.reading.rivers import FIRST, across, beside, brood, expected, offered, read, save, simulated, tidy, wide

WAITS = [4, 5, 6]
COUNTS = simulated(WAITS)
AGES, HEADERS = ["4", "5", "6"], ["Age 4", "Age 5", "Age 6"]
RIGHT, RUN = expected(COUNTS, AGES), COUNTS.sum(axis=1)
SHARES = COUNTS / RUN[:, None]
SPAWNERS = list(range(900, 900 + len(COUNTS)))


def run_table(path, **options):
    table = read_yearly_table(path, Reading(**options))
    return read_run_table(table), " ".join(table.notes)


@pytest.mark.parametrize(
    "run", ["Run", "Total", "Total run size", "Escapement", "Retour total", "Inriver run", "Grand Total"]
)
@pytest.mark.parametrize(
    ("form", "whole"), [("Age {}", 1), ("Age {}", 100), ("% age {}", 100), ("Age {} (%)", 1), ("p{}", 1)]
)
def test_shares_of_a_run(tmp_path, run, form, whole):
    grid = beside(wide(SHARES * whole, [form.format(age) for age in AGES]), run, RUN.tolist())
    assert read(save(tmp_path, grid)) == pytest.approx(RIGHT)


def test_shares_in_other_forms(tmp_path):
    signed = [[row[0], *(f"{share:.6%}" for share in row[1:])] for row in wide(SHARES, HEADERS)[1:]]
    long = [
        [year, age, SHARES[year - FIRST, int(age) - 4], RUN[year - FIRST]] for year, age, _ in tidy(COUNTS, AGES)[1:]
    ]
    for grid in (
        beside([["Year", *HEADERS], *signed], "Run", RUN),
        beside(wide(SHARES * 100, HEADERS, total="Total"), "Run", RUN),
        beside(beside(wide(SHARES, HEADERS), "n", [200 + n for n in range(len(RUN))]), "Run", RUN),
        across(beside(wide(SHARES, HEADERS), "Run", RUN)),
        beside(beside(wide(SHARES, HEADERS), "Escapement", SPAWNERS), "Catch", RUN - SPAWNERS),
        [["year", "age", "proportion", "run"], *long],
        [["year", "age", "count", "total"], *long],
    ):
        assert read(save(tmp_path, grid)) == pytest.approx(RIGHT, rel=1e-6)


def test_a_year_without_ages_is_not_a_year_without_fish(tmp_path):
    for ages in (SHARES.copy(), COUNTS.copy()):
        ages[3] = 0
        found = read(save(tmp_path, beside(wide(ages, HEADERS), "Run", RUN)))
        assert found == pytest.approx({key: n for key, n in RIGHT.items() if key[1] != FIRST + 3})


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (wide(SHARES * 97, HEADERS), "look like shares"),
        (wide((SHARES * np.linspace(70, 99, len(RUN))[:, None]).round(1), HEADERS), "look like shares"),
        (wide(SHARES, HEADERS, total="Total"), "look like shares"),
        (
            beside(beside(wide(SHARES, HEADERS), "Escapement", SPAWNERS), "Catch rate", SHARES[:, 0]),
            "clearly their run",
        ),
        (beside(wide(SHARES[:, :2] * 70, ["% Age 4", "% Age 5"]), "Run", RUN), "ages that are missing"),
        (beside(wide(SHARES[:, :2] * 100, HEADERS[:2]), "Run", RUN), "missing"),
        (beside(wide(COUNTS[:, :2], HEADERS[:2]), "Total", RUN), "an age may be missing"),
        (beside(wide(COUNTS[:, :2], HEADERS[:2]), "Escapement", RUN), "an age may be missing"),
        (beside(wide(COUNTS, HEADERS), "Total", [*RUN[:-1], RUN[-1] * 2]), "in 2013"),
        (wide(COUNTS, ["Age 4", "Fives", "Sixes"], total="Total"), "'Fives', 'Sixes' would close the gap"),
        (beside(wide(np.tile([45, 42, 13], (len(RUN), 1)), ["4", "5", "Big"]), "Run", RUN), "'Big' would"),
        (wide(COUNTS, ["Age 4", "Age 5", "Big"], total="N"), "'Big' would close the gap"),
        (wide(COUNTS // [1, 1, 20], ["Age 4", "Age 5", "Big"], total="Total"), "'Big' would close the gap"),
        (wide(COUNTS[:, :2], ["Escapement", "Netted"], total="Total"), "'Netted' would close the gap"),
        (wide(COUNTS, ["Escapement", "Sport catch", "Net catch"]), "what the whole run is"),
        (beside(wide(COUNTS[:, :2], ["Escapement", "Catch"]), "Total", RUN), "what the whole run is"),
        (beside(wide(COUNTS, HEADERS), "Unknown", RUN), "'Unknown' looks like fish"),
        (beside(wide(COUNTS, HEADERS), "Remark", [""] * (len(RUN) - 1) + ["Pre-season forecast"]), "row 15.*forecast"),
        (tidy(np.column_stack([COUNTS[:, :2], RUN]), ["4", "5", "Total"]), "an age may be missing"),
        (beside(wide(COUNTS // 50, HEADERS, total="Total"), "Run", RUN), "only a sample"),
    ],
)
def test_ages_that_do_not_add_up(tmp_path, grid, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, grid))


def test_a_run_is_its_harvest_and_its_spawners(tmp_path):
    parts, whole = np.column_stack([RUN // 3, RUN - RUN // 3]), expected(RUN[:, None], ["total"])
    for grid in (
        wide(parts, ["Catch", "Escapement"]),
        wide(parts, ["harvest", "spawn"], total="Total"),
        wide(COUNTS, ["Sport catch", "Net catch", "Spawners"], total="Total"),
        beside(wide(parts, ["Total catch", "Spawners"]), "Harvest rate", [0.33] * len(RUN)),
    ):
        assert read(save(tmp_path, grid)) == whole
    by_age = [[year, age, count // 3, count - count // 3, count] for year, age, count in tidy(COUNTS, AGES)[1:]]
    for width in (4, 5):
        grid = [row[:width] for row in (["Year", "Age", "Catch", "Escapement", "Total"], *by_age)]
        assert read(save(tmp_path, grid)) == RIGHT


@pytest.mark.parametrize(("seen", "whole"), [("n", "Estimate"), ("Count", "Expanded count"), ("Number", "Total")])
def test_a_sample_beside_its_estimate_is_not_the_run(tmp_path, seen, whole):
    rows = [[year, age, count // 30, count] for year, age, count in tidy(COUNTS, AGES)[1:]]
    path = save(tmp_path, [["Year", "Age", seen, whole], *rows])
    assert f"count={whole}" in offered(path)
    assert read(path, columns={"count": whole}) == RIGHT
    assert f"count={whole}" in offered(save(tmp_path, wide(np.column_stack([RUN // 30, RUN]), [seen, whole])))


def test_ages_of_the_spawners_beside_a_larger_run_are_noted(tmp_path):
    _, notes = run_table(save(tmp_path, beside(wide(COUNTS, HEADERS, total="Escapement"), "Run", RUN * 2)))
    assert "not the larger 'Run'" in notes


def test_a_stock_is_called_by_its_name_beside_its_code(tmp_path):
    grid = beside(beside(wide(COUNTS, HEADERS), "CU", ["SX1"] * len(RUN)), "CU_Name", ["Alder"] * len(RUN))
    assert read(save(tmp_path, grid)) == expected(COUNTS, AGES, "Alder")


def test_a_part_of_the_run_is_read_alone_only_when_asked(tmp_path):
    grid = wide(COUNTS[:, :2], ["Catch", "Escapement"])
    grid[3][1] = ""
    path = save(tmp_path, grid)
    assert read(path, columns={"count": "Escapement"}) == expected(COUNTS[:, 1:2], ["total"])
    assert ("", FIRST + 2, "total") not in read(path)
    found, notes = run_table(path)
    assert "unknown in 2002, where one is blank" in notes
    assert found.spawners["value"].tolist() == COUNTS[:, 1].tolist()


def test_the_options_that_settle_a_gap(tmp_path):
    path = save(tmp_path, wide(COUNTS, ["Age 4", "Age 5", "Big"], total="Total"))
    with pytest.raises(AmbiguousInput) as error:
        read(path)
    assert {"6=Big", "run=Total", "ignore=Total"} <= {
        value for choice in error.value.choices for value in choice.values
    }
    assert read(path, columns={"6": "Big"}) == RIGHT
    assert read(path, columns={"ignore": "Total"}) == expected(COUNTS[:, :2], AGES)
    assert sum(read(path, columns={"run": "Total"}).values()) == pytest.approx(RUN.sum())


def test_a_sample_of_known_size_is_scaled_to_the_run(tmp_path):
    grid = beside(wide(COUNTS, HEADERS, total="Number aged"), "Run", RUN * 10)
    assert read(save(tmp_path, grid)) == pytest.approx(expected(COUNTS * 10, AGES))


def test_totals_that_differ_for_a_good_reason(tmp_path):
    noisy = (RUN * np.random.default_rng(0).uniform(0.96, 1.04, len(RUN))).round()
    for grid in (
        beside(wide(COUNTS, HEADERS), "Total", noisy),
        beside(wide(COUNTS, HEADERS, total="Escapement"), "Total run", RUN * 2),
        beside(wide(COUNTS, HEADERS), "Spawners", RUN // 2),
        [*wide(COUNTS, HEADERS, total="Total"), ["2004-2013", 1, 2, 3, 9], ["Percent", 20, 30, 50, 100]],
        beside(wide(COUNTS, HEADERS), "Total catch", RUN // 2),
        beside(wide(COUNTS, HEADERS), "Run", ["Spring"] * len(RUN)),
        beside(wide(COUNTS, HEADERS), "Adults", COUNTS[:, 1:].sum(axis=1)),
        beside(wide(COUNTS, HEADERS), "Jacks", COUNTS[:, 0]),
        beside(wide(COUNTS, HEADERS), "Age 5-6", COUNTS[:, 1:].sum(axis=1)),
        beside(wide(COUNTS, HEADERS), "Unknown", RUN // 100),
    ):
        assert read(save(tmp_path, grid)) == RIGHT
    _, notes = run_table(save(tmp_path, beside(wide(COUNTS, HEADERS), "Total", [RUN[0] * 2, *RUN[1:]])))
    assert "do not add up to 'Total' in 2000" in notes


@pytest.mark.parametrize(
    "headers",
    [
        "Count_G|Count_M|Count_S",
        "Nb_P|Nb_M|Nb_S",
        "Returns_S|Returns_M|Returns_L",
        "Count|Count big|Count huge",
        "Run 1|Run 2|Run 3",
        "Threes|Fours|Age 5",
        "Age 4|Fives|Age 6",
        "Small|Large|Unknown size",
        "Age 4|Age 5|Age six",
        "Age 4|Age 5|Older",
        "Age 4|Age 5|Unaged",
        "Age 4|Age 5|Age 6?7",
        "Age 4||Age 6",
        "1.2|1.3|2.x",
        "1.1|2.1|2.1S1",
        "1SW|2SW|Three-SW",
        "1SW|MSW|Other salmon",
        "Jacks|Males|Spawning females",
        "Jacks|Jills|Adults",
        "2004-03-04|Age 5|Age 6",
        "Grilse|Big salmon|Huge salmon",
    ],
)
def test_a_column_like_those_read_is_not_dropped(tmp_path, headers):
    path = save(tmp_path, wide(COUNTS, headers.split("|")))
    with pytest.raises(AmbiguousInput):
        read(path)


@pytest.mark.parametrize("year", ["Year", "Return year", "Année"])
@pytest.mark.parametrize("blank", ["", "NA", 0])
def test_a_staircase_means_brood_years(tmp_path, year, blank):
    assert read(save(tmp_path, brood(COUNTS, HEADERS, WAITS, year, "Total", blank))) == RIGHT


def test_staircases_of_other_kinds(tmp_path):
    long = [[y - int(age), age, count] for y, age, count in tidy(COUNTS, AGES)[1:]]
    assert read(save(tmp_path, [["year", "age", "count"], *long])) == RIGHT
    assert read(save(tmp_path, brood(COUNTS[:, :2], ["1SW", "MSW"], [1, 2], "Year"))) == expected(
        COUNTS[:, :2], ["1SW", "MSW"]
    )
    assert read(save(tmp_path, brood(COUNTS, ["3-4", "5", "6+"], WAITS, "Year"))) == expected(
        COUNTS, ["3-4", "5", "6+"]
    )
    path = save(tmp_path, brood(COUNTS, HEADERS, WAITS, "Year"))
    assert read(path, layout="return")["", FIRST - 4, "4"] == COUNTS[0, 0]


@pytest.mark.parametrize(
    "grid",
    [
        brood(COUNTS[:, :2], HEADERS[:2], WAITS[:2], "Year", ragged_head=False),
        brood(COUNTS, HEADERS, WAITS, "Spawn year", ragged_head=False)[:-2],
        brood(COUNTS, HEADERS, WAITS, "Year", "Recruits", ragged_head=False)[:-2],
        [["Brood table for the Alder"], *brood(COUNTS, HEADERS, WAITS, "Year", ragged_head=False)[:-2]],
    ],
)
def test_a_table_that_may_be_of_broods_is_asked_about(tmp_path, grid):
    with pytest.raises(AmbiguousInput) as error:
        read(save(tmp_path, grid))
    assert error.value.choices == (Choice("--layout", ("brood", "return")),)
    assert read(save(tmp_path, grid), layout="brood").items() <= RIGHT.items()


def test_a_last_year_that_is_only_incomplete_stays_a_return_year(tmp_path):
    grid = wide(COUNTS, HEADERS)
    grid[-1][-1] = ""
    assert len(read(save(tmp_path, grid)).items() & RIGHT.items()) == COUNTS.size - 1


def test_rare_ages_filled_in_ahead_do_not_move_the_last_year(tmp_path):
    grid = brood(COUNTS, HEADERS, WAITS)
    found = read(save(tmp_path, beside(grid, "Age 7", [0] * (len(grid) - 2) + [3])))
    assert max(year for _, year, _ in found) == FIRST + len(COUNTS) - 1


def test_a_vanished_age(tmp_path):
    gone = COUNTS.copy()
    gone[2, 2] = gone[-5:, 2] = 0
    assert read(save(tmp_path, [row for row in tidy(gone, AGES) if row[2]])) == expected(gone, AGES)
    gone[2, 2] = 9
    blanks = [[cell or "" for cell in row] for row in wide(gone, HEADERS, total="Total")]
    assert read(save(tmp_path, blanks)) == expected(gone, AGES)
    with pytest.raises(InputError, match="no count of age 6 after 2008"):
        read(save(tmp_path, [row[:-1] for row in blanks]))


def test_the_young_ages_of_whole_broods_have_not_vanished(tmp_path):
    waits = [3, 4, 5, 6, 7]
    counts = simulated(waits, years=20)
    found = read(save(tmp_path, brood(counts, waits, waits)[:-4]))
    assert found.items() <= expected(counts, list(map(str, waits))).items()


def test_one_stock_that_cannot_be_read_leaves_the_others(tmp_path):
    rows = beside(wide(COUNTS, HEADERS, total="Total"), "Spawners", SPAWNERS)
    grid = [["River", *rows[0]], *([name, *row] for name in ("Alder", "Birch", "Cedar") for row in rows[1:])]
    grid[20][2] = "lost"
    grid[-1][-2] *= 3
    grid.append([*grid[20][:-1], 1])
    found, _ = run_table(save(tmp_path, grid))
    assert set(found.counts["stock"]) == set(found.spawners["stock"]) == {"Alder"}
    assert "row 21, column 'Age 4': 'lost'" in found.refused["Birch"]
    assert "do not add up" in found.refused["Cedar"]
    with pytest.raises(InputError, match="lost"):
        read(save(tmp_path, grid))


def as_mapping(series):
    return dict(zip(series["year"], series["value"], strict=True))


def test_spawners_and_smolts_beside_the_returns(tmp_path):
    by_year = dict(enumerate(SPAWNERS, FIRST))
    grid = beside(beside(wide(COUNTS, HEADERS), "Escapement", ["?x", *SPAWNERS[1:]]), "Smolts (tous)", SPAWNERS)
    found, notes = run_table(save(tmp_path, beside(grid, "Smolts 1+", RUN)))
    assert (found.records.header("spawners"), found.records.header("smolts")) == ("Escapement", "Smolts (tous)")
    assert as_mapping(found.smolts) == by_year == as_mapping(found.spawners) | {FIRST: 900}
    assert "left out spawners that are not numbers of fish: row 2" in notes

    rows = tidy(COUNTS, AGES)
    found, _ = run_table(save(tmp_path, beside(rows, "Brood escapement", [y - int(age) for y, age, _ in rows[1:]])))
    assert as_mapping(found.spawners) == {year: year for year in range(FIRST - 6, FIRST + len(COUNTS) - 4)}

    rows = [*brood(COUNTS, HEADERS, WAITS), [2010, "", "", ""], [2011, "", "", ""]]
    found, _ = run_table(save(tmp_path, beside(rows, "S", [row[0] for row in rows[1:]])))
    assert as_mapping(found.spawners) == {year: year for year in range(1994, 2012)}


def test_columns_that_are_not_the_spawners(tmp_path):
    rows = tidy(COUNTS, AGES)
    for grid in (
        tidy(COUNTS, AGES, ("year", "age", "spawners")),
        beside(rows, "Spawners", [count // 2 for *_, count in rows[1:]]),
        beside(wide(COUNTS, HEADERS), "Female spawners", SPAWNERS),
        beside(wide(COUNTS, HEADERS), "Escapement goal", SPAWNERS),
        wide(COUNTS[:, :1], ["Escapement"]),
    ):
        assert run_table(save(tmp_path, grid))[0].spawners.empty


@pytest.mark.parametrize("headers", [("year", "smolts"), ("Smolt year", "Estimated smolt abundance"), ("Année", "n")])
def test_a_file_of_smolts(tmp_path, headers):
    grid = [headers, [2000, 5], [2001, "NA"], [2002, 7], ["Mean", 6]]
    assert as_mapping(read_series(save(tmp_path, grid), "smolts")[0]) == {2000: 5, 2002: 7}
    with pytest.raises(InputError, match="year of going to sea"):
        read_series(save(tmp_path, [["Brood year", "smolts"], *grid[1:]]), "smolts")
