"""Real public files, which are not in the repository. docs/benchmarks.md lists them."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from benchmarks import forecast_skill
from salmon_bayes import InputError, fecundity, forecast, lifecycle, spawning

NOT_RETURNS = ("covariates.csv", "Table9_Scorff.csv")
SCORFF = """
name = "Scorff"

[requirement]
eggs = 630_000

[returns]
file = '{folder}/Bilan_Scorff_2024.csv'
columns = {{ 1SW = "1HM (retour)", MSW = "PHM (retour)" }}

[spawners]
file = '{folder}/Table8_Scorff.csv'

[groups.1SW]
female_share = 0.45
fecundity = 3485

[groups.MSW]
female_share = 0.80
fecundity = 5569
"""


def test_every_returns_file_works_unedited(outside):
    paths = [path for path in (outside / "returns").iterdir() if path.name not in NOT_RETURNS]
    assert len(paths) >= 13
    for path in paths:
        options = {"columns": {"count": "retour"}} if path.name.startswith("Bilan") else {}
        assert len(forecast.fit(path, **options).estimates) >= 3
    for name in ("Bilan_Scorff_2024.csv", *NOT_RETURNS):
        with pytest.raises(InputError, match="--column"):
            forecast.fit(outside / "returns" / name)


def test_forecastr_covariates_belong_to_the_brood(outside):
    path = outside / "returns" / "SampleFile_WithAge__covariate_and_predictor_data.csv"
    rows = pd.DataFrame(forecast.fit(path, covariates="Cov_VarName1").data).set_index(["year", "age"])
    assert rows.loc[(2016, "4"), "covariate_1"] == -0.967  # the file gives it only for age 3 in 2015


@pytest.mark.parametrize(
    ("name", "slope", "error", "intercept", "sigma"),
    [("YukonChinookFecundity", 2.2770, 0.2077, -6.4109, 0.1840), ("LakeTroutEggs", 3.0323, 0.3534, -11.4556, 0.3556)],
)
def test_fecundity_agrees_with_least_squares(outside, name, slope, error, intercept, sigma):
    result = fecundity.fit(outside / "fecundity" / f"{name}.csv")
    found = [
        result.row("slope")["mean"],
        result.row("slope")["sd"],
        result.row("intercept")["mean"],
        result.row("sigma")["q50"],
    ]
    assert_allclose(found, [slope, error, intercept, sigma], rtol=0.015)


def test_forecastr_sibling_regression_is_reproduced(outside):
    published = pd.read_csv(outside / "published" / "BristolBay_FullOutputs_ForecastsAndRanks.csv")
    published = published.query("ModelLabel == 'SibRegLogPower'").set_index(["Stock", "FC_Year", "Age"])["PointFC"]
    for river in forecast_skill.BRISTOL_BAY:
        for year in range(2021, 2027):
            result = forecast.fit(outside / "returns" / f"ForecastR_Input_{river}_ForecastYear2026.csv", year=year)
            assert len(result.tables["forecastr"]) >= 2
            for row in result.tables["forecastr"]:
                assert row["sib_reg_log_power"] == pytest.approx(published[river, year, f"Age {row['age']}"], abs=0.51)


def test_forecast_skill_and_coverage(outside):
    ratios, by_age, _ = forecast_skill.skill(outside)
    assert stats.gmean(ratios["ratio"]) <= 0.9
    assert 0.75 <= forecast_skill.coverage(by_age, "q10", "q90") <= 0.86
    assert 0.92 <= forecast_skill.coverage(by_age, "q2.5", "q97.5") <= 0.98


def test_scorff_past_eggs_agree_with_the_observatory(outside, write):
    result = spawning.advise(write(SCORFF.format(folder=outside.absolute() / "returns"), "scorff.toml"))
    theirs = pd.read_csv(outside / "returns" / "Table8_Scorff.csv").dropna()
    assert_allclose(result.table("status")["eggs"], theirs["eggs (million)"] * 1e6, rtol=0.1)
    assert result.row("eggs")["year"] == 2025


def test_textbook_matrices(outside):
    whale, teasel = (lifecycle.fit(outside / "matrices" / f"{name}.csv") for name in ("whale", "teasel"))
    assert_allclose([whale.row("lambda")["q50"], teasel.row("lambda")["q50"]], [1.0254, 2.3340], atol=5e-5)
    assert_allclose([row["q50"] for row in whale.rows("reproductive_value")], [1.1416, 1.1976, 1.7939, 0], atol=5e-5)
