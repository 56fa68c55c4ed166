import numpy as np
import pandas as pd
import pytest

from salmon_bayes import InputError
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.recruitment.options import Options, plan_of

YEARS = np.arange(2000, 2012)
SPAWNERS = np.array([100, 900, 300, 400, 950, 600, 150, 800, 200, 500, 700, 250])
RECRUITS = np.array([400, 700, 900, 1000, 600, 1100, 500, 900, 700, 1200, 1000, 800])
SHARES = {3: 0.2, 4: 0.5, 5: 0.3}
PAIRS = pd.DataFrame({"year": YEARS, "spawners": SPAWNERS, "recruits": RECRUITS})
BROODS = PAIRS[["year", "spawners"]].assign(**{f"age{age}": RECRUITS * share for age, share in SHARES.items()})


def plan(source, reading=None, **options):
    return plan_of(source, reading or Reading(), Options(**options))


def broods(source, reading=None, **options):
    return plan(source, reading, **options).separate[0].broods


def notes(source, **options):
    return " ".join(plan(source, **options).notes)


def run_table():
    """Returns of 2000-2011. Earlier broods each had 1,000 recruits."""
    recruits = pd.Series(RECRUITS, YEARS).reindex(range(1990, 2012), fill_value=1000)
    ages = pd.DataFrame({f"A{age}": recruits[YEARS - age].to_numpy() * share for age, share in SHARES.items()})
    return pd.concat([pd.DataFrame({"yr": YEARS, "S": SPAWNERS / 2, "N": ages.sum(axis=1)}), ages], axis=1)


@pytest.mark.parametrize(
    "headers",
    [
        ("year", "spawners", "recruits"),
        ("broodYr", "spawn", "rec"),
        ("Année", "Géniteurs", "Recrues"),
        ("BY", "S", "R"),
    ],
)
def test_pairs_under_their_usual_headers_and_in_any_order(headers, write):
    assert broods(write(PAIRS[::-1].set_axis(headers, axis=1))).values.tolist() == PAIRS.values.tolist()


def test_the_defaults_follow_the_file():
    adults, smolts = plan(PAIRS), plan(PAIRS.set_axis(["year", "eggs", "smolts"], axis=1))
    assert (adults.form.curve, adults.form.productivity, adults.basis.limit) == (
        "ricker",
        "autocorrelated",
        "spawners_msy",
    )
    assert (smolts.form.curve, smolts.basis.limit) == ("beverton-holt", "spawners_half")
    assert plan(PAIRS.drop(columns="year")).form.productivity == "constant"


def test_eggs_against_fish_have_no_yield():
    assert plan(PAIRS.assign(eggs=SPAWNERS * 2000).drop(columns="spawners")).basis.per_recruit is None


@pytest.mark.parametrize("still_at_sea", [np.nan, 0])
def test_a_brood_table_leaves_out_broods_still_at_sea(still_at_sea):
    table = BROODS.rename(columns={"year": "brood year"})
    table.loc[10:, "age5"], table.loc[11:, "age4"] = still_at_sea, still_at_sea
    table["Total"] = table.filter(like="age").sum(axis=1)
    assert broods(table)["recruits"].tolist() == RECRUITS[:10].tolist()
    assert "broods 2010, 2011: incomplete" in notes(table)


def test_a_blank_is_zero_only_in_a_rare_age():
    table = BROODS.assign(age2=[1, np.nan] * 6)
    table.loc[4, "age4"] = np.nan
    assert broods(table, Reading(layout="brood"))["year"].tolist() == [*range(2000, 2004), *range(2005, 2012)]


def test_a_blank_in_a_main_age_is_not_zero_because_a_rare_age_returns_with_it():
    table = BROODS.rename(columns={"age3": "R1.1", "age4": "R1.2", "age5": "R1.3"}).assign(**{"R2.1": [1, np.nan] * 6})
    table.loc[4, "R1.2"] = np.nan
    found = broods(table, Reading(layout="brood")).set_index("year")["recruits"]
    assert 2004 not in found and found[2005] == RECRUITS[5] and found[2006] == RECRUITS[6] + 1


def test_a_row_for_each_age():
    tidy = BROODS.melt(["year", "spawners"], var_name="age", value_name="count")
    assert broods(tidy, Reading(layout="brood"))["recruits"].tolist() == RECRUITS.tolist()


def test_a_run_table_is_summed_along_its_diagonals():
    table = run_table()
    with_harvest = table.assign(harvest=table["N"] - table["S"]).drop(columns="N")
    for source in (table, with_harvest):
        assert not plan(source).counted
        assert broods(source)["recruits"].tolist() == pytest.approx(RECRUITS[:7])


def test_a_missing_year_spoils_each_brood_that_returned_in_it():
    found = plan(pd.concat([run_table().drop(index=10), run_table().assign(yr=YEARS + 12)])).separate[0].broods
    assert set(range(2000, 2019)) - set(found["year"]) == {2005, 2006, 2007, 2010}


def test_sea_ages_need_the_smolt_age():
    table = run_table().rename(columns={"A3": "1SW", "A4": "2SW", "A5": "3SW"})
    assert broods(table, smolt_age=1)["recruits"].tolist() == pytest.approx(RECRUITS[:7])
    with pytest.raises(InputError, match="--smolt-age"):
        plan(table)


