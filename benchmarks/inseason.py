"""Scores the in-season estimate on public daily counts, against the agencies' kind of blend and their own errors.

SALMON_BAYES_OUTSIDE_DATA=FOLDER python -m benchmarks.inseason [--time]
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.forecast_skill import COLUMNS, LEVELS, coverage, floored_log, pinball
from salmon_bayes import forecast, inseason

YEARS, YEARS_BEFORE, STAGES = 12, 10, (0.1, 0.25, 0.5, 0.75)
# The agencies' mean absolute percentage errors, by day.
BONNEVILLE = {"04-15": 19.5, "05-01": 21.0, "05-15": 11.8, "06-01": 3.5}
KUSKOKWIM = {"05-31": 18.6, "06-10": 19.2, "06-24": 16.8, "07-15": 16.3}


def blend_quantiles(log_totals, log_counts, log_count):
    """The mean of the last five log totals, and a regression on the log count so far, weighed by their precision."""
    mean = log_totals[-5:].mean()
    misses = [log_totals[year] - log_totals[max(year - 5, 0) : year].mean() for year in range(3, len(log_totals))]
    design, new = np.column_stack([np.ones(len(log_counts)), log_counts]), np.array([1, log_count])
    slopes = np.linalg.lstsq(design, log_totals)[0]
    variance = ((log_totals - design @ slopes) ** 2).sum() / (len(log_totals) - 2)
    variance *= 1 + new @ np.linalg.pinv(design.T @ design) @ new
    precisions = 1 / np.array([np.var(misses, ddof=1), variance])
    middle = np.average([mean, new @ slopes], weights=precisions)
    return np.maximum(middle + stats.norm.ppf(LEVELS / 100) / np.sqrt(precisions.sum()), log_count)


def stage_days(days):
    """One series' days to score, each with the blend's loss."""
    by_day = days.assign(year=days["date"].str[:4].astype(int), day=days["date"].str[5:])
    so_far = by_day.pivot(index="year", columns="day", values="count").fillna(0).cumsum(axis=1)
    totals, logs = so_far.iloc[:, -1], floored_log(so_far.to_numpy())
    for row in range(max(YEARS_BEFORE, len(so_far) - YEARS), len(so_far)):
        usual = so_far.div(totals, axis=0).iloc[row - YEARS_BEFORE : row].mean()
        for stage in STAGES:
            day = int((usual >= stage).argmax())
            blend = blend_quantiles(logs[:row, -1], logs[:row, day], logs[row, day])
            date, truth = f"{so_far.index[row]}-{so_far.columns[day]}", totals.iloc[row]
            yield {"date": date, "stage": stage, "truth": truth, "blend": pinball(blend[None], [truth])}


def scored(days):
    stages = [row | {"stock": stock} for stock, own in days.groupby("stock") for row in stage_days(own)]
    rows = pd.DataFrame(stages).merge(inseason.fit(days, backtest=YEARS).table("backtest"), how="left")
    assert np.allclose(rows["observed"], rows["truth"]), "The backtest lacks a day, or has another truth."
    return rows


def summary(rows):
    by_series = rows.groupby(["stock", "stage"])
    ratios = [pinball(floored_log(own[COLUMNS].to_numpy()), own["truth"]) / own["blend"].mean() for _, own in by_series]
    return {
        "series": rows["stock"].nunique(),
        "loss ratio": stats.gmean(ratios),
        "in 80%": coverage(rows, "q10", "q90"),
        "below 25%": (rows["truth"] < rows["q25"]).mean(),
    }


def percentage_errors(result, years, days):
    rows = result.table("backtest").query("year in @years")
    errors = 100 * abs(rows["q50"] / rows["observed"] - 1)
    return errors.groupby(rows["date"].str[5:]).mean().reindex(list(days))


def bonneville(folder, days):
    """Spring Chinook, with the adults forecast from last year's jacks."""
    returns = pd.read_csv(folder / "bonneville_spring_by_year.csv")
    made = forecast.fit(returns, ages=["adults"], backtest=16, year=2025)
    result = inseason.fit(days, stock="bonneville-chinook-spring", forecast=made, backtest=16)
    return percentage_errors(result, range(2010, 2025), BONNEVILLE)


def kuskokwim(folder):
    index, runs, years = folder / "kuskokwim_test_fishery.csv", folder / "kuskokwim_runs.csv", range(1995, 2018)
    errors = percentage_errors(inseason.fit(index, runs=runs, backtest=29), years, KUSKOKWIM)
    before = forecast.fit(runs, backtest=29).table("backtest").query("year in @years")
    return errors.fillna({"05-31": 100 * abs(before["q50"] / before["observed"] - 1).mean()})


def score(folder):
    days = pd.read_csv(folder / "daily_counts.csv")
    rows = scored(days)
    tuned_on = rows["stock"] < "l"
    groups = {"A-K": rows[tuned_on], "L-Z": rows[~tuned_on], "all": rows}
    groups |= {f"all, at {stage:.0%}": own for stage, own in rows.groupby("stage")}
    print(pd.DataFrame({name: summary(own) for name, own in groups.items()}).T.round(3).to_string())
    for name, ours, theirs in (
        ("Bonneville", bonneville(folder, days), BONNEVILLE),
        ("Kuskokwim", kuskokwim(folder), KUSKOKWIM),
    ):
        print(f"\n{name}, mean absolute percentage error")
        print(pd.DataFrame({"ours": ours, "the agency's": theirs}).T.round(1).to_string())


def cpu_seconds(*arguments):
    before = sum(os.times()[2:4])
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return sum(os.times()[2:4]) - before


def time_it(folder):
    """The commands take turns, since a shared machine's speed wanders."""
    path, command = folder / "daily_counts.csv", ("-m", "salmon_bayes", "inseason")
    with TemporaryDirectory() as scratch:
        pd.read_csv(path).query("stock == 'kenai-late-run-sockeye'").to_csv(
            river := Path(scratch, "one.csv"), index=False
        )
        commands = {
            "the imports": ("-c", "import pandas, scipy.stats"),
            "one river": (*command, river, "--on", "2022-07-20"),
            "one river of the 49": (*command, path, "--stock", "kenai-late-run-sockeye", "--on", "2022-07-20"),
            "all, with a backtest": (*command, path, "--backtest", YEARS, "--json"),
        }
        times = np.median([[cpu_seconds(*own) for own in commands.values()] for _ in range(3)], axis=0)
    for name, seconds in zip(commands, times, strict=True):
        print(f"{name}: {seconds:.1f} s, {seconds / times[0]:.1f} times the imports")


if __name__ == "__main__":
    step = time_it if "--time" in sys.argv else score
    step(Path(os.environ["SALMON_BAYES_OUTSIDE_DATA"]) / "daily")
