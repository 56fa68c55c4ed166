"""Scores the default forecast on ten public series, against ordinary regression and published forecasts.

SALMON_BAYES_OUTSIDE_DATA=FOLDER python benchmarks/forecast_skill.py
"""

import os
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats

from salmon_bayes import forecast

SERIES = ("Total_return*", "2017_Alsea*", "Atnarko*", "ForecastR_Input*", "SummerChinook.xlsx")
LEVELS = np.array([2.5, 10, 25, 50, 75, 90, 97.5])
COLUMNS = [f"q{level:g}" for level in LEVELS]
YEARS = 15
BRISTOL_BAY = ("Egegik", "Kvichak", "Naknek", "Wood")


def floored_log(counts):
    return np.log(np.maximum(counts, 1))


def pinball(log_quantiles, observed):
    miss = floored_log(np.asarray(observed))[:, None] - np.maximum(log_quantiles, 0)
    return np.maximum(LEVELS / 100 * miss, (LEVELS / 100 - 1) * miss).mean()


def regression_quantiles(older, younger, year):
    """Ordinary log-log regression with its t prediction limits, by statsmodels."""
    pairs = floored_log(pd.DataFrame({"y": older, "x": younger.rename(lambda y: y + 1)}).sort_index())
    past = pairs.loc[: year - 1].dropna()
    fit = sm.OLS(past["y"], sm.add_constant(past["x"])).fit()
    new = fit.get_prediction([1, pairs.loc[year, "x"]])
    return new.predicted_mean[0] + new.se_obs[0] * stats.t.ppf(LEVELS / 100, fit.df_resid)


def coverage(rows, low, high):
    limits = floored_log(rows[[low, "observed", high]].to_numpy())
    return (np.diff(limits) >= 0).all(axis=1).mean()


def skill(folder, earlier=False):
    """Each stock and age's loss ratio, and the forecasts of ages and of totals.

    With `earlier`, the years before the last 15 are scored, from each series' 13th year on.
    """
    ratios, by_age, totals = [], [], []
    for path in sorted(path for pattern in SERIES for path in (folder / "returns").glob(pattern)):
        result = forecast.fit(path, backtest=300 if earlier else YEARS)
        counts = pd.DataFrame(result.data).pivot(index="year", columns="age", values="count")
        backtest = result.table("backtest")
        if earlier:
            backtest = backtest[backtest["year"].between(counts.index.min() + 12, counts.index.max() - YEARS)]
        totals.append(backtest[backtest["age"] == "total"])
        ages = result.summary()["age"].tolist()[:-1]
        for younger, age in pairwise(ages):
            rows = backtest[backtest["age"] == age]
            if len(rows) > 3:
                baseline = [regression_quantiles(counts[age], counts[younger], year) for year in rows["year"]]
                ours = pinball(floored_log(rows[COLUMNS].to_numpy()), rows["observed"])
                ratios.append((path.stem, age, ours / pinball(np.array(baseline), rows["observed"])))
                by_age.append(rows)
    return pd.DataFrame(ratios, columns=["series", "age", "ratio"]), pd.concat(by_age), pd.concat(totals)


def chinook_mape(folder, covariates=()):
    returns = folder / "returns"
    result = forecast.fit(
        returns / "SummerChinook.xlsx",
        ages=[4, 5, 6],
        backtest=YEARS,
        covariates=covariates,
        covariate_file=returns / "covariates.csv" if covariates else None,
    )
    return result.table("scores").query("age == 'total'").set_index("model")


def bristol_bay(folder):
    published = pd.read_csv(folder / "published" / "BristolBay_Forecast_Details.csv")
    theirs = published[published["Age"].str.startswith("Age")].groupby(["Stock", "FC_Year"])["PointFC"].sum()
    paths = [folder / "returns" / f"ForecastR_Input_{river}_ForecastYear2026.csv" for river in BRISTOL_BAY]
    ours = pd.concat(forecast.fit(path, backtest=5).table("backtest") for path in paths).query("age == 'total'")
    ours = ours.set_index(["stock", "year"])[["observed", "q50", "q10", "q90"]]
    return ours.assign(forecastr=theirs.reindex(ours.index).to_numpy())


def main():
    folder = Path(os.environ["SALMON_BAYES_OUTSIDE_DATA"])
    for earlier in (False, True):
        ratios, by_age, totals = skill(folder, earlier)
        print("\nEarlier years" if earlier else ratios.round(2).to_string(index=False))
        print(f"Loss ratio {stats.gmean(ratios['ratio']):.3f} over {len(ratios)} stock-ages")
        for name, rows in (("ages", by_age), ("totals", totals)):
            inside = [coverage(rows, *pair) for pair in (("q25", "q75"), ("q10", "q90"), ("q2.5", "q97.5"))]
            print(f"Coverage of {len(rows)} {name} at 50, 80 and 95%:", *(f"{share:.1%}" for share in inside))
    every_covariate = [name for name in pd.read_csv(folder / "returns" / "covariates.csv") if name != "year"]
    for covariates in ((), every_covariate):
        print(f"\nSummer Chinook total, ages 4-6, {len(covariates)} covariates")
        print(chinook_mape(folder, covariates).drop(columns=["stock", "age"]).round(3).to_string())
    table = bristol_bay(folder)
    print("\nBristol Bay totals, millions", (table / 1e6).round(1).to_string(), sep="\n")
    for column in ("q50", "forecastr"):
        print(f"MAPE of {column}: {(table[column] / table['observed'] - 1).abs().mean():.1%}")


if __name__ == "__main__":
    main()
