"""Real public files, which are not in the repository. docs/benchmarks.md lists them."""

import pandas as pd
import pytest
from scipy import stats

from benchmarks import forecast_skill, forecast_totals
from salmon_bayes import forecast


def test_forecastr_covariates_belong_to_the_brood(outside):
    path = outside / "returns" / "SampleFile_WithAge__covariate_and_predictor_data.csv"
    rows = pd.DataFrame(forecast.fit(path, covariates="Cov_VarName1").data).set_index(["year", "age"])
    assert rows.loc[(2016, "4"), "covariate_1"] == -0.967  # the file gives it only for age 3 in 2015


@pytest.mark.slow
def test_forecastr_sibling_regression_is_reproduced(outside):
    published = pd.read_csv(outside / "published" / "BristolBay_FullOutputs_ForecastsAndRanks.csv")
    published = published.query("ModelLabel == 'SibRegLogPower'").set_index(["Stock", "FC_Year", "Age"])["PointFC"]
    for river in forecast_skill.BRISTOL_BAY:
        for year in range(2021, 2027):
            result = forecast.fit(outside / "returns" / f"ForecastR_Input_{river}_ForecastYear2026.csv", year=year)
            assert len(result.tables["forecastr"]) >= 2
            for row in result.tables["forecastr"]:
                assert row["sib_reg_log_power"] == pytest.approx(published[river, year, f"Age {row['age']}"], abs=0.51)


@pytest.mark.slow
def test_forecast_skill_and_coverage(outside):
    ratios, by_age, _ = forecast_skill.skill(outside)
    assert stats.gmean(ratios["ratio"]) <= 0.87
    assert 0.75 <= forecast_skill.coverage(by_age, "q10", "q90") <= 0.86
    assert 0.92 <= forecast_skill.coverage(by_age, "q2.5", "q97.5") <= 0.98


@pytest.mark.slow
def test_sockeye_totals_beat_the_recent_mean_and_are_calibrated(outside):
    found = forecast_totals.summary(forecast_totals.sockeye(outside, with_spawners=True))
    assert found["loss ratio"] <= 0.74
    assert 0.76 <= found["in 80%"] <= 0.85
    assert 0.2 <= found["below 25%"] <= 0.3
    assert found["97.5% over 10 records"] <= 0.005


def test_bristol_bay_hindcasts_beat_the_real_forecasts(outside):
    rows = forecast_totals.bristol_bay(outside)
    assert forecast_totals.log_error(rows, "University of Washington") == pytest.approx(0.392, abs=0.0005)
    assert forecast_totals.log_error(rows, "q50") <= 0.33
    assert 0.75 <= forecast_skill.coverage(rows, "q10", "q90") <= 0.88


def test_the_scorffs_smolts_improve_its_forecast(outside):
    assert forecast_totals.scorff_smolts(outside) <= 0.9


@pytest.mark.parametrize(
    ("name", "options", "header"),
    [
        ("ForecastR_Input_Wood_ForecastYear2026.csv", {}, "Total_Spawners_BroodYear"),
        ("Bilan_Scorff_2024.csv", {"columns": {"count": "retour"}}, "Smolts (tous)"),
    ],
)
def test_a_files_own_spawners_or_smolts_are_used(outside, name, options, header):
    result = forecast.fit(outside / "returns" / name, **options)
    assert f"'{header}' is used" in " ".join(result.notes)
    assert {"spawners", "smolts"} & set(result.table("weights")["model"])
