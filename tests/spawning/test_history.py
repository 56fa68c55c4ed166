"""Past years: their status, and the advice that they would have had."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from salmon_bayes import InputError, spawning
from tests import simulated
from tests.simulated import river
from tests.spawning.test_advice import SPREAD, forecast_river


def test_past_status(write):
    spawners = write(pd.DataFrame({"year": [2000, 2003], "MSW": [400, 600]}))
    status = spawning.advise(river(spawners={"file": str(spawners), "cv": 0.4})).table("status")
    assert status["year"].tolist() == [2000, 2003]
    assert_allclose(status[["eggs", "percent_attained"]], [[8e5, 80], [1.2e6, 120]], rtol=1e-3)
    assert_allclose(status["probability"], stats.norm.cdf(np.log([0.8, 1.2]) / SPREAD), atol=0.001)


def test_past_status_names_incomplete_years_and_stops_before_the_advice(write):
    counts = simulated.returns()
    spawners = write(counts.assign(MSW=counts["MSW"].mask(counts["year"] == 1991)), "spawners.csv")
    result = spawning.advise(forecast_river(write(counts), spawners=str(spawners)), year=1996)
    assert result.table("status")["year"].tolist() == [1990, 1992, 1993, 1994, 1995]
    assert any("left out 1991" in note for note in result.notes)


@pytest.mark.parametrize(
    ("status", "years", "grade"),
    [
        ({}, 5, None),
        ({"grades": [0.8, 0.6]}, 5, 2),
        ({"years": 2, "grades": [0.6, 0.8]}, 2, 1),
        ({"years": 9, "grades": [0.8, 0.6]}, 9, 3),
    ],
)
def test_status_is_the_mean_chance_of_the_last_years(write, status, years, grade):
    counts = pd.Series({2013: 100, 2014: 150, 2016: 450, 2018: 500, 2019: 700, 2020: 900})
    file = write(counts.rename_axis("year").reset_index(name="MSW"))
    result = spawning.advise(river(spawners={"file": str(file), "cv": 0.4}, status=status))
    (row,), recent = result.tables["recent_status"], counts.loc[2021 - years :]
    assert row["probability"] == pytest.approx(stats.norm.cdf(np.log(recent / 500) / SPREAD).mean(), abs=0.001)
    assert (row["grade"], row["years_counted"]) == (grade, len(recent))
    assert f"over {2021 - years}-2020" in repr(result)


@pytest.mark.parametrize(
    "table",
    [
        "year,spawners\n2019,499\n2020,500\n",
        "year,catch,spawners\n2019,3,499\n2020,4,500\n",
        "year,age,catch,spawners\n2019,4,70,200\n2019,5,80,299\n2020,4,60,250\n2020,5,90,250\n",
    ],
)
def test_a_total_of_past_spawners_suits_a_limit_in_spawners(write, table):
    groups = {"4": {"returns": 500}, "5": {"returns": 500}}
    spawners = str(write(table))
    status = spawning.advise({"requirement": {"spawners": 500}, "groups": groups, "spawners": spawners}).table("status")
    assert status[["spawners", "probability"]].to_numpy().tolist() == [[499, 0], [500, 1]]


def test_a_backtest_repeats_each_years_advice_and_judges_it_by_the_run_that_came(write, tmp_path):
    counts = simulated.returns(years=20)
    groups = {"1SW": {"female_share": 0.4, "fecundity": 3000}, "MSW": {"female_share": 0.8, "fecundity": 6000}}
    description = river(groups=groups, requirement={"eggs": 4.2e6}, other_losses=100)

    def advice(table, **options):
        return spawning.advise(description | {"returns": {"file": str(write(table)), "efficiency": 0.5}}, **options)

    result = advice(counts, backtest=8)
    rows, came = result.table("backtest"), counts.set_index("year").loc[2002:] / 0.5
    assert rows["year"].tolist() == came.index.tolist()
    quotas, runs = rows["quota"].fillna(0).to_numpy(), came.sum(axis=1).to_numpy()
    eggs = came.to_numpy() @ [1200, 4800] * (1 - (quotas + 100) / runs)
    assert_allclose(rows[["run", "percent_attained"]], np.transpose([runs, eggs / 42_000]))
    assert rows["met"].tolist() == (eggs >= 4.2e6).tolist()
    fished, every = result.tables["track_record"]
    assert 0 < fished["years"] == (quotas > 0).sum() < every["years"]
    assert fished["share_met"] == (eggs >= 4.2e6)[quotas > 0].mean()
    assert fished["promised"] == pytest.approx(0.75, abs=0.002)

    year = int(rows["year"][quotas > 0].min())
    then = advice(counts[counts["year"] < year]).tables["largest_catch"][0]["caught"]
    assert rows.set_index("year")["quota"][year] == then
    assert "Track record, 2002-2009" in (result.save(tmp_path / "out") / "report.html").read_text("utf-8")
    assert result.plot("backtest").axes


@pytest.mark.slow
def test_a_backtest_keeps_a_years_own_samples_from_its_quota_but_judges_by_them(write):
    returns = str(write(simulated.returns(years=15)[["year", "MSW"]], "returns.csv"))

    def backtest(last_share):
        samples = pd.DataFrame(
            {"year": range(2003, 2005), "age": "MSW", "female_share": [0.8, last_share], "sexed": 500}
        )
        description = river(group={"female_share": None, "returns": None}, requirement={"eggs": 2e5}, returns=returns)
        return spawning.advise(description | {"samples": str(write(samples))}, backtest=2)

    usual, barren = backtest(0.8), backtest(0.02)
    assert usual.table("backtest")["year"].tolist() == [2004]
    assert any("leaves out 2003" in note for note in usual.notes)
    assert usual.tables["backtest"][0]["quota"] == barren.tables["backtest"][0]["quota"] > 0
    assert barren.tables["backtest"][0]["percent_attained"] < usual.tables["backtest"][0]["percent_attained"] / 10


def test_a_backtest_of_several_rivers_includes_their_shared_fishery(write):
    counts = {name: simulated.returns(seed, years=20).set_index("year") for seed, name in enumerate("AB")}
    rivers = [
        {"name": name, "requirement": {"spawners": 600}, "returns": str(write(own.reset_index(), f"{name}.csv"))}
        for name, own in counts.items()
    ]
    rows = spawning.advise(rivers, backtest=3).table("backtest").query("river == 'all rivers'")
    runs = pd.DataFrame({name: own.sum(axis=1) for name, own in counts.items()}).loc[rows["year"]]
    left = runs.min(axis=1) * (1 - rows["quota"].fillna(0).to_numpy() / runs.sum(axis=1))
    assert_allclose(rows["percent_attained"], left / 6, atol=0.2)


def test_stated_returns_cannot_be_backtested():
    with pytest.raises(InputError, match=r"needs a \[returns\] file"):
        spawning.advise(river(), backtest=5)


def test_past_status_takes_the_spawners_of_a_table_that_also_has_the_run(write):
    file = write("year,age 4,age 5,spawners\n2019,600,300,450\n2020,700,400,520\n")
    status = spawning.advise({"requirement": {"spawners": 500}, "groups": {"all": {"returns": 900}}, "spawners": file})
    assert status.table("status")["spawners"].tolist() == [450, 520]
