"""How many days a run is behind its usual curve."""

import numpy as np


def days_late(fish: np.ndarray, passed: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """`fish` has each day up to today, and `usual` each day's share. `passed` holds possible shares of the run so far.

    It compares the days on which that share, or at most half, was reached this year and is usually reached.
    """
    share = np.clip(passed, 1e-4, 0.5)
    by_usual = day_of_share(usual, share)
    if fish.sum() <= 0:
        return len(fish) - 1 - by_usual
    return np.where(passed > 0.5, day_of_share(fish, share / np.maximum(passed, 0.5)), len(fish) - 1) - by_usual


def day_of_share(daily: np.ndarray, share: np.ndarray | float) -> np.ndarray:
    """The day, with its fraction, at whose end this share of the fish had passed."""
    passed = np.maximum.accumulate(np.append(0, daily.cumsum() / daily.sum()))
    return np.asarray(np.interp(share, passed + 1e-12 * np.arange(len(passed)), np.arange(-1, len(daily))))
