"""What a reader is shown."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy import stats

from salmon_bayes import forecast
from tests.forecast.test_forecast import RETURNS
from tests.forecast.test_totals import sockeye, sporadic


def test_many_ages_are_shown_as_the_main_ones_and_the_rest(tmp_path):
    returns, brood = sockeye(0)
    rare = {f"{river}.{sea}": sporadic(10 * river + sea, 200) for river in (0, 2, 3, 4) for sea in (1, 2, 3, 4)}
    result = forecast.fit(returns.assign(**rare), backtest=5, **brood)
    lines = str(result).splitlines()
    first = next(number for number, line in enumerate(lines) if line.startswith("---")) + 1
    assert [line.split("  ")[0] for line in lines[first : first + 4]] == ["1.2", "1.3", "16 other ages", "total"]
    inside = result.table("scores").query("age == 'total' and model == 'default'")["coverage_80"].item()
    assert f"{5 * inside:.0f} of the 5 runs of 2020-2024" in " ".join(lines)
    assert "CRPS" not in str(result)
    page = (result.save(tmp_path) / "report.html").read_text("utf-8")
    assert all(words in page for words in ("CRPS", "Every age", "The spawners and smolts that were used"))


def test_a_file_in_millions_keeps_its_decimals():
    in_millions = (sockeye(0)[0].set_index("year") / 1e6).reset_index()
    result = forecast.fit(in_millions)
    assert f"about {result.row('returns', age='total')['q50']:.3f} (in the file's unit)" in str(result)


def test_a_stated_unit_is_told_in_fish_and_residues_do_not_stretch_the_axis(write):
    in_millions = sockeye(0)[0].set_index("year") / 1e6
    in_millions.iloc[3, 0] = 1e-9
    write(in_millions.reset_index())
    result = forecast.fit(write('file = "table.csv"\nfish_per_count = 1e6', "forecast.toml"))
    fish = float(f"{1e6 * result.row('returns', age='total')['q50']:.3g}")
    assert f"about {fish:,.0f} fish in 2025" in str(result)
    assert all(axes.get_ylim()[0] > 1e-5 * axes.get_ylim()[1] for axes in result.plot("history").axes)


def test_a_stock_that_cannot_be_forecast_is_named_and_the_others_run():
    result = forecast.fit(pd.concat([RETURNS.assign(stock="Long"), RETURNS[:3].assign(stock="Short")]))
    assert {row["stock"] for row in result.estimates} == {"Long"}
    assert [row["stock"] for row in result.to_dict()["not_forecast"]] == ["Short"]
    assert "Short is not forecast. There are too few years" in str(result)


def test_forecastrs_stated_year_is_forecast_unless_another_is_asked_for():
    tidy = (
        sockeye(0)[0].rename(columns={"1.2": 4, "1.3": 5}).melt("year", var_name="Age_Class", value_name="Average_Run")
    )
    table = tidy.rename(columns={"year": "Run_Year"}).assign(Stock_Abundance="Run", Forecasting_Year=2020)
    stated = forecast.fit(table)
    assert stated.estimates == forecast.fit(tidy.rename(columns={"Average_Run": "count"}), year=2020).estimates
    assert "--year 2025 uses them all" in " ".join(stated.notes)
    assert forecast.fit(table, year=2025).estimates[0]["year"] == 2025


def test_the_observations_of_a_constant_level_have_its_closed_form():
    result = forecast.fit(RETURNS, model="level", ages=["MSW"])
    (found,) = result.observe(result, np.random.default_rng(0))
    logs = np.log(RETURNS["MSW"])
    assert_allclose(found.observed, logs)
    density = stats.t.pdf(logs, 29, logs.mean(), logs.std() * np.sqrt(1 + 1 / 30))
    assert_allclose(np.exp(found.log_likelihood).mean(axis=0), density, rtol=0.05)
