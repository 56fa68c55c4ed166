"""The whole run, on simulated tables with every age in them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from benchmarks import forecast_trends
from salmon_bayes import InputError, forecast
from salmon_bayes.results.estimates import PROBABILITIES, QUANTILES
from tests.forecast.test_forecast import RETURNS, forecast_of, quantiles

SEEDS = st.integers(0, 10_000)
few = settings(max_examples=12)


def sockeye(seed, years=35, cycle=(1, 1, 1, 1)):
    """Returns of ages 1.2 and 1.3, with the spawners and smolts that they came from."""
    rng = np.random.default_rng(seed)
    broods = np.arange(1985, 1990 + years)
    spawners = pd.Series(rng.lognormal(11, 0.6, len(broods)) * np.take(cycle, broods % 4), broods)
    smolts = (30 * spawners * rng.lognormal(0, 0.3, len(broods))).rename(lambda year: year + 2)
    adults = 0.1 * smolts * rng.lognormal(0, 0.2, len(broods))
    by_age = {
        f"1.{sea}": (share * adults * rng.lognormal(0, 0.2, len(broods))).rename(lambda year, sea=sea: year + sea)
        for sea, share in ((2, 0.7), (3, 0.3))
    }
    returns = pd.DataFrame(by_age).loc[1990 : 1989 + years].round().rename_axis("year").reset_index()
    series = {"spawners": spawners, "smolts": smolts}
    return returns, {kind: own.round().rename_axis("year").reset_index(name=kind) for kind, own in series.items()}


def sporadic(seed, size, years=35):
    rng = np.random.default_rng(seed)
    return (rng.lognormal(np.log(size), 0.7, years) * (rng.random(years) < 0.5)).round()


def total_score(data, **options):
    scores = forecast.fit(data, backtest=20, **options).table("scores")
    return scores.query("age == 'total'").set_index("model")["crps"]


@few
@given(SEEDS, st.sampled_from([1e-6, 1e-3, 7.0, 1000.0]))
@pytest.mark.slow
def test_scaling_a_large_runs_counts_scales_its_forecast(seed, factor):
    returns, brood = sockeye(seed)
    returns = returns.assign(**{"1.1": sporadic(seed, 3000), "2.3": sporadic(seed + 1, 40), "0.4": 0})
    scaled = (returns.set_index("year") * factor).reset_index()
    in_thousands = {kind: table.assign(**{kind: table[kind] / 1000}) for kind, table in brood.items()}
    before, after = forecast.fit(returns, **brood).summary(), forecast.fit(scaled, **in_thousands).summary()
    assert_allclose(after[list(QUANTILES)] / factor, before[list(QUANTILES)], rtol=0.002, atol=1e-6)


@few
@given(SEEDS, st.sampled_from(["0.3", "1.4", "2.3"]))
def test_adding_a_rare_age_barely_moves_the_total(seed, age):
    returns, _ = sockeye(seed)
    with_rare = returns.assign(**{age: sporadic(seed, 500)})
    assert_allclose(forecast_of(with_rare, "total"), forecast_of(returns, "total"), rtol=0.02)


def test_a_rare_sibling_that_is_only_noise_is_seldom_heeded():
    moves = []
    for seed in range(20):
        returns, _ = sockeye(seed)
        with_jacks = returns.assign(**{"1.1": sporadic(seed + 100, 500)})
        moves.append(abs(np.log(forecast_of(with_jacks, "total") / forecast_of(returns, "total"))).max())
    assert np.quantile(moves, 0.75) < 0.02


def test_a_rare_sibling_that_foretells_the_run_is_heeded():
    returns, _ = sockeye(0)
    with_jacks = returns.assign(**{"1.1": (0.005 * returns["1.2"].shift(-1)).round()})[:-1]
    assert total_score(with_jacks)["default"] < 0.6 * total_score(returns[:-1])["default"]


@few
@given(SEEDS, st.integers(2017, 2024))
@pytest.mark.slow
def test_no_later_count_reaches_a_backtest(seed, year):
    returns, brood = sockeye(seed)
    returns["1.1"] = sporadic(seed, 3000)
    returns["2.2"] = np.where(returns["year"] > 2009, 5000 + sporadic(seed, 9000), np.nan)
    rng = np.random.default_rng(seed)

    def spoiled(table):
        table = table.set_index("year")
        table.loc[year:] *= rng.lognormal(2, 1, table.loc[year:].shape)
        return table.reset_index()

    honest = forecast.fit(returns, backtest=8, **brood).table("backtest")
    altered = forecast.fit(spoiled(returns), backtest=8, **{k: spoiled(v) for k, v in brood.items()}).table("backtest")
    known = honest["year"] <= year
    assert_allclose(altered[known][list(QUANTILES)], honest[known][list(QUANTILES)], rtol=1e-7)
    direct = forecast.fit(returns, year=year, **brood).summary()
    assert_allclose(direct[list(QUANTILES)], honest[honest["year"] == year][list(QUANTILES)], rtol=1e-7)


def test_the_ages_draws_add_up_to_a_total_with_the_reported_quantiles():
    returns, _ = sockeye(1)
    result = forecast.fit(returns.assign(**{"1.1": sporadic(1, 3000), "0.4": 0}))
    draws = result.posterior["returns"].isel(stock=0)
    assert_allclose(draws.drop_sel(age="total").sum("age"), draws.sel(age="total"))
    assert not draws.sel(age="0.4").any()
    for age in ("1.2", "total"):
        assert_allclose(
            draws.sel(age=age).quantile(PROBABILITIES), quantiles(result.row("returns", age=age)), rtol=0.01
        )


def test_tiny_residues_are_zeros_and_a_rare_age_stays_within_its_past():
    returns, _ = sockeye(2)
    clean = returns.assign(**{"1.1": sporadic(2, 400), "2.4": sporadic(3, 3)})
    with_residues = forecast.fit(clean.replace(0, 3e-9)).summary()
    assert_allclose(with_residues[list(QUANTILES)], forecast.fit(clean).summary()[list(QUANTILES)], rtol=1e-6)
    assert forecast_of(clean, "2.4")[-1] < 1.5 * clean["2.4"].max()


def test_years_of_false_zeros_long_ago_do_not_widen_the_forecast():
    returns, _ = sockeye(3, years=50)
    incomplete = returns.mul([1, 0, 0]).where(returns["year"] < 1996, returns, axis=0)
    assert_allclose(forecast_of(incomplete, "total"), forecast_of(returns[6:], "total"), rtol=0.25)


def test_a_lone_year_of_zeros_is_a_gap_and_a_last_one_is_a_question():
    returns, _ = sockeye(3)
    lone, last = (returns.mul([1, 0, 0]).where(returns["year"] == year, returns, axis=0) for year in (2020, 2024))
    assert_allclose(forecast_of(lone, "total"), forecast_of(returns, "total", leave_out=[2020]))
    assert "between two ordinary runs: 2020" in " ".join(forecast.fit(lone).notes)
    with pytest.raises(InputError, match="last year, 2024, is 0"):
        forecast.fit(last)
    assert_allclose(forecast_of(last, "total", leave_out=[2024]), forecast_of(returns[:-1], "total"))
    described = {"file": last, "year": "year", "column": [{"name": "$B:$C", "each": "age", "holds": "run"}]}
    assert forecast_of(described, "total")[3] < 0.5 * forecast_of(returns, "total")[3]
    assert all(words in str(forecast.fit(described)) for words in ("last year, 2024, is 0", "2024 is given as zero"))


def test_both_lines_of_pink_salmon_are_forecast_at_their_own_size():
    years, errors = np.arange(2000, 2026), []
    for seed in range(8):
        medians = np.where(years % 2, 1e6, 2e4)
        runs = pd.DataFrame({"year": years, "2": medians * np.random.default_rng(seed).lognormal(0, 0.4, 26)})
        errors.append([np.log(forecast_of(runs[:end], "total")[4] / medians[end]) for end in (-2, -1)])
    assert_allclose(np.mean(errors, axis=0), 0, atol=0.4)  # the two lines are 3.9 apart


def test_a_small_river_keeps_its_counting_noise():
    rng = np.random.default_rng(6)
    rivers = pd.DataFrame(
        [(stock, year) for stock in range(30) for year in range(1990, 2020)], columns=["stock", "year"]
    )
    rivers = rivers.assign(**{"1SW": rng.poisson(4, 900), "MSW": rng.poisson(2, 900)})
    totals = forecast.fit(rivers).summary().query("age == 'total'")
    assert_allclose(totals[["q10", "q50", "q90"]].median(), stats.poisson.ppf([0.1, 0.5, 0.9], 6), atol=1.2)
    low, high = forecast_of(RETURNS.assign(**{"1SW": 3, "MSW": 1}), "total")[[2, 6]]
    assert high - low >= 0.5 * 2.56 * np.sqrt(4)


def test_the_total_widens_when_the_sibling_was_not_counted():
    rng = np.random.default_rng(7)
    cohorts = rng.lognormal(8, 0.9, 41)
    returns = pd.DataFrame({"year": range(1980, 2020), "3": 0.1 * cohorts[1:], "4": cohorts[:-1]})
    returns["4"] *= rng.lognormal(0, 0.1, 40)
    low, high = np.log(forecast_of(returns, "total", leave_out=["2019:3"])[[2, 6]])
    assert high - low > 0.75 * 2.56 * 0.9


@pytest.mark.parametrize("kind", ["spawners", "smolts"])
def test_the_broods_counts_improve_the_forecast_despite_gaps(kind):
    returns, brood = sockeye(4)
    with_gaps = brood[kind][brood[kind]["year"] % 7 > 0]
    assert total_score(returns, **{kind: with_gaps})["default"] < 0.85 * total_score(returns)["default"]


def test_spawners_in_a_brood_table_are_used_and_named():
    returns, brood = sockeye(4)
    by_brood = {age: returns.set_index(returns["year"] - years)[age] for age, years in (("1.2", 4), ("1.3", 5))}
    table = pd.DataFrame({"Escapement": brood["spawners"].set_index("year")["spawners"], **by_brood})
    result = forecast.fit(table.rename_axis("Brood year").reset_index())
    assert "'Escapement' is used as the spawners" in " ".join(result.notes)
    expected = forecast_of(returns, "total", spawners=brood["spawners"])
    assert_allclose(quantiles(result.row("returns", age="total")), expected)


@pytest.mark.parametrize(("headers", "ages"), [(["Age 3-4", "Age 5"], ["4", "5"]), (["Jacks", "Adults"], ["2", "3"])])
def test_pooled_ages_and_jacks_are_forecast_as_the_ages_that_they_stand_for(headers, ages):
    returns, brood = sockeye(4)
    named, plain = (returns.set_axis(["year", *own], axis=1) for own in (headers, ages))
    assert_allclose(forecast_of(named, "total", **brood), forecast_of(plain, "total", **brood))


def test_spawners_must_belong_to_the_stocks():
    returns, brood = sockeye(4)
    both = pd.concat([returns.assign(stock="A"), returns.assign(stock="B")])
    with pytest.raises(InputError, match="need a column headed 'stock'"):
        forecast.fit(both, spawners=brood["spawners"])
    with pytest.raises(InputError, match=r"none for A, B\. Its stocks are C"):
        forecast.fit(both, spawners=brood["spawners"].assign(stock="C"))
    result = forecast.fit(both, spawners=brood["spawners"].assign(stock="b"))
    assert set(result.table("weights").query("model == 'spawners'")["stock"]) == {"B"}
    assert "Forecast without spawners, since they have none: A." in result.notes


def test_a_cycle_is_followed_into_its_small_years():
    scores = total_score(sockeye(5, years=48, cycle=(1, 0.1, 0.01, 0.01))[0])
    assert scores["default"] < 0.5 * scores["level-drift"]


@pytest.mark.parametrize("even_years", ["absent", "zero"])
def test_pink_salmon_of_odd_years_get_the_next_odd_year(even_years):
    runs = pd.DataFrame({"year": range(1981, 2021, 2), "2": np.random.default_rng(8).lognormal(14, 0.4, 20)})
    table = (
        runs.set_index("year").reindex(range(1981, 2021), fill_value=0).reset_index() if even_years == "zero" else runs
    )
    result = forecast.fit(table, backtest=6)
    total = result.row("returns", age="total")
    assert (total["year"], result.table("backtest")["year"].nunique()) == (2021, 6)
    assert total["q10"] < np.exp(14) < total["q90"] < 4 * total["q10"]
    with pytest.raises(InputError, match="odd years only"):
        forecast.fit(table, year=2020)


def test_a_trend_is_carried_on():
    years = np.arange(30)
    falling = np.exp(9 - 0.06 * years + np.random.default_rng(9).normal(0, 0.1, 30))
    table = pd.DataFrame({"year": 1990 + years, "count": falling})
    errors = {
        model: np.log(forecast_of(table, "total", model=model)[4]) - (9 - 0.06 * 30)
        for model in ("default", "trend", "level-drift")
    }
    assert abs(errors["default"]) < 0.1
    assert 0 < errors["trend"] < errors["level-drift"] / 3  # it is damped, so it lags a little


@pytest.mark.slow
def test_the_75_percent_quota_meets_the_limit_on_declining_rivers():
    assert 0.70 <= forecast_trends.share_met(-0.05, 200) <= 0.85
