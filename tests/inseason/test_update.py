"""The forecast that goes in, and the update that is handed on."""

import datetime

import numpy as np
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import InputError, forecast, inseason
from salmon_bayes.forecast.runs import Run, Runs
from salmon_bayes.inseason.update import updates_of
from tests.inseason.rivers import QUANTILES, TODAY, plain, quantiles, river, total, within
from tests.results.arviz_checks import check_arviz

BEFORE = "2012-05-01"


def totals(times=1):
    return pd.DataFrame([(year, times * total(river(), year)) for year in range(2005, 2012)], columns=["year", "count"])


def draws(median, sd):
    return median * np.exp(sd * np.random.default_rng(0).normal(size=20_000))


def test_before_the_first_fish_it_is_the_forecast_of_the_past_totals():
    expected = forecast.fit(totals()).row("returns", age="total")
    assert quantiles(inseason.fit(river(), on=BEFORE)) == pytest.approx([expected[key] for key in QUANTILES])
    days = river()
    days.loc[within(days, "2012-01-01", "2012-06-08"), "count"] = 0
    assert inseason.fit(days, on="2012-06-08").row("run")["q50"] == pytest.approx(expected["q50"])


def test_a_saved_forecast_takes_its_place(tmp_path):
    made = forecast.fit(totals(2))
    result = inseason.fit(river(), on=BEFORE, forecast=made.save(tmp_path / "forecast.nc"))
    assert quantiles(result) == pytest.approx([made.row("returns", age="total")[key] for key in QUANTILES], rel=0.01)
    assert "2.0 times the size" in result.table("cautions")["text"][0]
    with pytest.raises(InputError, match="forecast is for 2012, but the season is 2011"):
        inseason.fit(river(), on="2011-07-01", forecast=made)


def test_a_sure_forecast_weighs_more_than_a_vague_one():
    runs = Runs("default", Run(2012, {"total": draws(40_000, 0.1)}, pd.DataFrame(), []), [], pd.DataFrame(), [])
    sure, vague = (inseason.fit(river(), on="2012-06-25", forecast=own).row("run") for own in (runs, draws(40_000, 1)))
    assert abs(np.log(sure["q50"] / 40_000)) < abs(np.log(vague["q50"] / 40_000)) / 2
    assert sure["q90"] / sure["q10"] < vague["q90"] / vague["q10"]


@pytest.mark.parametrize(("given", "message"), [([5.0], "20 draws"), (draws(20, 0.3), "another unit")])
def test_a_forecast_that_cannot_be_of_this_run_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        inseason.fit(river(), forecast=given)


def test_the_update_adds_up_and_survives_saving(tmp_path):
    days = river()
    days["harvest"] = days["count"] // 4
    days["count"] -= days["harvest"]
    result = inseason.fit(days, on=TODAY, goal=15_000)
    (update,) = updates_of(salmon_bayes.load(result.save(tmp_path / "result.nc")))
    assert (update.year, update.date, update.is_index) == (2012, datetime.date(2012, 7, 3), False)
    assert update.counted == total(days, 2012, TODAY)
    assert update.counted + update.harvested == total(river(), 2012, TODAY)
    assert update.run == pytest.approx(update.counted + update.harvested + update.still_to_come)
    assert quantiles(result) == pytest.approx(quantiles(plain()))
    assert result.table("today")["chance"][0] == pytest.approx(
        (update.run - update.harvested >= 15_000).mean(), abs=1e-3
    )


def test_a_harvest_is_not_added_to_an_index_as_if_it_were_in_its_unit():
    days = river()
    harvest = (days["count"] * np.where(days["date"].dt.year == 2012, 0.4, 0.1)).round()
    fished = days.assign(count=(days["count"] - harvest) / 100, harvest=harvest)
    unfished = days.assign(count=days["count"] / 100)
    run, expected = (inseason.fit(own, on=TODAY, runs=totals()).row("run")["q50"] for own in (fished, unfished))
    assert run == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_arviz_takes_the_result(tmp_path):
    assert np.isfinite(check_arviz(plain(), tmp_path))
