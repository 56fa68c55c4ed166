"""ln eggs ~ Normal(level + slope (ln length - its mean), sigma), for each group.

The likelihood is written in each group's sufficient statistics. It is then the same for individual
fish and for a printed regression, and costs no more for 5,000 fish than for 50.
"""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.inference.guiding import guided_normal, pooled


def define(data: dict[str, Any], pool: bool, guided: bool) -> None:
    n, sxx = data["n"], data["sxx"]

    def by_group(name: str, estimate: Any, precision: Any) -> Any:
        prior = data[f"{name}_prior"][0], data[f"{name}_prior"][1]
        guide = (estimate, precision) if guided else None
        if pool:
            return pooled(name, prior, data["group_sd_scale"], ("group",), guide)
        return guided_normal(name, *prior, ("group",), guide)

    log_sigma = by_group("log_sigma", data["rough_log_sigma"], 2 * data["residual_df"])
    precision = pt.exp(-2 * log_sigma)
    slope = by_group("slope", data["fitted_slope"], sxx * precision)
    # Pooled groups are compared at one length, from which each group's mean length is `x_shift` away.
    shift = slope * data["x_shift"]
    level = by_group("level", data["y"] - shift, n * precision)

    squares = data["rss"] + n * (data["y"] - shift - level) ** 2 + sxx * (data["fitted_slope"] - slope) ** 2
    pm.Potential("eggs", (-n * log_sigma - squares * precision / 2).sum())
