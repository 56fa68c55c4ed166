"""The paper's point estimates: equations (1) solved for each year and age."""

import numpy as np
import pandas as pd

from salmon_bayes.transitions.biology import CLASSES, Rates


def solve(parr: np.ndarray, staying: np.ndarray, leaving: np.ndarray, smolt_factor: float) -> Rates:
    """The rates that turn `parr` into `staying` and `leaving`, each by class. They may leave (0, 1)."""
    leaving = leaving / smolt_factor
    with np.errstate(divide="ignore", invalid="ignore"):
        survival = (staying[2] + leaving[2]) / parr[2]
        immature = survival * parr[0]
        matured = immature - staying[0] - leaving[0]
        precocious = staying[1] - matured + leaving[1]
        return Rates(
            survival=survival,
            survival_precocious=precocious / parr[1],
            maturation=matured / immature,
            smolting_immature=leaving[0] / immature,
            smolting_precocious=leaving[1] / precocious,
            smolting_female=leaving[2] / (survival * parr[2]),
        )


def constrained(parr: np.ndarray, staying: np.ndarray, leaving: np.ndarray, smolt_factor: float) -> Rates:
    """As `solve`, but where maturation comes out negative it is set to zero, as in the paper."""
    rates = solve(parr, staying, leaving, smolt_factor)
    if not rates.maturation < 0:
        return rates
    precocious = staying[1] + leaving[1] / smolt_factor
    with np.errstate(divide="ignore", invalid="ignore"):
        from_parr = 1 - staying[0] / (rates.survival * parr[0])
        return rates._replace(
            maturation=0.0,
            smolting_immature=(rates.smolting_immature + from_parr) / 2,
            survival_precocious=precocious / parr[1],
            smolting_precocious=leaving[1] / smolt_factor / precocious,
        )


def cohorts(censuses: pd.DataFrame, year: int, age: int) -> list[np.ndarray]:
    """The parr of this year and age, and next year's parr and smolts a year older; NaN if not counted."""
    counts = censuses.set_index(["year", "stage", "age", "class"])["count"].to_dict()
    return [
        np.array([counts.get((*cohort, kind), np.nan) for kind in CLASSES])
        for cohort in ((year, "parr", age), (year + 1, "parr", age + 1), (year + 1, "smolt", age + 1))
    ]


def point_estimates(censuses: pd.DataFrame, years: list[int], ages: list[int], smolt_factor: float) -> pd.DataFrame:
    rows = []
    for year in years:
        for age in ages:
            parr, staying, leaving = cohorts(censuses, year, age)
            rows.append({"year": year, "age": age, **constrained(parr, staying, leaving, smolt_factor)._asdict()})
    return pd.DataFrame(rows)
