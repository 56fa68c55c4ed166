"""What is known of a year's fish before they return: siblings, parents, smolts and covariates."""

from collections.abc import Mapping

import numpy as np

from salmon_bayes.forecast.input import history
from salmon_bayes.forecast.input.series import LEAD_YEARS, Stock
from salmon_bayes.forecast.model.scales import plain_logs
from salmon_bayes.reading.ages import Age, parse_age, younger_sibling

SCARCE, CLEAR_T_VALUE = 0.05, 1.7
BROOD_CUSHION = 0.1
GRANDPARENTS = 0.35  # their share in the generation's predictor: a cycle shows better over two generations
# Where an age does not say when its fish were spawned or went to sea, each of these is tried.
RIVER_AGES_OF_SEA_AGES = (1, 2, 3)
RIVER_AGES_OF_TOTAL_AGES = (0, 1, 2)
GENERATIONS, YEARS_AT_SEA = (2, 3, 4, 5), (1, 2, 3)


def _total_age(age: Age | None) -> int | None:
    """A pooled age such as 3-4 counts as its oldest, and jacks and adults as two and three, as in coho."""
    if age is None or age.family not in ("brood", "jack"):
        return age.years_from_brood if age else None
    return age.last_rank + (age.family == "jack")


def years_since_spawning(label: str) -> list[int]:
    age = parse_age(label)
    if years := _total_age(age):
        return [years]
    if age and age.years_at_sea is not None:
        return [river + age.years_at_sea + 1 for river in RIVER_AGES_OF_SEA_AGES]
    return list(GENERATIONS)


def years_since_smolting(label: str) -> list[int]:
    age = parse_age(label)
    if age and age.years_at_sea is not None:
        lags = [age.years_at_sea]
    elif years := _total_age(age):
        lags = [years - river - 1 for river in RIVER_AGES_OF_TOTAL_AGES]
    else:
        lags = list(YEARS_AT_SEA)
    return [lag for lag in lags if lag > 0]


def siblings(stock: Stock, age: str, priors: Mapping[str, float], cushioned: bool) -> list[np.ndarray]:
    """The cohort's log count of last year, and of the year before, as far as the table has those ages."""
    found = []
    for years in (1, 2):
        younger = younger_sibling(age, stock.counts, years)
        if younger is None:
            break
        counts = stock.counts[younger]
        logs = _cushioned_logs(counts, priors["sibling_cushion"]) if cushioned else plain_logs(counts, priors)
        found.append(_from_first(history.earlier(logs, years)))
    return found


def trust_in(siblings: list[np.ndarray], stock: Stock, age: str) -> list[np.ndarray]:
    """For each of those, the years in which it may be relied on.

    The count of an age that is scarce beside this one may be all noise, so it must first have shown a correlation.
    """
    counts, trust = stock.counts[age], []
    logs, mean = _from_first(_cushioned_logs(counts, BROOD_CUSHION)), history.running_mean(counts, np.inf)
    for years, sibling in enumerate(siblings, start=1):
        is_common = history.running_mean(np.asarray(stock.sibling(age, years)), np.inf) >= SCARCE * mean
        has_shown = history.running_t_value(sibling, logs) > CLEAR_T_VALUE
        trust.append(history.earlier(is_common | has_shown, 1) > 0)
    return trust


def of_the_brood(stock: Stock, age: str) -> dict[str, list[np.ndarray]]:
    """By kind, a log predictor for each lag that the age allows."""
    own = _cushioned_logs(stock.counts[age], BROOD_CUSHION)
    found = {"generation": [_generation(own, lag) for lag in years_since_spawning(age)]}
    for kind, counts in stock.brood_counts.items():
        logs = _cushioned_logs(counts, BROOD_CUSHION)
        lags = years_since_spawning(age) if kind == "spawners" else years_since_smolting(age)
        found[kind] = [history.earlier(logs, lag)[LEAD_YEARS:] for lag in lags]
    return {kind: [_from_first(values) for values in lagged] for kind, lagged in found.items()}


def covariates(stock: Stock, age: str) -> list[np.ndarray]:
    """Those that vary, standardised on the years before the last row. A missing value stands at the mean."""
    found = []
    for values in stock.covariates[age].T:
        past = values[:-1][np.isfinite(values[:-1])]
        if past.size > 1 and np.ptp(past) > 0:
            found.append(np.nan_to_num((values - past.mean()) / past.std(ddof=1)))
    return found


def _generation(logs: np.ndarray, years: int) -> np.ndarray:
    parents, grandparents = history.earlier(logs, years), history.earlier(logs, 2 * years)
    return parents + GRANDPARENTS * np.nan_to_num(grandparents - parents)


def _cushioned_logs(counts: np.ndarray, share: float) -> np.ndarray:
    """A series that has held only zeros so far predicts nothing."""
    cushioned = counts + share * history.usual(counts)
    return np.log(np.where(cushioned > 0, cushioned, np.nan))


def _from_first(values: np.ndarray) -> np.ndarray:
    """Measured from the first value, which keeps the filter's arithmetic accurate and uses no later year."""
    return values - values[np.isfinite(values).argmax()]
