import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import ndtr

from salmon_bayes import InputError, forecast
from salmon_bayes.forecast.model.backtest import score
from salmon_bayes.forecast.model.kalman import Component, Dynamics, one_step
from salmon_bayes.forecast.model.members import BROOD_SLOPES, MEMBERS
from salmon_bayes.forecast.model.student import NODES
from salmon_bayes.forecast.model.whitening import whitened
from salmon_bayes.results.estimates import PROBABILITIES, QUANTILES
from tests import simulated

RETURNS = simulated.returns(drift=0.1)
WITH_FLOW = RETURNS.assign(flow=np.random.default_rng(1).normal(size=30) * np.arange(30))


def quantiles(row):
    return np.array([row[name] for name in QUANTILES])


def forecast_of(data, age="MSW", **options):
    return quantiles(forecast.fit(data, **options).row("returns", age=age))


@pytest.mark.parametrize("model", ["sibling", "classical"])
def test_the_sibling_regression_gives_the_t_prediction_limits_across_a_gap(model):
    data = RETURNS.drop(index=[10, 11])
    logs = np.log(data.set_index("year").reindex(range(1990, 2020)))
    ols = sm.OLS(logs["MSW"], sm.add_constant(logs["1SW"].shift()), missing="drop").fit()
    new = ols.get_prediction([1, logs["1SW"].iloc[-1]])
    expected = np.exp(stats.t.ppf(PROBABILITIES, ols.df_resid, new.predicted_mean, new.se_obs))
    assert_allclose(forecast_of(data, model=model), expected, rtol=1e-4)


