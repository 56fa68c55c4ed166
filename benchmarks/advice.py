"""How often the 75% quota would have met its limit, on real series.

    SALMON_BAYES_OUTSIDE_DATA=FOLDER python -m benchmarks.advice [--years 15] [--probability 0.75] [SET ...]

Each stock's limit is half of its median run, in spawners. Each year's quota comes from `advise --backtest`.
Whether it was met is worked out here from the stock's own counts: the run, less the quota, reaches the limit.
"""

import argparse
import os
from pathlib import Path

import pandas as pd

from salmon_bayes import InputError, spawning
from salmon_bayes.reading.returns import read_returns, read_yearly_table

SETS = {
    "ten": ("returns/Total_return*", "returns/2017_Alsea*", "returns/Atnarko*", "returns/ForecastR_Input*",
            "returns/SummerChinook.xlsx"),
    "bristol-bay": ("agencies/BristolBay_2022.csv",),
    "sockeye": ("agencies/sockeye_47_returns.csv",),
}  # fmt: skip
FISH_PER_COUNT = {"BristolBay_2022.csv": 1000}


def stocks_of(folder, name):
    for path in sorted(path for pattern in SETS[name] for path in folder.glob(pattern)):
        stocks = read_returns(read_yearly_table(path))["stock"].unique()
        for stock in stocks:
            returns = {"file": str(path), "fish_per_count": FISH_PER_COUNT.get(path.name, 1)}
            yield stock or path.stem, returns | ({"stock": stock} if len(stocks) > 1 else {})


def past_years(name, returns, years, probability):
    def advice(limit, **options):
        return spawning.advise({"name": name, "requirement": {"spawners": limit}, "returns": returns}, **options)

    counts = pd.DataFrame(advice(1).data).pivot(index="year", columns="age", values="count")
    runs = counts.dropna().sum(axis=1) * returns["fish_per_count"]
    limit = runs.median() / 2
    rows = advice(limit, backtest=years, probability=probability).table("backtest")
    rows = rows[rows["year"].isin(runs.index)]
    quota = rows["quota"].astype(float).fillna(0)
    return rows.assign(quota=quota, realised=rows["year"].map(runs) - quota >= limit)


def backtests(folder, name, years=15, probability=0.75):
    tables = []
    for stock, returns in stocks_of(folder, name):
        try:
            tables.append(past_years(stock, returns, years, probability))
        except InputError as error:
            print(f"Left out {stock}: {error}")
    return pd.concat(tables).assign(set=name)


def summary(rows):
    fished = rows[rows["quota"] > 0]
    by_stock = fished.groupby(["set", "river"])["realised"].mean()
    return (
        f"{len(by_stock)} series; quotas met in {fished['realised'].mean():.1%} of {len(fished)} years "
        f"(half of them from {by_stock.quantile(0.25):.0%} to {by_stock.quantile(0.75):.0%}); closed years too, "
        f"{rows['realised'].mean():.1%} of {len(rows)} against a promised {rows['promised'].mean():.1%}; "
        f"advise's own verdict differs in {(rows['met'] != rows['realised']).sum()}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=list(SETS))
    parser.add_argument("--years", type=int, default=15)
    parser.add_argument("--probability", type=float, default=0.75)
    arguments, tables = parser.parse_args(), []
    for name in arguments.sets:
        folder = Path(os.environ["SALMON_BAYES_OUTSIDE_DATA"])
        tables.append(backtests(folder, name, arguments.years, arguments.probability))
        print(f"{name}: {summary(tables[-1])}", flush=True)
    print(f"together: {summary(pd.concat(tables))}")


if __name__ == "__main__":
    main()
