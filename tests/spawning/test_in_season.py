"""Advice on one day of the season."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import InputError, inseason, spawning
from salmon_bayes.inseason.simulate import Truth, seasons

DAYS = seasons(Truth(size=5000), range(2008, 2021), np.random.default_rng(0))
ON = "2020-07-05"
TOTALS = DAYS.groupby(DAYS["date"].dt.year.rename("year"))["count"].sum()


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("season")
    DAYS.to_csv(folder / "days.csv", index=False)
    DAYS.assign(harvest=DAYS["count"] // 4).to_csv(folder / "harvest.csv", index=False)
    pd.DataFrame({"jacks": TOTALS * 0.25, "adults": TOTALS * 0.75}).round().to_csv(folder / "returns.csv")
    return folder


def advice(file, limit=1000, river=None, **season):
    river = {"requirement": {"spawners": limit}, "inseason": {"file": file, **season}, **(river or {})}
    return spawning.advise(river, on=ON)


def quota(result):
    return result.tables["largest_catch"][0]["caught"]


def test_below_the_fishery_the_catch_so_far_comes_off_the_run(files, tmp_path):
    run = inseason.fit(files / "days.csv", on=ON).row("run")["q25"]
    result = advice(files / "days.csv", counter="below", caught=300)
    assert quota(result) == pytest.approx(run - 300 - 1000, abs=3)
    assert result.section().title.endswith("5 July 2020")
    assert "more fish can be caught after 5 July 2020" in result.section().answer[0]
    assert repr(salmon_bayes.load(result.save(tmp_path / "advice.nc"))) == repr(result)


def test_above_the_fishery_the_counted_fish_are_safe_and_the_catch_is_not_taken_twice(files):
    alone = inseason.fit(files / "days.csv", on=ON)
    run, to_come = alone.row("run")["q25"], alone.row("still_to_come")["q25"]
    limit = round(run - to_come / 2)
    assert quota(advice(files / "days.csv", limit, counter="above", caught=300)) == pytest.approx(run - limit, abs=3)
    assert quota(advice(files / "days.csv", 10, counter="above")) == pytest.approx(to_come, abs=3)


def test_a_harvest_in_the_file_is_part_of_the_run_and_already_taken(files):
    alone = inseason.fit(files / "harvest.csv", on=ON)
    spare = alone.row("run")["q25"] - alone.tables["today"][0]["harvested"]
    limit = round(spare - alone.row("still_to_come")["q25"] / 2)
    assert quota(advice(files / "harvest.csv", limit, counter="above")) == pytest.approx(spare - limit, abs=3)
    with pytest.raises(InputError, match="leave `caught` out"):
        advice(files / "harvest.csv", counter="above", caught=5)


def test_ages_that_the_limit_does_not_count_are_left_out_of_the_counters_total(files):
    river = {"returns": files / "returns.csv"}
    every, adults = (
        advice(files / "days.csv", river=river | groups, counter="below", caught=0).row("returns", age="total")["q50"]
        for groups in ({}, {"groups": {"adults": {}}})
    )
    assert adults / every == pytest.approx(0.75, abs=0.06)


@pytest.mark.parametrize(("season", "message"), [({}, "where the fish are counted"), ({"counter": "below"}, "caught")])
def test_the_counters_place_and_the_catch_are_asked_for(files, season, message):
    with pytest.raises(InputError, match=message):
        advice(files / "days.csv", **season)


def two_groups(**fishery):
    groups = {"1SW": {"run_share": 0.8}, "MSW": {"run_share": 0.2}}
    return {"groups": groups, "fishery": fishery}


def test_a_counters_efficiency_does_not_scale_up_the_harvest(write):
    harvest = 2 * DAYS["count"]
    whole = write(DAYS.assign(count=2 * DAYS["count"], harvest=harvest), "whole.csv")
    half_seen = advice(write(DAYS.assign(harvest=harvest)), 10, counter="above", efficiency=0.5)
    assert quota(half_seen) == pytest.approx(inseason.fit(whole, on=ON).row("still_to_come")["q25"], rel=0.01)


def test_a_catch_of_one_age_below_the_counter_leaves_fewer_of_that_age(files):
    result = advice(files / "days.csv", river=two_groups(), counter="above", caught={"MSW": 500})
    whole_run = inseason.fit(files / "days.csv", on=ON).row("run")["q50"] + 500
    assert result.row("returns", age="MSW")["q50"] == pytest.approx(0.2 * whole_run, abs=2)


def test_a_catch_beyond_an_ages_share_still_comes_off_the_run(files):
    result = advice(files / "days.csv", river=two_groups(), counter="below", caught={"MSW": 2000})
    assert quota(result) == pytest.approx(inseason.fit(files / "days.csv", on=ON).row("run")["q25"] - 3000, abs=3)


def test_ages_that_are_not_forecast_are_left_out_of_the_counters_total(files):
    every, adults = (
        advice(
            files / "days.csv", river={"returns": {"file": files / "returns.csv", **ages}}, counter="below", caught=0
        )
        for ages in ({}, {"ages": ["adults"]})
    )
    share = adults.row("returns", age="total")["q50"] / every.row("returns", age="total")["q50"]
    assert share == pytest.approx(0.75, abs=0.02)


def test_counts_of_all_ages_are_not_silently_taken_as_one(files):
    result = advice(files / "days.csv", river={"groups": {"MSW": {}}}, counter="above")
    assert "all its fish are taken as MSW fish" in result.details["cautions"]["River"][0]


def test_past_spawners_are_held_against_the_scaled_returns(files, write):
    spawners = write((1.2 * TOTALS).round().rename("spawners").reset_index())
    returns = {"file": files / "returns.csv", "efficiency": 0.5}
    river = {"returns": returns, "spawners": spawners, "groups": {"adults": {}}}
    assert advice(files / "days.csv", river=river, counter="below", caught=0, efficiency=0.5).tables["status"]


@pytest.mark.parametrize(("holds", "message"), [("smolts", "adults"), ("index", "efficiency"), ("run", "not safe")])
def test_daily_counts_that_are_not_of_safe_adults_are_refused(files, write, holds, message):
    column = f'column = [{{name = "count", holds = "{holds}"}}]'
    described = write(f"[table]\nfile = '{files / 'days.csv'}'\ndate = 'date'\n{column}", "days.toml")
    with pytest.raises(InputError, match=message):
        advice(described, counter="above")


def test_a_fit_to_the_counters_own_totals_is_not_held_against_the_scaled_run(files):
    fit = Path(__file__).parents[1] / "fixtures" / "recruitment-format2-py311.nc"
    broods = salmon_bayes.load(fit).data
    per_count = np.mean([brood["recruits"] for brood in broods]) / TOTALS[:-1].mean()
    season = {"counter": "below", "caught": 0, "efficiency": 0.4}
    river = {"requirement": {"fit": fit}}
    with pytest.raises(InputError, match="as few as the counts in days"):
        advice(files / "days.csv", river=river, fish_per_count=per_count, **season)
    assert advice(files / "days.csv", river=river, fish_per_count=0.4 * per_count, **season).estimates


def test_a_mixed_fishery_gets_no_quota_from_rivers_at_different_days(files):
    limit = {"requirement": {"spawners": 1000}}
    updated = limit | {"name": "A", "inseason": {"file": files / "days.csv", "counter": "above"}}
    result = spawning.advise([updated, limit | {"name": "B", "groups": {"all": {"returns": 9000}}}], on=ON)
    assert result.table("largest_catch")["river"].tolist() == ["A", "B"]