@pytest.mark.parametrize("model", ["ratio", "level"])
def test_ratio_and_level_have_their_closed_forms(model):
    offset = np.log(RETURNS["1SW"]) * (model == "ratio")
    values = (np.log(RETURNS["MSW"]) - offset.shift(fill_value=np.nan if model == "ratio" else 0)).dropna()
    n = len(values)
    expected = stats.t.ppf(PROBABILITIES, n - 1, values.mean() + offset.iloc[-1], values.std() * np.sqrt(1 + 1 / n))
    assert_allclose(forecast_of(RETURNS, model=model), np.exp(expected), rtol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", [*(name for name in MEMBERS if name not in BROOD_SLOPES), "smolts", "default"])
def test_pymc_agrees_with_the_exact_engine(models, model):
    data = WITH_FLOW.rename(columns={"MSW": "2SW"}).drop(index=12)
    data["3SW"] = (data["2SW"].shift() * np.random.default_rng(2).lognormal(-1, 0.3, 29)).round()
    options = {"model": model, "ages": ["3SW"], "covariates": ["flow:1"] * (model == "sibling")}
    if model == "smolts":
        options["smolts"] = pd.DataFrame({"year": RETURNS["year"] - 1, "smolts": 10 * RETURNS["1SW"]})
    sampled = forecast.fit(data, sampler="nuts", **options)
    assert sampled.diagnostics.passed
    exact = np.log(forecast_of(data, "3SW", **options))
    assert_allclose(np.log(quantiles(sampled.row("returns"))), exact, atol=0.02 * np.ptp(exact))


def test_the_recent_average_has_its_t_limits():
    recent = np.log(RETURNS["MSW"][-5:])
    expected = stats.t.ppf(PROBABILITIES, 4, recent.mean(), recent.std() * np.sqrt(1.2))
    assert_allclose(forecast_of(RETURNS, model="recent-average"), np.exp(expected), rtol=1e-6)


def test_the_filter_agrees_with_generalised_least_squares():
    """With drift, spells and a trend at once, across a gap. `whitened` works on the whole covariance matrix."""
    rng = np.random.default_rng(3)
    predictors, logs = np.column_stack([np.ones(25), rng.normal(size=25)]), rng.normal(size=25).cumsum()
    logs[[7, 8, -1]] = np.nan
    dynamics = Dynamics(drift=0.1, spell=0.5, persistence=0.6, trend=0.05, damping=0.9, prior_years=3, prior_noise=0.2)
    component = Component("", 1, False, predictors, np.array([0.3, 0.6]), np.array([2, 0.1]), dynamics)
    regression = whitened(component, logs)
    (centre, precision), x = regression.coefficients(), regression.next_predictors
    squares = ((regression.logs - regression.predictors @ centre) ** 2).sum()
    squares += ((centre - component.prior_mean) ** 2 / component.prior_variance).sum()
    variance = (regression.next_sd**2 + x @ np.linalg.solve(precision, x)) * (3 * 0.2 + squares) / (3 + 22)
    expected = (regression.next_shift + x @ centre, variance**0.5, 25)
    assert_allclose(one_step(logs[:, None], [component]).take((-1, 0)), expected)


@pytest.mark.parametrize(
    "options", [{}, {"covariates": ["flow:1"]}, {"covariates": ["flow"]}, {"model": "ratio-drift"}]
)
def test_the_backtest_equals_the_forecast_from_the_cut_file(options):
    backtest = forecast.fit(WITH_FLOW, backtest=6, **options).tables["backtest"]
    assert len(backtest) == 18
    cut = {year: forecast.fit(WITH_FLOW[WITH_FLOW["year"] < year], **options) for year in range(2014, 2020)}
    for row in backtest:
        assert_allclose(quantiles(row), quantiles(cut[row["year"]].row("returns", age=row["age"])), rtol=1e-9)


def test_scores_against_a_normal_forecast():
    found = score(np.exp([5 + 0.5 * NODES] * 2), np.exp([5.2, 4.1]))
    z = np.array([0.4, -1.8])
    crps = 0.5 * (z * (2 * ndtr(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5)
    assert found["crps"] == pytest.approx(crps.mean(), rel=0.002)
    assert found["mape"] == pytest.approx(50 * (1 - np.exp(-0.2) + np.exp(0.9) - 1))
    assert found["bias"] == pytest.approx(100 * np.expm1(0.35))
    assert [found[f"coverage_{width}"] for width in (50, 80, 95)] == [0.5, 0.5, 1]


def test_the_default_is_calibrated_and_beats_regression_when_survival_drifts():
    stocks = pd.concat([simulated.returns(seed, 35, drift=0.15).assign(stock=f"s{seed}") for seed in range(25)])
    scores = forecast.fit(stocks, backtest=12).table("scores").drop(columns="stock").groupby(["age", "model"]).mean()
    assert scores.loc[("MSW", "default"), "crps"] < 0.9 * scores.loc[("MSW", "classical"), "crps"]
    for age in ("MSW", "total"):  # 300 forecasts each: 3 standard errors are 0.07
        assert scores.loc[(age, "default"), "coverage_80"] == pytest.approx(0.8, abs=0.07)


def test_totals_keep_the_correlation_of_errors():
    rng = np.random.default_rng(4)
    shock = rng.normal(0, 0.5, 60)
    widths = []
    for sign in (1, -1):
        data = pd.DataFrame({"year": range(1960, 2020), "3": np.exp(8 + shock), "5": np.exp(8 + sign * shock)})
        widths.append(np.ptp(np.log(forecast_of(data, "total"))))
    assert widths[1] < 0.6 * widths[0]


def test_a_strong_covariate_is_used_from_either_file():
    flow = pd.DataFrame({"year": range(1990, 2021), "Flow": [*np.random.default_rng(5).normal(size=30), 1.5]})
    data = RETURNS.assign(MSW=RETURNS["MSW"] * np.exp(0.6 * flow["Flow"][:30]))
    result = forecast.fit(data, covariates="flow", covariate_file=flow)
    assert result.table("weights").query("age == 'MSW' and covariates")["weight"].sum() > 0.9
    logs = np.log(data[["1SW", "MSW"]])
    predictors = sm.add_constant(pd.concat([logs["1SW"].shift(), flow["Flow"][:30]], axis=1))
    effect = sm.OLS(logs["MSW"], predictors, missing="drop").fit().params["Flow"]
    at_zero = forecast_of(data, covariates="flow", covariate_file=flow.replace(1.5, 0))[4]
    assert np.log(result.row("returns", age="MSW")["q50"] / at_zero) == pytest.approx(1.5 * effect, rel=0.1)
    assert_allclose(
        quantiles(result.row("returns", age="MSW")), forecast_of(data.merge(flow, how="right"), covariates="flow")
    )
    with pytest.raises(InputError, match=r"Unknown covariate 'rain'.*Flow"):
        forecast.fit(data, covariates="rain", covariate_file=flow)


def test_a_stock_is_unaffected_by_its_neighbours_and_independent_of_them():
    both = forecast.fit(pd.concat([RETURNS.assign(stock="A"), RETURNS[:-3].assign(stock="B")]))
    assert_allclose(quantiles(both.row("returns", stock="A", age="total")), forecast_of(RETURNS, "total"))
    assert [row["year"] for row in both.rows("returns", age="total")] == [2020, 2017]
    assert abs(stats.spearmanr(both.posterior["returns"].sel(age="total").values.reshape(-1, 2)).statistic) < 0.06


@pytest.mark.parametrize(
    ("data", "note"),
    [
        (simulated.returns(level=0.5), "Counts of zero"),
        (RETURNS.assign(MSW=0), "Counts of zero (30)"),
        (RETURNS.assign(**{"1SW": 0, "MSW": 0}), "Counts of zero (60)"),
        (RETURNS.assign(**{"1SW": [*RETURNS["1SW"][:-1], 1e6]}), "far outside anything in the record"),
        (RETURNS.assign(**{"1SW": 50, "MSW": 20}), "wide by return year"),
        (RETURNS[:5], "short series of 5 years"),
        (RETURNS.assign(**{"1SW": [*RETURNS["1SW"][:-1], np.nan]}), "1SW count of 2019 is missing"),
        (RETURNS.assign(**{"1SW": [*RETURNS["1SW"][:-1], 1e5]}), "outside the fitted range"),
        (RETURNS.assign(MSW=RETURNS["MSW"] * np.where(RETURNS["year"] > 2014, 0.1, 1)), "change of regime"),
        (RETURNS.assign(MSW=RETURNS["MSW"].where(RETURNS["year"] > 2016)), "Left out age MSW"),
        (RETURNS[["year", "MSW"]].rename(columns={"MSW": "count"}), "ages total"),
    ],
)
def test_awkward_series_give_ordered_quantiles_and_a_note(data, note, tmp_path):
    result = forecast.fit(data, backtest=4)
    assert note in " ".join(result.notes)
    for row in result.estimates:
        assert (np.diff(quantiles(row), prepend=0) >= 0).all()
        assert (row["mean"], row["sd"]) == (None, None)
    assert (result.save(tmp_path) / "report.html").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"year": 1993}, "too few years"),
        ({"model": "arima"}, "Valid: default, sibling"),
        ({"ages": [7]}, "Unknown age"),
        ({"model": "spawners"}, "--spawners FILE"),
        ({"backtest": -1}, "whole number"),
        ({"leave_out": ["1950"]}, "no count '1950'"),
        ({"columns": {"weight": "MSW"}}, "Unknown --column role"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        forecast.fit(RETURNS, **options)
