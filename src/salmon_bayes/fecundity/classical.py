"""Least squares of ln eggs on ln length. Its statistics are all that the Bayesian model needs too."""

from typing import Any

import numpy as np
import pandas as pd


def slope_se(slope: Any, n: Any, slope_se: Any = None, f: Any = None, r: Any = None) -> Any:
    """The slope's standard error, from whichever of the three a paper prints."""
    if slope_se is not None:
        return slope_se
    return abs(slope) / np.sqrt(f if f is not None else (n - 2) * r**2 / (1 - r**2))


def lines_of_fish(fish: pd.DataFrame) -> pd.DataFrame:
    """For each group: n, the means of x and y, the sum of squares of x, the slope and the residual sum."""
    lines = {}
    for group, own in fish.groupby("group", sort=False):
        x, y = np.log(own["length"].to_numpy()), np.log(own["eggs"].to_numpy())
        sxx = ((x - x.mean()) ** 2).sum() if np.ptp(x) else 0.0
        slope = (x - x.mean()) @ y / sxx if sxx else 0.0
        rss = ((y - y.mean() - slope * (x - x.mean())) ** 2).sum()
        lines[group] = {"n": len(x), "x": x.mean(), "y": y.mean(), "sxx": sxx, "slope": slope, "rss": rss}
    return pd.DataFrame.from_dict(lines, orient="index")


def lines_of_print(printed: pd.DataFrame) -> pd.DataFrame:
    """The same statistics with log length rescaled to a sum of squares of 1, since its spread is not printed."""
    table = printed.set_index("group")
    x = np.log(table["length"])
    rss = (table["n"] - 2) * table["slope_se"] ** 2
    y = table["intercept"] + table["slope"] * x
    return pd.DataFrame({"n": table["n"], "x": x, "y": y, "sxx": 1.0, "slope": table["slope"], "rss": rss})