@pytest.mark.parametrize(("total", "worth"), [(1, 100), (100, 100), (40, 40)])
def test_ages_that_do_not_add_up_are_a_sample(total, worth):
    table = run_table().assign(A3=0.2 * total, A4=0.5 * total, A5=0.3 * total)
    assert plan(table).counted["all"].aged.loc[2003].tolist() == pytest.approx([0.2 * worth, 0.5 * worth, 0.3 * worth])
    assert plan(table.assign(aged=500)).counted["all"].aged.loc[2003].sum() == pytest.approx(500)


def test_a_count_that_is_the_difference_of_two_others_is_not_used_again():
    table = run_table().assign(harvest=lambda own: own["N"] - own["S"], run_cv=0.2, harvest_cv=5)
    counts = plan(table).counted["all"]
    assert counts.values.count().to_dict() == {"spawners": 0, "harvest": 12, "run": 12}
    assert counts.log_sds.loc[2000, ["harvest", "run"]].tolist() == pytest.approx([0.05, 0.198], abs=1e-3)


def test_pink_salmon_return_in_the_next_row():
    table = pd.DataFrame({"year": 1991 + 2 * np.arange(12), "spawn": SPAWNERS, "harvest": RECRUITS})
    assert broods(table)["recruits"].tolist() == (SPAWNERS + RECRUITS)[1:].tolist()
    assert plan(table.assign(spawn_cv=0.2)).counted["all"].lags.tolist() == [1]
    both_lines = table.assign(year=YEARS, spawn_cv=0.2)
    assert plan(both_lines, return_age=2).counted["all"].lags.tolist() == [2]


def test_pink_salmon_of_both_lines_are_known_by_their_species():
    table = PAIRS.rename(columns={"recruits": "harvest"}).assign(species="Pink")
    assert broods(table)["recruits"].tolist() == (SPAWNERS + RECRUITS)[2:].tolist()


def test_smolts_by_the_year_that_they_left():
    table = PAIRS.rename(columns={"recruits": "smolts"}).assign(run=2 * SPAWNERS)
    assert broods(table, smolt_age=2)["recruits"].tolist() == RECRUITS[3:].tolist()
    for paired, reading in ((table, Reading(layout="brood")), (table.drop(columns=["year", "run"]), None)):
        assert broods(paired, reading, smolt_age=2)["recruits"].tolist() == RECRUITS.tolist()
    with pytest.raises(InputError, match="not the offspring"):
        plan(table)


def test_zero_recruits():
    table = PAIRS.copy()
    table.loc[[3, 10, 11], "recruits"] = 0
    found = broods(table).set_index("year")["recruits"]
    assert found.index.max() == 2007
    assert found[2003] == pytest.approx(400 * (600 / 950) / 2)
    assert "zero recruits in brood 2003" in notes(table)


def test_a_name_is_unique_only_within_its_species():
    table = pd.concat([PAIRS.assign(stock="Bear", species=species) for species in ("Chum", "Pink")])
    assert plan(table).shown == ["Bear (Chum)", "Bear (Pink)"]
    assert plan(table, stock="bear (pink)").shown == ["Bear (Pink)"]


THREE = pd.concat([PAIRS.assign(stock=name) for name in "ABC"])
RIVERS = pd.DataFrame({"stock": list("abcd"), "area": [1, 2, 3, 4], "latitude": [50, 51, 52, 53]})


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (PAIRS.drop(columns="spawners"), {}, "no column for the spawners"),
        (PAIRS.drop(columns="recruits"), {}, "no column for the recruits"),
        (PAIRS[:4], {}, "4 broods"),
        (PAIRS.assign(recruits=0), {}, "0 broods"),
        (PAIRS.assign(spawners=-SPAWNERS), {}, "negative"),
        (pd.concat([PAIRS, PAIRS]), {}, "duplicate"),
        (PAIRS.drop(columns="year"), {"productivity": "drifting"}, "no years"),
        (PAIRS, {"curve": "shepherd"}, "Unknown curve"),
        (PAIRS, {"per_recruit": 1000}, "each generation"),
        (PAIRS, {"pool": True}, "at least 3"),
        (PAIRS, {"covariates": ["latitude"]}, "--rivers"),
        (PAIRS.rename(columns={"recruits": "harvest"}), {}, "--return-age"),
        (run_table().drop(columns="N"), {}, "--layout"),
        (run_table().assign(N=1), {}, "less than its own spawners"),
        (THREE, {"rivers": RIVERS[1:]}, "no row for A"),
        (THREE, {"rivers": RIVERS.assign(area=[1, 2, None, 4])}, "blank"),
        (THREE, {"rivers": RIVERS, "covariates": ["depth"]}, "no column 'depth'"),
        (THREE, {"stock": "E"}, "Unknown stock"),
    ],
)
def test_bad_input_names_its_cause(table, options, message):
    with pytest.raises(InputError, match=message):
        plan(table, **options)


@pytest.mark.parametrize("header", ["Return year", "RunYear", "retYr"])
def test_years_headed_as_returns_make_a_run_table_without_a_run_column(header):
    without_run = run_table().drop(columns="N").rename(columns={"yr": header})
    pd.testing.assert_frame_equal(broods(without_run), broods(run_table()))
