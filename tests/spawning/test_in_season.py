"""Advice on one day of the season."""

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
