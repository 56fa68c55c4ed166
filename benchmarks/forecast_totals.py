"""Scores the default forecast of whole runs on public series, against a recent mean and real forecasts.

SALMON_BAYES_OUTSIDE_DATA=FOLDER python -m benchmarks.forecast_totals [--time]
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.forecast_skill import COLUMNS, LEVELS, coverage, floored_log, pinball
from salmon_bayes import forecast

YEARS = 12
MAIN_AGES = ["1.2", "1.3", "2.2", "2.3"]
SYSTEMS = {1: "Wood", 2: "Nushagak", 3: "Igushik", 4: "Kvichak", 5: "Naknek", 7: "Egegik", 8: "Ugashik"}
AGENCIES = {1: "University of Washington", 2: "ADF&G"}
HINDCAST_YEARS = range(2000, 2020)


def recent_mean_quantiles(totals, years):
    """The mean of the last four log totals, with t limits from its own earlier errors."""
    logs = floored_log(totals.dropna())
    mean = logs.rolling(4).mean().shift()
    squares = (logs - mean) ** 2
    scale, df = np.sqrt(squares.expanding().mean().shift()), squares.notna().cumsum().shift()
    mean, scale, df = (part[years].to_numpy()[:, None] for part in (mean, scale, df))
    return mean + scale * stats.t.ppf(LEVELS / 100, df)


def loss(rows):
    return pinball(floored_log(rows[COLUMNS].to_numpy()), rows["observed"])


def scored_totals(result):
    """The backtest's totals, each with its stock's loss ratio, and with the largest run before it."""
    counts = pd.DataFrame(result.data).pivot(index=["stock", "year"], columns="age", values="count")
    scored = []
    for stock, rows in result.table("backtest").query("age == 'total'").groupby("stock"):
        totals = counts.loc[stock].dropna(axis="columns", how="all").sum(axis=1, skipna=False)
        baseline = pinball(recent_mean_quantiles(totals, rows["year"]), rows["observed"])
        record = totals.cummax().ffill().shift()[rows["year"]].to_numpy()
        scored.append(rows.assign(ratio=loss(rows) / baseline, record=record))
    return pd.concat(scored)


def summary(rows):
    return {
        "stocks": rows["stock"].nunique(),
        "loss ratio": stats.gmean(rows.groupby("stock")["ratio"].first()),
        "in 80%": coverage(rows, "q10", "q90"),
        "below 25%": (rows["observed"] < rows["q25"]).mean(),
        "97.5% over 10 records": (rows["q97.5"] > 10 * rows["record"]).mean(),
    }


def sockeye(folder, with_spawners):
    spawners = folder / "agencies" / "sockeye_47_spawners.csv" if with_spawners else None
    return scored_totals(
        forecast.fit(folder / "agencies" / "sockeye_47_returns.csv", spawners=spawners, backtest=YEARS)
    )


def bristol_bay(folder):
    """The four main ages together, in the seven rivers: our hindcasts, and the agencies' forecasts of the time."""
    columns = {"year": "retYr", "stock": "System", "freshwater_age": "fwAge", "ocean_age": "oAge", "count": "ret"}
    result = forecast.fit(
        folder / "agencies" / "BristolBay_2022.csv",
        columns=columns,
        ages=MAIN_AGES,
        year=HINDCAST_YEARS.stop,
        backtest=len(HINDCAST_YEARS),
    )
    ours = result.table("backtest").query("age == 'total'").set_index(["stock", "year"]).loc[list(SYSTEMS.values())]
    names = ["agency", "forecaster", "year", "district", "system", "river", "sea", "count"]
    real = pd.read_csv(folder / "published" / "preseasonForecast.dat", sep=r"\s+", comment="#", skiprows=1, names=names)
    real = real[real["river"].isin([1, 2]) & real["sea"].isin([2, 3])]
    real = real.assign(stock=real["system"].map(SYSTEMS), agency=real["agency"].map(AGENCIES))
    return ours.join(real.groupby(["stock", "year", "agency"])["count"].sum().unstack())


def log_error(rows, column):
    return abs(np.log(rows[column] / rows["observed"])).mean()


def scorff_smolts(folder):
    """The loss for 1SW with the observatory's smolts, over the loss without them."""
    table = pd.read_csv(folder / "returns" / "Bilan_Scorff_2024.csv")
    returns = table[["Année", "1HM (retour)", "PHM (retour)"]].set_axis(["year", "1SW", "MSW"], axis=1)
    smolts = table[["Année", "Smolts (tous)"]].set_axis(["year", "smolts"], axis=1)
    results = (forecast.fit(returns, smolts=given, backtest=YEARS) for given in (smolts, None))
    with_smolts, without = (loss(result.table("backtest").query("age == '1SW'")) for result in results)
    return with_smolts / without


def seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - start


def score_totals(folder):
    for with_spawners in (False, True):
        rows = sockeye(folder, with_spawners)
        tuned_on = rows["stock"] < "L"
        halves = {"A-K": summary(rows[tuned_on]), "L-Z": summary(rows[~tuned_on]), "all": summary(rows)}
        print(f"\nSockeye, {'with' if with_spawners else 'without'} spawners")
        print(pd.DataFrame(halves).T.round(3).to_string())
    rows = bristol_bay(folder)
    print(f"\nBristol Bay: {coverage(rows, 'q10', 'q90'):.1%} of {len(rows)} in the 80% interval")
    for column in ("q50", *AGENCIES.values()):
        print(f"Mean absolute log error of {column}: {log_error(rows, column):.3f} ({rows[column].count()} forecasts)")
    print(f"\nScorff 1SW, with smolts over without: {scorff_smolts(folder):.3f}")


def time_the_backtest(folder):
    """The two take turns, since a shared machine's speed wanders."""
    path = folder / "agencies" / "sockeye_47_returns.csv"
    commands = (
        ("-m", "salmon_bayes", "forecast", path, "--backtest", YEARS, "--json"),
        ("-c", "import pandas, scipy.stats"),
    )
    ours, imports = np.median([[seconds(*command) for command in commands] for _ in range(7)], axis=0)
    print(f"47 stocks with their backtest: {ours:.1f} s, {ours / imports:.1f} times the imports' {imports:.2f} s")


if __name__ == "__main__":
    step = time_the_backtest if "--time" in sys.argv else score_totals
    step(Path(os.environ["SALMON_BAYES_OUTSIDE_DATA"]))
