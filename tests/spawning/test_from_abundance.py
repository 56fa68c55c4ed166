"""Status and advice from estimated runs, for one river and for a table of them."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import salmon_bayes
from benchmarks import abundance_advice
from salmon_bayes import InputError, abundance, spawning
from salmon_bayes.inference.draws import flat

YEARS = range(2008, 2020)
SIZES = {"small": 600, "medium": 300, "large": 100}
GROUPS = {"small": (0.2, 2), "medium": (0.7, 5), "large": (0.6, 9)}
NATION = """
rivers = "rivers.csv"
abundance = "runs.nc"
status.grades = [0.8, 0.6]
requirement.female_kg = 400
""" + "".join(f"groups.{name} = {{ female_share = {share}, weight = {kg} }}\n" for name, (share, kg) in GROUPS.items())
RIVERS = """stock,requirement.female_kg.low,requirement.female_kg.mode,requirement.female_kg.high,\
groups.large.weight,county
Counted,600,1000,1400,,North
=Uncounted,,,,12,North
Slip,1,2,three,,South
Unknown,,,,,South
"""


def records(stock, **columns):
    rows = [{"year": year, "age": age, "killed": 0.4 * run} for year in YEARS for age, run in SIZES.items()]
    table = pd.DataFrame(rows).assign(stock=stock)
    table["killed"] = (table["killed"] * np.random.default_rng(0).lognormal(0, 0.2, len(table))).round()
    return table.assign(**columns)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nation")
    counted = records("Counted", counted=lambda own: (1.5 * own["killed"]).round(), seen=1)
    abundance.fit(pd.concat([counted, records("=Uncounted")]), counted="after", draws=250).save(folder / "runs.nc")
    (folder / "nation.toml").write_text(NATION)
    (folder / "rivers.csv").write_text(RIVERS)
    return folder


@pytest.fixture(scope="module")
def nation(folder):
    return spawning.advise(folder / "nation.toml")


def test_a_row_overrides_the_file_and_a_bad_one_stops_no_other(nation):
    table = nation.table("rivers").set_index("river")
    assert list(table.index) == ["Counted", "=Uncounted", "Slip", "Unknown"]
    assert table["limit"][:2].tolist() == pytest.approx([1000, 400], abs=1)
    assert "row 4" in table["problem"]["Slip"] and "no stock 'Unknown'" in table["problem"]["Unknown"]
    weights = [own["groups"]["large"]["weight"]["mean"] for own in nation.details["descriptions"]]
    assert weights == [9, 12] and "all rivers" not in nation.table("advice")["river"].tolist()


def test_status_is_that_of_the_estimated_spawners(nation, folder):
    spawners = salmon_bayes.load(folder / "runs.nc").posterior["spawners"].sel(stock="Counted", year=2019)
    by_size = flat(spawners.drop_sel(age="total"))
    rng = np.random.default_rng(0)
    shares, weights = np.transpose(list(GROUPS.values()))
    kg = rng.binomial(np.tile(by_size.round().astype(int), (20, 1)), shares) @ weights
    (row,) = nation.table("status").query("river == 'Counted' and year == 2019").to_dict("records")
    assert row["probability"] == pytest.approx(stats.triang(0.5, 600, 800).cdf(kg).mean(), abs=0.015)


def test_doubt_about_the_level_of_the_runs_reaches_the_forecast(nation, folder):
    past = salmon_bayes.load(folder / "runs.nc").posterior["run"].sel(stock="=Uncounted", year=2019, age="total")
    counted, uncounted = (
        float(np.log(nation.posterior["returns"].sel(river=river).sum("age")).std())
        for river in ("Counted", "=Uncounted")
    )
    assert uncounted > float(np.log(past).std()) > counted
    assert "has had no count" in str(nation.details["cautions"]["=Uncounted"])


def test_counts_of_a_closed_river_do_not_vouch_for_its_years_of_fishing(nation, tmp_path):
    closed = records("Closed", seen=1.0)
    is_closed = closed["year"] >= 2017
    closed = closed.assign(counted=closed["killed"].where(is_closed), killed=closed["killed"].mask(is_closed, 0))
    counted = records("Counted", counted=lambda own: 2 * own["killed"], seen=1)
    abundance.fit(pd.concat([counted, closed]), counted="after", draws=250).save(tmp_path / "runs.nc")
    groups = {name: {"female_share": share, "weight": kg} for name, (share, kg) in GROUPS.items()}
    river = {"name": "Closed", "abundance": tmp_path / "runs.nc", "requirement": {"female_kg": 400}, "groups": groups}
    assert "counted only while its fishery was closed" in str(spawning.advise(river).details["cautions"])
    assert "counted only while" not in str(nation.details["cautions"])


@pytest.mark.slow
def test_the_table_is_saved_as_csv_and_links_to_each_sheet(nation, tmp_path):
    nation.save(tmp_path)
    table = pd.read_csv(tmp_path / "advice-by-river.csv")
    assert table["river"][1] == " =Uncounted" and table["quota"][0] == nation.tables["rivers"][0]["quota"]
    page = (tmp_path / "report.html").read_text()
    assert '<a href="#part-2">=Uncounted</a>' in page and 'id="part-2">\n<h2>Catch advice: =Uncounted, 2020' in page
    assert repr(salmon_bayes.load(tmp_path)) == repr(nation)


def test_a_year_is_advised_on_from_the_records_before_it(write):
    def quota(table):
        river = {"requirement": {"spawners": 300}, "abundance": {"file": write(table), "counted": "after"}}
        return spawning.advise(river, year=2018).tables["largest_catch"][0]["caught"]

    table = records("A", counted=lambda own: own["killed"].where(own["year"] % 3 == 0)).query("age == 'small'")
    assert quota(table) == quota(table.assign(counted=table["counted"].mask(table["year"] >= 2018, 5000)))


@pytest.mark.parametrize(
    ("rivers", "message"),
    [("stock,requirment.eggs\nA,1\n", "'requirment.eggs' is not a key"), ("stock\nA\nA\n", "duplicate")],
)
def test_a_table_that_is_wrong_for_every_river(write, rivers, message):
    with pytest.raises(InputError, match=message):
        spawning.advise({"rivers": write(rivers), "requirement": {"spawners": 10}})


def test_a_row_of_totals_is_not_a_river(write):
    rivers = write("stock,requirement.spawners\nA,100\nB,200\nTotal,300\n")
    result = spawning.advise({"rivers": rivers, "groups": {"all": {"returns": 600}}})
    assert result.table("rivers")["river"].tolist() == ["A", "B"]


def test_abundance_stands_in_place_of_returns():
    with pytest.raises(InputError, match="in place of"):
        spawning.advise({"requirement": {"spawners": 1}, "abundance": "a.csv", "returns": "b.csv"})


@pytest.mark.slow
def test_a_limit_from_estimates_carries_the_doubt_about_their_level(write):
    table, _, _ = abundance_advice.simulated_river("A", np.random.default_rng(0))
    file = write(table[["year", "killed"]].assign(catch_share=0.35, catch_share_low=0.15, catch_share_high=0.55))
    result = spawning.fit_recruitment({"abundance": file}, return_age=4, draws=200)
    draws = result.posterior
    np.testing.assert_allclose(draws["spawners_max"], draws["level"] / draws["beta"])
    spawners = np.log(abundance.fit(file).posterior["spawners"].sel(age="total")).mean("year")
    assert float(np.log(draws["level"]).std()) == pytest.approx(float(spawners.std()), rel=0.1)
    assert result.details["counts"]


def test_status_allows_for_the_losses_that_follow_the_fishery(folder):
    def spawners(**losses):
        groups = {name: {"returns": 100, "loss_rate": losses.get("rate", 0)} for name in SIZES}
        river = {"requirement": {"spawners": 300}, "abundance": folder / "runs.nc", "groups": groups}
        result = spawning.advise(river | {"name": "Counted", "other_losses": losses.get("fish", 0)})
        return result.tables["status"][-1]["spawners"]

    assert spawners(rate=0.25, fish=100) == pytest.approx(0.75 * (spawners() - 100), abs=2)


def test_a_last_catch_that_may_be_a_collapse_heads_the_cautions(write):
    table = records("A", counted=lambda own: own["killed"].where(own["year"] < 2019)).query("age == 'small'")
    table.loc[table["year"] == 2019, "killed"] = 10
    river = {"requirement": {"spawners": 300}, "abundance": {"file": write(table), "counted": "after"}}
    assert "small catch of 2019" in spawning.advise(river).details["cautions"]["River"][0]


@pytest.mark.parametrize("key", ["abundance", "spawners"])
def test_one_rivers_file_does_not_serve_the_whole_table(write, key):
    columns = {"abundance": "counted", "spawners": "spawners"}
    file = write(pd.DataFrame({"stock": "A", "year": YEARS, columns[key]: range(500, 512)}), "fish.csv")
    river = {"rivers": write("stock\nA\nB\n"), "requirement": {"spawners": 300}, "groups": {"all": {"returns": 600}}}
    problems = spawning.advise(river | {key: file}).table("rivers")["problem"]
    assert problems.isna()[0] and "no stock 'B'" in problems[1]


def test_a_mixed_fishery_gets_no_quota_that_leaves_a_river_out(write):
    rivers = write("stock,requirement.spawners\nA,300\nB,300\nWeak,many\n")
    shared = {"groups": {"all": {"returns": 600}}, "fishery": {"mixed_shares": "returns"}}
    result = spawning.advise({"rivers": rivers, **shared})
    assert result.table("largest_catch")["river"].tolist() == ["A", "B"]
    assert "would not protect Weak" in " ".join(repr(result).split())


def test_the_table_names_a_river_whose_limit_seems_to_be_in_thousands(write):
    rivers = write("stock,requirement.spawners\nA,1250\nB,1.250\n")
    result = spawning.advise({"rivers": rivers, "groups": {"all": {"returns": 2000}}})
    assert "Check the unit of the limit of B:" in repr(result)
