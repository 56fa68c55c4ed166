"""Each group's statistics, as the model is given them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.fecundity.classical import lines_of_fish, lines_of_print
from salmon_bayes.fecundity.data import FEWEST_FISH, Fecundity
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.padding import pad, padded_size

GROUP_SIZES = (4, 12, 32)
BY_GROUP = ("n", "y", "sxx", "rss", "fitted_slope", "x_shift", "residual_df", "rough_log_sigma")


def lines_of(data: Fecundity, priors: Mapping[str, float]) -> tuple[pd.DataFrame, bool]:
    """The groups' statistics, and whether the groups are pooled."""
    if priors["length_spread_low"] > priors["length_spread_high"]:
        raise InputError("The prior 'length_spread_low' is above 'length_spread_high'.")
    if data.printed:
        return lines_of_print(data.table), False
    lines = lines_of_fish(data.table)
    pool = len(lines) >= priors["pool_from"]
    if not (lines["sxx"] > 0).any():
        raise InputError("The fish of each group all have the same length, so no slope can be fitted.")
    thin = lines.index[(lines["n"] < FEWEST_FISH) | (lines["sxx"] == 0)]
    if len(thin) and not pool:
        raise InputError(
            f"There are too few fish to fit group {listing(thin)}: each needs {FEWEST_FISH}, of more than one "
            f"length. Join it to another group, or pool the groups with --prior pool_from={len(lines)}."
        )
    return lines, pool


def reference_length(lines: pd.DataFrame, pool: bool) -> np.ndarray:
    """The log length at which each group's `level` stands."""
    return np.full(len(lines), lines["x"].mean()) if pool else lines["x"].to_numpy()


def blueprint_of(lines: pd.DataFrame, pool: bool, priors: Mapping[str, float], guided: bool = True) -> Blueprint:
    residual_df = np.maximum(lines["n"] - 2, 0).to_numpy()
    data: dict[str, Any] = {
        **{name: lines[name].to_numpy() for name in ("n", "y", "sxx", "rss")},
        "fitted_slope": lines["slope"].to_numpy(),
        "x_shift": lines["x"].to_numpy() - reference_length(lines, pool),
        "residual_df": residual_df,
        "rough_log_sigma": np.log(np.maximum(lines["rss"].to_numpy() / np.maximum(residual_df, 1), 1e-8)) / 2,
        "slope_prior": [priors["slope_mean"], priors["slope_sd"]],
        "level_prior": [np.log(priors["typical_eggs"]), priors["log_eggs_sd"]],
        "log_sigma_prior": [np.log(priors["typical_sigma"]), priors["log_sigma_sd"]],
        "group_sd_scale": priors["group_sd_scale"],
    }
    structure = {"pool": pool, "guided": guided}
    return Blueprint(
        "the fecundity model", "salmon_bayes.fecundity.model", "define", data, {"group": list(lines.index)}, structure
    )


def padded(blueprint: Blueprint) -> Blueprint:
    """Filled out with groups of no fish, so that one more group reuses the compiled model."""
    groups = padded_size(len(blueprint.coords["group"]), GROUP_SIZES)
    by_group = {name: pad(blueprint.data[name], groups) for name in BY_GROUP}
    return replace(blueprint, data={**blueprint.data, **by_group}, padded={"group": groups})
