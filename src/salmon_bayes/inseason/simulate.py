"""Simulated daily counts, for examples and tests. They come from a picture of a run, not from the fitted model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit


@dataclass(frozen=True)
class Truth:
    """A run of about `size` fish, half of which pass by `middle`, and half within `spread` days of that.

    Its log size varies by `size_sd` from year to year, and its timing by `timing_sd` days, beside a `drift` of so
    many days a year. Fish come in pulses, which vary a day's log count by `pulse_sd`.
    """

    size: float = 20_000
    middle: str = "07-05"
    spread: float = 7
    size_sd: float = 0.4
    timing_sd: float = 3
    drift: float = 0
    pulse_sd: float = 0.5


def seasons(truth: Truth, years: range, rng: np.random.Generator) -> pd.DataFrame:
    """Whole seasons of daily counts.

    Parameters
    ----------
    truth : Truth
    years : range
    rng : numpy.random.Generator

    Returns
    -------
    pandas.DataFrame
        Columns `date` and `count`, for six times the spread on each side of the usual middle.

    Examples
    --------
    >>> days = seasons(Truth(drift=0.3), range(2000, 2025), np.random.default_rng(1))
    """
    days, frames = np.arange(-round(6 * truth.spread), round(6 * truth.spread) + 1), []
    for year in years:
        late = truth.drift * (year - np.mean(years)) + rng.normal(0, truth.timing_sd)
        passed = expit(np.log(3) * (days - late) / truth.spread)
        pulses = np.convolve(rng.normal(size=len(days) + 2), np.ones(3) / np.sqrt(3), "valid")
        shares = passed * (1 - passed) * np.exp(truth.pulse_sd * pulses)
        fish = rng.multinomial(round(truth.size * rng.lognormal(0, truth.size_sd)), shares / shares.sum())
        frames.append(pd.DataFrame({"date": np.datetime64(f"{year}-{truth.middle}") + days, "count": fish}))
    return pd.concat(frames, ignore_index=True)
