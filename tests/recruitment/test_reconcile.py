"""A table's fish are all read, or the reader says which would be dropped."""

import pandas as pd
import pytest

from salmon_bayes import InputError
from salmon_bayes.reading.cells.source import Reading
from tests.recruitment.test_data import BROODS, PAIRS, RECRUITS, SPAWNERS, broods, notes, run_table

BY_BROOD = BROODS.rename(columns={"year": "brood year"})
RUNS = run_table()
AGES = ["A3", "A4", "A5"]
HARVEST = RUNS["N"] - RUNS["S"]
IN_SHARES = RUNS.drop(columns="N").assign(**{age: RUNS[age] / RUNS["N"] for age in AGES})


@pytest.mark.parametrize("ratio", ["R/S", "R_S", "RpS", "Return/S", "Recruits per spawner", "ln(R/S)"])
@pytest.mark.parametrize("headers", [("Escapement", "Total Return"), ("Spawners (S)", "Recruits (R)")])
def test_recruits_for_each_spawner_are_never_the_recruits(headers, ratio):
    table = PAIRS.set_axis(["Brood Year", *headers], axis=1).assign(**{ratio: RECRUITS / SPAWNERS})
    assert broods(table).values.tolist() == PAIRS.values.tolist()


@pytest.mark.parametrize("unit", ["(000s)", "(1000's)", "(x1000)", "(thousands)"])
def test_a_unit_in_the_headers_changes_nothing(unit):
    table = PAIRS.set_axis(["year", f"spawners {unit}", f"recruits {unit}"], axis=1)
    assert broods(table).values.tolist() == PAIRS.values.tolist()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (BY_BROOD.rename(columns={"age5": "age five"}), "'age five' looks like fish"),
        (BY_BROOD.rename(columns={"age5": "fives"}).assign(recruits=RECRUITS), "come to 70% of 'recruits'"),
        (RUNS.assign(N=RUNS["N"] * 10).rename(columns={"A5": "Age X"}), "'Age X' looks like fish"),
        (IN_SHARES.assign(catch=HARVEST / 2, sport_catch=HARVEST / 2), "'sport_catch' do not show.*left out"),
        (IN_SHARES.assign(net_catch=HARVEST / 2, rod_catch=HARVEST / 2), "'net_catch', 'rod_catch'.*left out"),
        (IN_SHARES.assign(catch=HARVEST / 2, Subsistence=HARVEST / 2), "'Subsistence' do not show"),
        (IN_SHARES.assign(catch=HARVEST / 2, Broodstock=HARVEST / 2), "'Broodstock' do not show"),
        (IN_SHARES.assign(Commercial=HARVEST / 2, Sport=HARVEST / 2), "'Commercial', 'Sport' would be left out"),
        (IN_SHARES.assign(**{"Harvest (thousands)": HARVEST / 1000}), "different units"),
        (RUNS.assign(S=RUNS["S"] / 1000).rename(columns={"S": "Escapement (000s)"}), "different units"),
        (IN_SHARES.assign(ER=HARVEST / RUNS["N"]), "'ER' would be left out"),
        (PAIRS.rename(columns={"spawners": "wild spawners"}).assign(hatchery_spawners=50), "both are parents"),
    ],
)
def test_a_part_of_the_fish_is_not_dropped(table, message):
    with pytest.raises(InputError, match=message):
        broods(table)


def test_the_options_that_settle_it():
    table = BY_BROOD.rename(columns={"age5": "fives"}).assign(recruits=RECRUITS)
    for columns in ({"5": "fives"}, {"recruits": "recruits"}):
        assert broods(table, Reading(columns)).values.tolist() == PAIRS.values.tolist()


