"""The Western Arm Brook paper's model. A parr grows at one rate for life, and smolts once it is long enough.

Every argument may carry draws along its first axis.
"""

from typing import Any

import numpy as np

AGES = np.arange(1, 21)


def age_shares(low: np.ndarray, high: np.ndarray, shares: np.ndarray, gain: Any) -> np.ndarray:
    """(draw, age): the parr that would smolt at each age if none died. Growth is uniform within a class.

    `shares` is (draw, class), and `gain` is the length to be put on.
    """
    gain, reached = np.reshape(gain, (-1, 1)), []
    for age in AGES:
        needed = gain / age * (1 - 1e-12)  # exactly long enough is long enough
        reached.append((shares * np.clip((high - needed) / np.maximum(high - low, 1e-15), 0, 1)).sum(axis=1))
    return np.diff(np.transpose(reached), prepend=0, axis=1)


def smolts_by_age(shares: np.ndarray, survival: Any) -> np.ndarray:
    """Smolts of each age from one parr at emergence."""
    return shares * np.reshape(survival, (-1, 1)) ** AGES


def production(
    smolts: np.ndarray, egg_survival: Any, sea_survival: Any, female_share: Any, fecundity: Any
) -> dict[str, np.ndarray]:
    per_parr = smolts.sum(axis=1)
    adults_per_egg = egg_survival * per_parr * sea_survival
    eggs_per_egg = adults_per_egg * female_share * fecundity
    with np.errstate(divide="ignore", invalid="ignore"):
        harvestable = np.maximum(1 - 1 / eggs_per_egg, 0)
        ages = smolts / per_parr[:, None]
    return {
        "smolt_age_share": ages,
        "mean_smolt_age": ages @ AGES,
        "smolts_per_parr": per_parr,
        "eggs_per_egg": eggs_per_egg,
        "harvestable_share": harvestable,
        "yield_per_1000_eggs": 1000 * adults_per_egg * harvestable,
    }
