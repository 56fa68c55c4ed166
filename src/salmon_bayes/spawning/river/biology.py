"""Spawners into eggs, and the three methods of Randall (1985). Groups are the first axis, youngest first."""

import numpy as np

METHODS = {
    1: "spawners in the run's own mix; all eggs count",
    2: "large salmon give all the eggs, with a male for each of their females",
    3: "as many males as females; all eggs count",
}


def composition(method: int, female_share: np.ndarray, run_share: np.ndarray) -> np.ndarray:
    """Each group's share of the spawners. The first group is the small salmon, and the rest are large."""
    if method == 1:
        return run_share
    large_mix = run_share[1:] / run_share[1:].sum(axis=0)
    surplus_females = np.maximum(2 * (large_mix * female_share[1:]).sum(axis=0) - 1, 0)
    if method == 2:
        small, large = surplus_females, np.maximum(1 - female_share[0], 0.01)
    else:
        # Where no mix has even sexes, the group that comes closest makes up the whole.
        small, large = surplus_females + 1e-12, np.maximum(1 - 2 * female_share[0], 0) + 1e-12
    return np.concatenate([[small], large * large_mix]) / (small + large)


def counted(method: int, spawners: np.ndarray) -> np.ndarray:
    """The spawners whose eggs a method counts."""
    return np.concatenate([0 * spawners[:1], spawners[1:]]) if method == 2 else spawners


def required_spawners(
    method: int, eggs: np.ndarray, female_share: np.ndarray, eggs_per_female: np.ndarray, run_share: np.ndarray
) -> np.ndarray:
    shares = composition(method, female_share, run_share)
    return shares * eggs / (counted(method, shares) * female_share * eggs_per_female).sum(axis=0)


def luck_in_eggs(female_share: np.ndarray, eggs_per_female: np.ndarray, eggs_cv: np.ndarray) -> np.ndarray:
    """The SD of one fish's eggs: it may be a male, and females differ."""
    return eggs_per_female * np.sqrt(female_share * (1 - female_share + eggs_cv**2))


def eggs_laid(spawners: np.ndarray, eggs_per_fish: np.ndarray, luck: np.ndarray) -> np.ndarray:
    """Summed over groups. `luck` is `luck_in_eggs` times a normal draw; it matters only when fish are few.

    The binomial sum is taken as normal, so that with the same draws more spawners never lay fewer eggs.
    """
    return np.maximum(spawners * eggs_per_fish + np.sqrt(spawners) * luck, 0).sum(axis=0)


def spawners_for(eggs: np.ndarray, shares: np.ndarray, eggs_per_fish: np.ndarray, luck: np.ndarray) -> np.ndarray:
    """The total, in these shares, at which `eggs_laid` reaches `eggs`: a quadratic in its square root."""
    a, b = (shares * eggs_per_fish).sum(axis=0), (np.sqrt(shares) * luck).sum(axis=0)
    return (2 * eggs / (np.sqrt(b**2 + 4 * a * eggs) + b)) ** 2


def reaches(eggs: np.ndarray, requirement: np.ndarray) -> np.ndarray:
    return eggs >= requirement * (1 - 1e-9)  # exactly enough is enough, whatever the rounding