@pytest.mark.parametrize(
    "harvests",
    [
        {"total_catch": HARVEST, "sport_catch": HARVEST / 3},
        {"catch": HARVEST, "net_catch": HARVEST / 4, "rod_catch": HARVEST * 3 / 4},
        {"catch": HARVEST, "catch_limit": HARVEST * 2},
        {"catch": HARVEST, "catch_rate": HARVEST / RUNS["N"]},
    ],
)
def test_the_parts_of_a_harvest_may_stand_beside_it(harvests):
    assert broods(IN_SHARES.assign(**harvests))["recruits"].tolist() == pytest.approx(RECRUITS[:7])


@pytest.mark.parametrize(("header", "whole", "partial"), [("Note", "", "incomplete"), ("Complete", True, False)])
def test_a_brood_that_is_marked_incomplete_is_left_out(header, whole, partial):
    table = PAIRS.assign(**{header: [whole] * (len(PAIRS) - 2) + [partial] * 2})
    assert broods(table).values.tolist() == PAIRS[:-2].values.tolist()
    assert f"under '{header}'" in notes(table)
    assert broods(table, Reading({"ignore": header})).values.tolist() == PAIRS.values.tolist()


def test_a_marked_year_of_a_run_table_is_noted():
    table = RUNS.assign(Note=["weir washed out", *[""] * (len(RUNS) - 1)])
    assert broods(table).equals(broods(RUNS))
    assert "washed out" in notes(table)


@pytest.mark.parametrize("parents", ["Parent spawners", "Brood escapement", "Forebears"])
def test_the_offsprings_own_escapement_is_not_their_parents(parents):
    table = PAIRS.set_axis(["Brood year", parents, "Total return"], axis=1)
    table = table.assign(Catch=RECRUITS * 0.4, Escapement=RECRUITS * 0.6)
    if is_unknown := parents == "Forebears":
        with pytest.raises(InputError, match="not its parents"):
            broods(table)
    assert broods(table, Reading({"spawners": parents} if is_unknown else {})).values.tolist() == PAIRS.values.tolist()


def test_natural_spawners():
    table = PAIRS.rename(columns={"spawners": "Total spawners"})
    for headed in (
        table.assign(Natural_spawners=SPAWNERS / 2),
        table.rename(columns={"Total spawners": "Nat. spawners"}),
    ):
        assert broods(headed).values.tolist() == PAIRS.values.tolist()


def test_recruits_by_year_of_return():
    table = PAIRS.rename(columns={"year": "Return year"}).assign(recruits=RECRUITS + SPAWNERS)
    assert "--layout return" in notes(table)
    assert broods(table, Reading(layout="return"), return_age=3)["recruits"].tolist() == table["recruits"][3:].tolist()


def test_pairs_in_two_units_are_noted():
    assert "different units" in notes(PAIRS.rename(columns={"recruits": "recruits (thousands)"}))


def test_the_headers_of_agencies():
    by_row = BY_BROOD.melt(["brood year", "spawners"], var_name="age", value_name="recruits")
    for table in (BY_BROOD.rename(columns={"spawners": "total_broodyr_spawners"}), by_row):
        assert broods(table).values.tolist() == PAIRS.values.tolist()
    for spawners, harvest in (("spwn", "harv"), ("E", "H")):
        table = IN_SHARES.rename(columns={"S": spawners}).assign(**{harvest: HARVEST, "n_H_obs": 3})
        assert broods(table)["recruits"].tolist() == pytest.approx(RECRUITS[:7])


@pytest.mark.parametrize("are_densities", [True, False])
def test_densities_beside_areas_are_noted(are_densities):
    rivers = pd.DataFrame({"stock": list("abcde"), "area": [1e4, 5e4, 2e5, 9e5, 4e6]})
    scales = [1] * len(rivers) if are_densities else rivers["area"]
    tables = [(PAIRS * [1, scale, scale]).assign(stock=name) for name, scale in zip("abcde", scales, strict=True)]
    assert ("each unit of area" in notes(pd.concat(tables, ignore_index=True), rivers=rivers)) == are_densities
