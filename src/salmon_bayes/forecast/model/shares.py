"""Which ages make up the run."""

from collections.abc import Mapping

from salmon_bayes.reading.returns import TOTAL

ALWAYS_ALL, MOST_MAIN_AGES = 4, 6
MAIN_SHARE = 0.03


def main_ages(medians: Mapping[str, float]) -> list[str]:
    """The ages worth a reader's attention, in the order given: all of a few, or else the largest."""
    ages = [age for age in medians if age != TOTAL] or [TOTAL]
    if len(ages) <= ALWAYS_ALL:
        return ages
    largest = sorted(ages, key=medians.__getitem__, reverse=True)[:MOST_MAIN_AGES]
    least = MAIN_SHARE * sum(medians[age] for age in ages)
    main = [age for age in ages if age in largest and medians[age] >= least]
    return ages if len(ages) == len(main) + 1 else main
