"""How well runs are estimated from catches, counts and marked fish.

    SALMON_BAYES_OUTSIDE_DATA=FOLDER python -m benchmarks.abundance [hidden uncounted marks speed scaling]

The counts are blanked here, in the table, so no fit sees the counts that score it.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from salmon_bayes import abundance
from salmon_bayes.abundance.simulate import Truth, river

FOLDS = 3
COUNT_COLUMNS = ["counted", "seen", "seen_low", "seen_high"]


def public(name):
    return Path(os.environ["SALMON_BAYES_OUTSIDE_DATA"]) / name


def scored_years(catches):
    """Since 2005, with a run of 20 or more and a catch of 10 or more, in rivers that have four such years."""
    fish = catches.assign(
        run=catches["counted"] / catches["seen"] + catches["killed"],
        catch=catches["killed"] + catches["released"].fillna(0),
    )
    years = fish.groupby(["stock", "year"])[["run", "catch"]].sum(min_count=3).query("year >= 2005")
    years = years.query("run >= 20 and catch >= 10")
    return years[years.groupby("stock")["run"].transform("size") >= 4]


def total_runs(table, **options):
    estimates = abundance.fit(table, **options).summary().query("name == 'run' and age == 'total'")
    return estimates.astype({"year": int}).set_index(["stock", "year"])[["q10", "q50", "q90"]]


def predicted(catches, years, is_hidden):
    blanked = catches.copy()
    blanked.loc[is_hidden, COUNT_COLUMNS] = np.nan
    return years.join(total_runs(blanked, counted="after", draws=250))


def verdict(rows, column="q50"):
    error = np.log(rows[column] / rows["run"])
    inside = f", {rows['run'].between(rows['q10'], rows['q90']).mean():.1%} inside the 80% interval" * (column == "q50")
    return f"{len(rows)} years, mean absolute log error {error.abs().mean():.3f}, bias {error.mean():+.3f}{inside}"


def by_halves(rows):
    """The model's form and priors were chosen on the first half: every other river, by name."""
    half = pd.factorize(rows.index.get_level_values("stock"), sort=True)[0] % 2
    return f"{verdict(rows)}\n  tuning half: {verdict(rows[half == 0])}\n  other half: {verdict(rows[half == 1])}"


def hidden():
    """Every third count of each river is hidden in turn."""
    catches = pd.read_csv(public("abundance/norway_catches.csv"))
    years, cells, parts = scored_years(catches), pd.MultiIndex.from_frame(catches[["stock", "year"]]), []
    folds = years.groupby("stock").cumcount() % FOLDS
    for fold in range(FOLDS):
        tested, others = years[folds == fold], years[folds != fold]
        ratios = np.exp(np.log(others["run"] / others["catch"]).groupby("stock").mean())
        tested = tested.assign(fixed_share=tested["catch"] / 0.4, own_ratio=tested["catch"] * ratios)
        parts.append(predicted(catches, tested, cells.isin(tested.index)))
    rows = pd.concat(parts)
    return by_halves(rows) + "".join(f"\n  {name}: {verdict(rows, name)}" for name in ("fixed_share", "own_ratio"))


def uncounted():
    """All the counts of a third of the rivers are hidden in turn."""
    catches = pd.read_csv(public("abundance/norway_catches.csv"))
    years = scored_years(catches)
    stocks = years.index.unique("stock")
    folds = [stocks[fold::FOLDS] for fold in range(FOLDS)]
    return by_halves(pd.concat(predicted(catches, years.loc[own], catches["stock"].isin(own)) for own in folds))


def scorff_gaps():
    ours = total_runs(public("abundance/scorff_marks.csv"))["q50"].droplevel("stock")
    theirs = pd.read_csv(public("returns/Total_return_byage_Scorff.csv"), index_col="Year of return")["Total"]
    return np.log(ours / theirs).dropna()


def marks():
    gaps = scorff_gaps()
    return f"{len(gaps)} years, median absolute log gap {gaps.abs().median():.3f}"


def processor_seconds(*arguments):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def speed():
    importing = np.median([processor_seconds("-c", "import pandas, scipy.stats") for _ in range(3)])
    with tempfile.TemporaryDirectory() as folder:
        file = public("abundance/norway_catches.csv")
        seconds = processor_seconds("-m", "salmon_bayes", "abundance", file, "--counted", "after", "--out", folder)
        size = Path(folder, "posterior.nc").stat().st_size
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    return f"{seconds:.0f} s, {seconds / importing:.0f} times the import; {memory:.1f} GB; {size / 1e6:.0f} MB saved"


def country(rivers, rng):
    tables = []
    for number in range(rivers):
        size, share = rng.lognormal(5.5, 1), rng.uniform(0.2, 0.6)
        runs = {"1SW": size, "2SW": size / 2, "3SW": size / 6}
        truth = Truth(runs, 30, (share, 0.7 * share), 0.1, counted=range(20, 30, 2) if number % 2 else ())
        tables.append(river(truth, rng, 1995).assign(stock=f"Simulated {number}"))
    return pd.concat(tables, ignore_index=True)


def scaling(rivers=20):
    """With the same number of draws, since the default would keep fewer for the larger country."""
    seconds = []
    for count in (rivers, 10 * rivers):
        table, start = country(count, np.random.default_rng(count)), time.process_time()
        abundance.fit(table, counted="after", draws=100)
        seconds.append(time.process_time() - start)
    return (
        f"{rivers} rivers {seconds[0]:.0f} s, ten times as many {seconds[1]:.0f} s: {seconds[1] / seconds[0]:.1f} times"
    )


CASES = {case.__name__: case for case in (hidden, uncounted, marks, speed, scaling)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES))
    for name in parser.parse_args().cases:
        print(f"{name}: {CASES[name]()}", flush=True)


if __name__ == "__main__":
    main()
