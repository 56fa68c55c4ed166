"""Daily counts as they are kept, and as weirs fail."""

import numpy as np
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import InputError, inseason
from salmon_bayes.inseason.input.request import Request, read_inputs
from salmon_bayes.reading.cells.source import Reading
from tests.inseason.rivers import TODAY, last_season, outlooks, plain, quantiles, river, total, within


def read(data, **options):
    return read_inputs(Request(data, **options)).seasons("all")


def by_date(seasons):
    dates = seasons.calendar.dates_of(seasons.years[:, None], seasons.days)
    return pd.Series(seasons.counts.ravel(), dates.ravel().astype(str)).dropna().to_dict()


def written(days):
    return dict(zip(days["date"].astype(str), days["count"], strict=True))


def across(days, spelling, year=None):
    labelled = days.assign(year=days["date"].dt.year if year is None else year, Day=days["date"].dt.strftime(spelling))
    return labelled.pivot(index="Day", columns="year", values="count").loc[labelled["Day"].unique()].reset_index()


def running(days):
    return days["count"].groupby(days["date"].dt.year).cumsum()


def apart(days, **spellings):
    return days.assign(**{header: days["date"].dt.strftime(own) for header, own in spellings.items()}).drop(
        columns="date"
    )


LAYOUTS = {
    "month apart": lambda days: apart(days, Year="%Y", Month="%m", Day="%d"),
    "month in words": lambda days: apart(days, Year="%Y", Month="%b", Day="%d", DOY="%j"),
    "day of the year": lambda days: apart(days, Year="%Y", JulianDay="%j"),
    "days of the year down": lambda days: across(days, "%j").rename(columns={"Day": "Day of year"}),
    "day first": lambda days: days.assign(date=days["date"].dt.strftime("%d/%m/%y"))[::-1],
    "years across": lambda days: across(days, "%d-%b"),
    "year apart": lambda days: days.assign(Year=days["date"].dt.year, date=days["date"].dt.strftime("%m/%d")),
    "cumulative": lambda days: days.assign(count=running(days)),
    "both": lambda days: pd.DataFrame({"Jour": days["date"], "Cum. fish": running(days), "Daily": days["count"]}),
    "few fish": lambda days: days.assign(harvest=1),
    "beside others": lambda days: days.rename(columns={"count": "Sockeye"}).assign(Temperature=11.5),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_days(layout, tmp_path):
    LAYOUTS[layout](river()).to_csv(tmp_path / "days.csv", index=False)
    assert by_date(read(tmp_path / "days.csv")) == written(river())


def test_a_description_says_what_the_columns_hold():
    days = river().assign(a=lambda own: own["count"] + 3, b=3, count=0)
    columns = [{"name": "a", "holds": "run"}, {"name": "b", "holds": "harvest"}]
    seasons = read({"file": days, "date": "date", "column": columns})
    assert by_date(seasons) == written(river())
    assert seasons.harvest.sum() == 3 * len(days)


@pytest.mark.parametrize(
    ("days", "message"),
    [
        (river().assign(Coho=2).rename(columns={"count": "Chinook"}), "--column count=HEADER"),
        (river()[river()["date"].dt.day <= 12].assign(date=lambda own: own["date"].dt.strftime("%d/%m/%Y")), "--dates"),
        (river().assign(count=lambda own: own["count"].where(own["date"].dt.year > 2008, running(own))), "--counts"),
        (river().assign(count=lambda own: running(own).mask(own["date"] > TODAY, 0)), "falls to 0 on 2012-07-04"),
        (river().assign(count=lambda own: own["count"].mask(own["date"] == TODAY, -99)), "-99 looks like a code"),
        (apart(river(), Year="%Y", Day="%j"), "Day of year"),
        (apart(river(), Month="%m", Day="%d"), "need both 'date' and 'year'"),
        (apart(river(), Year="%Y", DOY="4%d"), "'4..' is not a date"),
        (river()[::7], "7 days apart"),
        (pd.concat([river(), river()[:1]]), "duplicate"),
        (river()[-200:], "too few seasons before 2012: 2"),
        (river().assign(count=np.nan), "no column for the count|no counts"),
    ],
)
def test_what_cannot_be_read_is_named(days, message):
    with pytest.raises(InputError, match=message):
        inseason.fit(days)


def test_the_options_settle_those_questions():
    days = river().assign(Coho=2).rename(columns={"count": "Chinook"})
    assert by_date(read(days, reading=Reading({"count": "Chinook"}))) == written(river())
    rising = river().assign(count=running(river()))
    assert by_date(read(rising, counts="daily")) == written(rising)


def test_a_season_may_cross_new_year_and_a_leap_day():
    days = river(middle="01-20", spread=8)
    result = inseason.fit(days, backtest=2)
    assert result.row("run")["year"] == 2011
    assert (
        result.table("seasons")["counted"].tolist() == days["count"].to_numpy().reshape(8, -1).sum(axis=1)[:7].tolist()
    )
    assert {"2011-12-31", "2012-01-01", "2012-02-29"} <= set(result.table("backtest")["date"])
    wide = across(days, "%b %d", year=np.repeat(range(2004, 2012), 97))
    assert by_date(read(wide)) == written(days)
    for rows in (days, days[::-1]):
        assert by_date(read(apart(rows, Year="%Y", Month="%m", Day="%d"))) == written(days)


def test_a_file_with_no_zeros_has_no_fish_on_its_absent_days():
    days = river(size=150)
    seasons = read(days[days["count"] > 0])
    assert np.isfinite(seasons.counts[:-1]).all()
    assert "no fish" in seasons.notes[0]


@pytest.mark.parametrize(("first", "last"), [("01-01", "06-30"), ("07-02", "07-06"), ("07-09", "12-31")])
def test_a_past_season_with_a_broken_weir_is_not_a_small_run(first, last):
    as_counted, filled = [], []
    for days in (river(seed, years=10, pulse_sd=0.2, timing_sd=1) for seed in range(10)):
        model = outlooks(days[~within(days, f"2010-{first}", f"2010-{last}")])
        as_counted.append(np.nansum(model.seasons.counts[7]) / total(days, 2010))
        filled.append(model.totals[7] / total(days, 2010))
    assert np.mean(as_counted) < 0.8
    assert np.mean(filled) == pytest.approx(1, abs=0.05)


def test_blank_days_are_not_days_with_no_fish_and_the_report_says_so():
    days = river(years=10, pulse_sd=0.2, timing_sd=1)
    whole, gap = last_season(days, "2012-07-12"), within(days, "2012-07-01", "2012-07-06")
    days = days[~within(days, "2008-06-28", "2008-12-31") & ~within(days, "2010-01-01", "2010-06-30")]
    blank, zero = (
        inseason.fit(days.assign(count=days["count"].mask(gap, own)), on="2012-07-12") for own in (np.nan, 0)
    )
    assert blank.row("run")["q50"] == pytest.approx(whole["q50"], rel=0.1)
    assert blank.row("run")["q90"] - blank.row("run")["q10"] > whole["q90"] - whole["q10"]
    assert zero.row("run")["q50"] < 0.8 * whole["q50"]
    assert "no count for 1 July to 6 July" in blank.table("cautions")["text"][0]
    assert "count is 0 for 1 July to 6 July" in zero.table("cautions")["text"][0]
    assert "Left out 2008" in " ".join(blank.notes)
    assert "make up this much of a run: 2010" in " ".join(blank.notes)


def test_a_stock_that_cannot_be_estimated_leaves_the_others():
    result = inseason.fit(pd.concat([river().assign(stock="Alder"), river()[-99:].assign(stock="Birch")]), on=TODAY)
    assert quantiles(result) == pytest.approx(quantiles(plain()))
    assert "Birch is not estimated" in str(result)


@pytest.mark.parametrize("layout", ["years across", "month apart", "day of the year"])
def test_inspect_shows_the_days(layout):
    shown = salmon_bayes.inspect(LAYOUTS[layout](river()))
    assert shown.table("file")["kind"][0] == "daily"
    assert shown.table("table").set_index("date")["count"].to_dict() == written(river())


def test_inspect_saves_a_description_that_gives_the_same_days(tmp_path):
    river().assign(count=running(river()), harvest=2).to_csv(tmp_path / "days.csv", index=False)
    shown = salmon_bayes.inspect(tmp_path / "days.csv", describe=tmp_path / "days.toml")
    assert "cumulative" in shown.table("checks")["check"][0]
    assert salmon_bayes.inspect(tmp_path / "days.toml").table("table").equals(shown.table("table"))
    assert by_date(read(tmp_path / "days.toml")) == written(river())


def test_the_command_prints_the_sheet_of_the_example(cli, tmp_path):
    cli("example", "simulated", tmp_path)
    run = cli("inseason", tmp_path / "simulated-daily.csv", "--goal", 15_000)
    sheet = " ".join(run.out.split())
    assert run.status == 0, run.err
    assert all(part in sheet for part in ("3 July 2024", "a week ago", "goal of 15,000", "looks", "past years"))


@pytest.mark.slow
@pytest.mark.parametrize("on", ["2012-03-01", TODAY, "2012-12-31"])
def test_the_report_is_drawn_before_during_and_after_the_season(on, tmp_path):
    inseason.fit(river(years=9), on=on, goal=15_000).save(tmp_path)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<img") == 3
