"""Simulated data for the tests."""

import numpy as np
import pandas as pd


def returns(seed=0, years=30, level=7.0, drift=0.0, slope=0.8):
    """1SW and MSW counts from 1990, whose ratio wanders by `drift` a year."""
    rng = np.random.default_rng(seed)
    grilse = rng.normal(level, 0.5, years + 1)
    salmon = (
        level - 1 + slope * (grilse[:-1] - level) + rng.normal(0, drift, years).cumsum() + rng.normal(0, 0.25, years)
    )
    return pd.DataFrame(
        {"year": 1990 + np.arange(years), "1SW": np.exp(grilse[1:]).round(), "MSW": np.exp(salmon).round()}
    )


def fish(seed=0, n=80, slope=2.6, sigma=0.2, length=70.0, group="all"):
    """Females with a median of 6,000 eggs at 70 cm."""
    rng = np.random.default_rng(seed)
    lengths = rng.lognormal(np.log(length), 0.1, n).round(1)
    eggs = (6000 * (lengths / 70) ** slope * rng.lognormal(0, sigma, n)).round()
    return pd.DataFrame({"group": group, "length": lengths, "eggs": eggs})


def river(**changes):
    """One group of 1,000 fish, half female with 4,000 eggs each: exactly twice the requirement."""
    group = {"female_share": 0.5, "fecundity": 4000, "returns": 1000} | changes.pop("group", {})
    group = {key: value for key, value in group.items() if value is not None}
    return {"requirement": {"eggs": 1e6}, "groups": {"MSW": group}, "chance_variation": False} | changes
