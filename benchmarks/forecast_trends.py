"""How often the 75% quota leaves enough eggs on simulated rivers that decline.

python -m benchmarks.forecast_trends
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from salmon_bayes import spawning

TRENDS = (0, -0.03, -0.05)
EGGS_PER_FISH = {"1SW": 1500, "MSW": 5000}


def simulated_river(rng, trend):
    """20 to 40 years of counts and the year after. Each cohort's 1SW and MSW share its luck."""
    years, sd = rng.integers(20, 41), rng.uniform(0.2, 0.45)
    cohorts = 9 + trend * np.arange(-years, 2) + rng.normal(0, sd, years + 2)
    counts = {"1SW": cohorts[1:], "MSW": cohorts[:-1] - 1}
    counts = {age: np.exp(logs + rng.normal(0, 0.2, years + 1)).round() for age, logs in counts.items()}
    return pd.DataFrame({"year": np.arange(2020 - years, 2021), **counts})


def met_the_limit(rng, trend, folder):
    """The limit is 40% of the eggs of the coming year's median run, so there is nearly always a surplus."""
    counts = simulated_river(rng, trend)
    counts[:-1].to_csv(folder / "returns.csv", index=False)
    limit = 0.4 * (np.exp([9, 8]) @ list(EGGS_PER_FISH.values()))
    groups = {age: {"female_share": 0.5, "fecundity": 2 * eggs} for age, eggs in EGGS_PER_FISH.items()}
    river = {"requirement": {"eggs": limit}, "returns": str(folder / "returns.csv"), "groups": groups}
    quota = spawning.advise(river | {"chance_variation": False}).tables["largest_catch"][0]["catch"] or 0
    came = counts.iloc[-1][list(EGGS_PER_FISH)]
    return (1 - quota / came.sum()) * (came @ list(EGGS_PER_FISH.values())) >= limit


def share_met(trend, rivers):
    rng = np.random.default_rng(1984)
    with tempfile.TemporaryDirectory() as folder:
        return np.mean([met_the_limit(rng, trend, Path(folder)) for _ in range(rivers)])


if __name__ == "__main__":
    for trend in TRENDS:
        print(f"Trend {trend:+.0%} a year: {share_met(trend, 200):.1%} of 200 rivers met the limit")
