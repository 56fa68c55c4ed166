"""The estimate, against independent calculations and on seasons that the model did not generate."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from salmon_bayes import inseason
from salmon_bayes.forecast.model.student import MEDIAN, NODES
from salmon_bayes.inference.draws import flat
from salmon_bayes.inference.sampling import sample
from salmon_bayes.inseason.model.exact import posterior_of
from salmon_bayes.inseason.model.one_day import blueprint_of
from tests.inseason.rivers import QUANTILES, TODAY, last_season, outlooks, plain, quantiles, river, total, within

LOW, HIGH = np.searchsorted(NODES, stats.norm.ppf([0.1, 0.9]) - 1e-9)


def test_the_rest_is_the_conditional_of_a_joint_student_t():
    evidence, day = outlooks(river()).of(7).fit.evidence, 28
    shape, slopes = evidence.shape, np.array([1, 1, 1, evidence.shape.follows_size[day]])
    spread = shape.covariance[day] + evidence.size_sd[day] ** 2 * np.outer(slopes, slopes)
    joint, signs = (stats.multivariate_t(shape.mean[day, :n], spread[:n, :n], evidence.df) for n in (4, 3))
    found = posterior_of(evidence).log_rest
    for rest in (-2, -0.5, 1):
        expected = joint.logpdf([*evidence.log_signs[day], rest]) - signs.logpdf(evidence.log_signs[day])
        assert found.log_density(rest)[day] == pytest.approx(expected)


@pytest.mark.slow
def test_pymc_gives_the_same_run(models):
    import pytensor

    (data,) = plain().details["models"]
    posterior = sample(blueprint_of({k: v for k, v in data.items() if k not in ("stock", "year")}), 1, 3000).posterior
    model = inseason.build_model(river(), on=TODAY)
    assert all(np.allclose(model[name].get_value(), data[name]) for name in data if name not in ("stock", "year"))
    run = pytensor.function(model.free_RVs, model["run"], mode="FAST_COMPILE")
    draws = [run(*own) for own in zip(*(flat(posterior[rv.name]) for rv in model.free_RVs), strict=True)]
    # Lower down, `fit` lets the fish to come near zero smoothly, where the plain model cuts them off.
    below = [(np.array(draws) < own).mean() for own in quantiles(plain())[2:]]
    assert below == pytest.approx([float(name[1:]) / 100 for name in QUANTILES[2:]], abs=0.02)
    exact = posterior_of(outlooks(river()).of(7).fit.evidence).log_rest
    ranks = exact.cdf(flat(posterior["log_rest"])[:, None])[:, 29]
    assert stats.kstest(ranks, "uniform").statistic < 0.02


def test_it_starts_at_the_forecast_stays_above_the_count_and_ends_at_it():
    outlook = outlooks(river()).of(7)
    assert outlook.run[0] == pytest.approx(outlook.forecast)
    assert (outlook.run >= outlook.known[:, None]).all()
    assert (np.diff(outlook.run) >= 0).all()
    assert outlook.to_come[-2] == pytest.approx(0)
    assert outlook.run[-2] == pytest.approx(total(river(), 2012))


def test_a_late_run_is_told_from_a_small_one_with_the_same_count():
    days, today = river(years=12, pulse_sd=0.1, size_sd=0.3), "2012-07-05"
    this_year = within(days, "2012-01-01", "2012-12-31")
    usual = days["count"][~this_year].to_numpy().reshape(11, -1).mean(axis=0)
    late, small = days.copy(), days.copy()
    late.loc[this_year, "count"] = np.roll(usual, 5).round()
    small.loc[this_year, "count"] = (usual * total(late, 2012, today) / usual[:31].sum()).round()
    estimates = [last_season(own, today)["q50"] for own in (late, small)]
    assert estimates == pytest.approx([total(late, 2012), total(small, 2012)], rel=0.25)
    timing = inseason.fit(late, on=today).table("days_late").iloc[0]
    assert 0 < timing["q10"] < 5 < timing["q90"]


def test_a_collapse_overrules_the_forecast():
    days = river(years=12)
    days.loc[within(days, "2012-01-01", "2012-12-31"), "count"] //= 30
    assert last_season(days, "2012-07-11")["q50"] == pytest.approx(total(days, 2012), rel=0.5)
    cautions = " ".join(inseason.fit(days, on="2012-06-29").table("cautions")["text"])
    assert "No past season had so few fish" in cautions


def test_no_fish_by_a_quarter_of_the_season_still_leaves_room_for_a_late_run():
    days = river(years=12)
    days.loc[within(days, "2012-01-01", "2012-12-31"), "count"] = 0
    assert last_season(days, "2012-06-30")["q97.5"] > 2000


def test_an_index_gives_the_run_in_fish_whatever_its_unit():
    days = river(years=10)
    runs = pd.DataFrame([(year, total(days, year)) for year in range(2003, 2012)], columns=["year", "run"])
    small, large = (inseason.fit(days.assign(count=days["count"] * k), runs=runs, on="2012-07-12") for k in (1e-3, 7))
    assert quantiles(small) == pytest.approx(quantiles(large))
    assert small.row("run")["q10"] < total(days, 2012) < small.row("run")["q90"]
    share = small.row("still_to_come")["q50"] / small.row("run")["q50"]
    assert share == pytest.approx(1 - total(days, 2012, "2012-07-12") / total(days, 2012), abs=0.08)


def test_fish_that_go_back_down_can_lower_the_total():
    days = river(size_sd=0.1)
    days.loc[(days["date"].dt.month == 8), "count"] = -500
    assert last_season(days, "2012-07-30")["q50"] == pytest.approx(total(days, 2012), rel=0.05)


def damaged(days, rng):
    """Late openings, early ends and blank days."""
    day = days.groupby(days["date"].dt.year).cumcount().to_numpy()
    first, last = (np.repeat(rng.integers(*own, len(days) // 61), 61) for own in ((0, 22), (38, 61)))
    return days.assign(count=days["count"].where(rng.random(len(days)) > 0.05))[(day >= first) & (day <= last)]


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))])
def test_no_later_day_or_year_reaches_a_backtest(seed):
    rng = np.random.default_rng(seed)
    days = damaged(river(seed, years=10), rng)
    if seed % 2:
        days["count"] = days["count"].fillna(0).groupby(days["date"].dt.year).cumsum().where(days["count"].notna())
    cut = pd.Timestamp(int(rng.integers(2009, 2012)), 6, 25) + pd.Timedelta(days=int(rng.integers(20)))
    changed = pd.concat([days, pd.DataFrame({"date": pd.to_datetime(["2012-05-01", "2012-09-30"]), "count": [0, 1e6]})])
    changed["count"] = np.where(changed["date"] > cut, 3 * changed["count"] + 50, changed["count"])
    before, after = (inseason.fit(own, backtest=5).table("backtest").set_index("date") for own in (days, changed))
    earlier = before.index[before.index <= str(cut.date())]
    assert len(earlier) > 50
    assert after.loc[earlier, QUANTILES].to_numpy() == pytest.approx(before.loc[earlier, QUANTILES].to_numpy())
    assert after.loc[before.index[-25], "q50"] > 2 * before["q50"].iloc[-25]


def test_a_backtest_has_every_day_and_says_what_that_day_would_have():
    rows = inseason.fit(river(), backtest=2).table("backtest").set_index("date")
    assert rows.index.tolist() == river()["date"].astype(str).tolist()[-122:]
    assert rows["observed"].unique().tolist() == [total(river(), 2011), total(river(), 2012)]
    assert rows.loc[TODAY, QUANTILES].tolist() == pytest.approx(quantiles(plain()))


@pytest.mark.parametrize("seed", range(3))
def test_scaling_large_counts_scales_the_answer(seed):
    rng = np.random.default_rng(seed)
    days, factor = damaged(river(seed, size=1e6), rng), int(rng.integers(2, 1000))
    small, large = (outlooks(days.assign(count=days["count"] * own)).of(7).run for own in (1, factor))
    assert large[:, LOW : HIGH + 1] == pytest.approx(factor * small[:, LOW : HIGH + 1], rel=0.002)


@pytest.mark.slow
@pytest.mark.parametrize("drift", [0, 0.4])
def test_intervals_hold_and_narrow_even_where_timing_drifts(drift):
    models = [outlooks(river(seed, years=25, drift=drift)) for seed in range(15)]
    logs = np.log([model.of(season).run[:-1] / model.totals[season] for model in models for season in range(15, 25)])
    for day in (20, 26, 32, 38):
        assert 0.72 < ((logs[:, day, LOW] < 0) & (logs[:, day, HIGH] > 0)).mean() < 0.95
        assert abs(np.median(logs[:, day, MEDIAN])) < 0.12
    width = (logs[:, :, HIGH] - logs[:, :, LOW]).mean(axis=0)
    assert np.diff(width).max() < 0.03 * width[0]
    assert width[38] < width[0] / 2


@pytest.mark.slow
def test_it_beats_the_agencies_kind_of_blend_on_public_counts(outside):
    from benchmarks.inseason import scored, summary

    found = summary(scored(pd.read_csv(outside / "daily" / "daily_counts.csv")))
    assert found["loss ratio"] < 0.82
    assert 0.75 < found["in 80%"] < 0.86
    assert 0.18 < found["below 25%"] < 0.31
