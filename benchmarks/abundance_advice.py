"""Quotas from catches and a few counts, on simulated rivers whose share caught halves over 20 years.

    python -m benchmarks.abundance_advice [--rivers 200] [--alone]

The rivers do not come from the fitted model: their runs follow a Ricker curve, and their share caught a trend.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from salmon_bayes import spawning

YEARS, COUNT_EVERY, SEEN, AGE = range(2000, 2020), 4, 0.9, 4
LIMIT_SHARE = 0.4  # of the river's usual run, so that most rivers have a quota


def simulated_river(name, rng):
    """Its records, its limit, and the run of the year after them."""
    size, first_share = rng.lognormal(7, 0.8), rng.uniform(0.35, 0.65)
    shares = first_share * 0.5 ** np.linspace(0, 1, len(YEARS)) * rng.lognormal(0, 0.2, len(YEARS))
    runs, survival, rows, first_count = list(size * rng.lognormal(0, 0.4, AGE)), 0, [], rng.integers(COUNT_EVERY)
    for index, (year, share) in enumerate(zip(YEARS, shares.clip(max=0.9), strict=True)):
        killed = rng.binomial(round(runs[index]), share)
        spawners = round(runs[index]) - killed
        counted = rng.binomial(spawners, rng.beta(45, 5)) if index % COUNT_EVERY == first_count else np.nan
        rows.append({"stock": name, "year": year, "killed": killed, "counted": counted, "seen": SEEN})
        survival = 0.5 * survival + rng.normal(0, 0.3)
        runs.append(spawners * np.exp(1.4 - 1.5 * spawners / size + survival))
    return pd.DataFrame(rows), round(LIMIT_SHARE * np.median(runs)), runs[len(YEARS)]


def outcomes(count, alone, folder, seed=20):
    rivers = {f"r{n}": simulated_river(f"r{n}", np.random.default_rng([seed, n])) for n in range(count)}
    table = pd.DataFrame([(name, *own[1:]) for name, own in rivers.items()], columns=["stock", "limit", "run"])
    table["requirement.spawners"] = table["limit"]
    if alone:
        table["abundance.file"] = [str(folder / f"{name}.csv") for name in rivers]
        for path, (records, _, _) in zip(table["abundance.file"], rivers.values(), strict=True):
            records.to_csv(path, index=False)
    else:
        pd.concat(records for records, _, _ in rivers.values()).to_csv(folder / "catches.csv", index=False)
    table.to_csv(folder / "rivers.csv", index=False)
    abundance = {"file": folder / "catches.csv", "counted": "after"}
    advice = spawning.advise({"rivers": folder / "rivers.csv", "abundance": abundance}).table("rivers")
    return table.assign(quota=advice["quota"], met=table["run"] - advice["quota"] >= table["limit"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rivers", type=int, default=200)
    parser.add_argument("--alone", action="store_true", help="fit each river by itself")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        table = outcomes(arguments.rivers, arguments.alone, Path(folder))
    fished = table.query("quota > 0")
    print(f"{len(fished)} of {len(table)} rivers have a quota, and {fished['met'].mean():.1%} of those meet the limit.")


if __name__ == "__main__":
    main()
