"""Equations (1) of Myers (1984). They work on numbers, arrays and PyTensor variables alike."""

from typing import Any, NamedTuple

CLASSES = ("immature_male", "precocious_male", "female")
LEAST_CONCENTRATION = 1e-10  # keeps the likelihood finite in a cell that was not counted, and so has no weight


class Rates(NamedTuple):
    survival: Any  # d: immature males and females, census to census
    survival_precocious: Any  # dp
    maturation: Any  # p: immature males that become precocious
    smolting_immature: Any  # q
    smolting_precocious: Any  # r
    smolting_female: Any  # s


def descendants(
    parr: tuple[Any, Any, Any], rates: Rates, smolt_factor: Any, immature_ratio: Any = 1.0
) -> tuple[list[Any], list[Any]]:
    """Next year's parr and smolts, by class, from this year's parr of one age.

    `smolt_factor` (k) is how much better survival is to the smolt census, which comes earlier.
    `immature_ratio` is the survival of immature males over that of females; the paper takes 1.
    """
    immature = parr[0] * rates.survival * immature_ratio
    precocious = parr[1] * rates.survival_precocious
    female = parr[2] * rates.survival
    staying = [
        (1 - rates.maturation - rates.smolting_immature) * immature,
        rates.maturation * immature + (1 - rates.smolting_precocious) * precocious,
        (1 - rates.smolting_female) * female,
    ]
    leaving = [
        smolt_factor * rates.smolting_immature * immature,
        smolt_factor * rates.smolting_precocious * precocious,
        smolt_factor * rates.smolting_female * female,
    ]
    return staying, leaving


def rates_from_shares(shares: Any, ceiling: Any) -> Rates:
    """Six free numbers in (0, 1) -> rates with survival <= `ceiling` and p + q <= 1."""
    survival, precocious, maturation, smolting = shares[0], shares[1], shares[2], shares[3]
    return Rates(
        survival * ceiling, precocious * ceiling, maturation, smolting * (1 - maturation), shares[4], shares[5]
    )


def project(entering: Any, shares: Any, parents: Any, ages: int, data: Any, library: Any) -> Any:
    """All cohorts (cohort, class, ...): those that enter, then each age's staying and leaving fish.

    `library` is NumPy, with any draws as the last axis, or `pytensor.tensor`.
    """
    cohorts = library.exp(data["log_abundance"] + data["abundance_sd"] * entering)
    for age in range(ages):
        parr = cohorts[parents[age]]
        rates = rates_from_shares(shares[:, age], data["survival_ceiling"])
        staying, leaving = descendants(
            (parr[:, 0], parr[:, 1], parr[:, 2]), rates, data["smolt_factor"], data["immature_survival_ratio"]
        )
        cohorts = library.concatenate([cohorts, library.stack(staying, axis=1), library.stack(leaving, axis=1)])
    return cohorts
