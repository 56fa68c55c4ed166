"""Writes the simulated tables of data/simulated. Its README gives their true values."""

import numpy as np
import pandas as pd

from salmon_bayes.abundance import simulate as catches
from salmon_bayes.inseason import simulate as daily
from salmon_bayes.recruitment import simulate
from salmon_bayes.recruitment.simulate import Truth
from salmon_bayes.studies.bundled import ROOT, SIMULATED

EGGS_PER_FISH = np.array([0.45 * 3500, 0.8 * 6000])
SMOLT_SHARES = {1: 0.3, 2: 0.7}


def atlantic_river(rng):
    years, unrecorded = np.arange(1985, 2025), 10
    truth = Truth(np.log(0.02), 1 / 500_000, 0.25, 0.3, curve="beverton-holt")
    smolts = pd.DataFrame(0.0, range(years[0] - 2, years[-1] + 4), list(SMOLT_SHARES))
    smolts.iloc[:6] = [6000 * share for share in SMOLT_SHARES.values()]
    survival = pd.Series(np.linspace(0.16, 0.07, len(smolts)) * rng.lognormal(0, 0.35, len(smolts)), smolts.index)
    rows = []
    for year, residual in zip(years, truth.residuals(years - years[0], rng), strict=True):
        at_sea = smolts.sum(axis=1) * survival
        returns = rng.poisson([0.8 * at_sea[year - 1], 0.2 * at_sea[year - 2]])
        spawners = rng.binomial(returns, rng.uniform(0.35, 0.95))
        for age, share in SMOLT_SHARES.items():
            smolts.loc[year + age + 1, age] = share * truth.recruits(spawners @ EGGS_PER_FISH, residual)
        rows.append([returns, spawners])
    index = pd.Index(years, name="year")
    returns, spawners = (pd.DataFrame(own, index, ["1SW", "MSW"]) for own in np.swapaxes(rows, 0, 1))
    tables = {"returns": returns, "spawners": spawners, "smolts": smolts.reindex(index).add_prefix("smolts_")}
    return {name: table[unrecorded:].round().astype(int).reset_index() for name, table in tables.items()}


def many_rivers(rng, count=10):
    rivers = pd.DataFrame({"stock": [f"Simulated {letter}" for letter in "ABCDEFGHIJ"]})
    rivers["area"], rivers["latitude"] = rng.lognormal(12, 1, count).round(-3), rng.uniform(45, 60, count).round(1)
    broods = []
    for river in rivers[:-2].itertuples():
        capacity = river.area * 4 * np.exp(0.1 * (river.latitude - 52) + rng.normal(0, 0.3))
        eggs = capacity * rng.lognormal(-0.3, 0.6, rng.integers(10, 25))
        pairs = simulate.pairs(Truth(rng.normal(1.3, 0.3), 1 / capacity, 0.4), 1995 + np.arange(len(eggs)), eggs, rng)
        broods.append(pairs.round().astype(int).rename(columns={"spawners": "eggs"}).assign(stock=river.stock))
    return {"rivers": rivers, "broods": pd.concat(broods)}


def rod_river(rng):
    truth = catches.Truth(catch_share=(0.5, 0.25), released=0.2, closed=[12], shortened=[17], counted=range(2, 20, 4))
    table = catches.river(truth, rng, first_year=2005)
    return table.astype({"counted": "Int64"})


def weir():
    days = daily.seasons(daily.Truth(spread=6, drift=0.2), range(2010, 2025), np.random.default_rng(2))
    print("The whole run of 2024:", days["count"][days["date"] >= "2024"].sum())
    days["count"] = days["count"].astype("Int64").mask(days["date"].between("2019-07-02", "2019-07-06"))
    return days[~days["date"].between("2016", "2016-06-28") & (days["date"] <= "2024-07-03")]


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    runs = simulate.run_table(Truth(1.5, 1 / 10_000, 0.45, 0.3), rng).astype({"spawners": int, "harvest": int})
    tables = atlantic_river(rng) | many_rivers(rng) | {"runs": runs, "catches": rod_river(rng)}
    for name, table in tables.items():
        table.to_csv(ROOT / "data" / SIMULATED / f"simulated-{name}.csv", index=False)
    weir().to_csv(ROOT / "data" / SIMULATED / "simulated-daily.csv", index=False)
