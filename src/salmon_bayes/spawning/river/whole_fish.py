"""Whole numbers of fish, draw by draw. Each draw keeps its luck, so that more fish never give fewer."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

UNLIMITED = 10**15
# Above this variance, the normal with a term for skew is within 0.001 of every binomial probability.
SUMMED_BELOW_VARIANCE = 16
MOST_TERMS = 60


def binomial(fish: np.ndarray, chance: np.ndarray, luck: np.ndarray) -> np.ndarray:
    """How many of `fish` have a trait: the binomial's quantile at `luck`, which is a normal score."""
    fish, chance, luck = np.broadcast_arrays(fish, chance, luck)
    variance = fish * chance * (1 - chance)
    skew = (luck**2 - 1) * (1 - 2 * chance) / 6
    count = np.ceil(fish * chance + np.sqrt(variance) * luck + skew - 0.5)
    few = variance < SUMMED_BELOW_VARIANCE
    count[few] = _by_summing(fish[few], chance[few], luck[few])
    return np.clip(count, 0, fish)


def _by_summing(fish: np.ndarray, chance: np.ndarray, luck: np.ndarray) -> np.ndarray:
    """Counts the rarer outcome, which takes few terms. SciPy's `binom.ppf` is too slow to search with."""
    common = chance > 0.5
    rare, wanted = np.where(common, 1 - chance, chance), ndtr(np.where(common, -luck, luck))
    odds, term = rare / (1 - rare), (1 - rare) ** fish
    reached, count = term.copy(), np.zeros(len(fish))
    for number in range(MOST_TERMS):
        short = reached < wanted
        if not short.any():
            break
        count += short
        term *= odds * (fish - number) / (number + 1)
        reached += term
    return np.where(common, fish - count, count)


def multinomial(total: np.ndarray, shares: np.ndarray, luck: np.ndarray) -> np.ndarray:
    """(group, draw): a total dealt out fish by fish."""
    left, groups = total, []
    for index in range(len(shares) - 1):
        among_the_rest = shares[index] / np.maximum(shares[index:].sum(axis=0), 1e-300)
        groups.append(binomial(left, among_the_rest, luck[index]))
        left = left - groups[-1]
    return np.array([*groups, left])


def rounded(fish: np.ndarray, uniform: np.ndarray) -> np.ndarray:
    """(group, draw) in whole fish. Each group keeps its mean, and a whole total is kept too."""
    return np.diff(np.floor(np.cumsum(fish, axis=0) + uniform), axis=0, prepend=0)


def largest(holds: Callable[[np.ndarray], np.ndarray], guess: np.ndarray) -> np.ndarray:
    """For each draw, the most fish for which something holds: -1 if it fails even for none, or `UNLIMITED`."""
    low = np.zeros(len(guess))
    never, always = ~holds(low), holds(low + UNLIMITED)
    high = np.where(never | always, 1, np.minimum(np.floor(guess) + 1, UNLIMITED))
    while (too_low := holds(high) & ~never & ~always).any():
        low, high = np.where(too_low, high, low), np.where(too_low, np.minimum(8 * high, UNLIMITED), high)
    while (high - low > 1).any():
        middle = (low + high) // 2
        held = holds(middle)
        low, high = np.where(held, middle, low), np.where(held, high, middle)
    return np.where(never, -1, np.where(always, UNLIMITED, low))


def kept_with(chance: float | np.ndarray, values: np.ndarray) -> np.ndarray:
    """The largest value that at least this share of the draws reach."""
    needed = np.ceil(np.round(np.multiply(chance, len(values)), 6)).astype(int)
    return np.sort(values)[len(values) - np.maximum(needed, 1)]
