"""Table 2 and the allocation example, from Table 1."""

from typing import Any

import numpy as np
import pandas as pd

from salmon_bayes.forecast.model.classical import LeastSquares, least_squares
from salmon_bayes.results.estimates import Row
from salmon_bayes.studies import bundled
from salmon_bayes.studies.anchors import anchor, not_replicable

STUDY = "millbank"
CASES = (1, 2, 3)
DOUBTFUL_YEAR = 1980  # of the 1SW count; its large salmon came in 1981
COUNT_WITHOUT_FISHERY_ADJUSTMENT = 463
TERMS = ("constant", "grilse", "females")
ROUNDED = "in the last digits, as if the paper had rounded its transformed data"
MISPRINTS = {
    (2, 2, "females", "coefficient"): ("-0.02063", "a zero is missing: -0.02063"),
    (1, 1, "constant", "f"): ("0.0146", "two digits are swapped: 0.0146"),
    (2, 1, "constant", "f"): ("0.0676", "(coefficient / SE) squared is 0.0676"),
}


def transformed(grilse: Any, percent_female: Any) -> np.ndarray:
    """log10 of the 1SW count, and arcsin(sqrt(share of females)) in degrees."""
    return np.column_stack([np.log10(grilse), np.degrees(np.arcsin(np.sqrt(np.divide(percent_female, 100))))])


def case_data(case: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The predictors, log10 of next year's large salmon, and which years the case fits."""
    table = bundled.table(STUDY, "trap-counts")
    doubtful = (table["year"] == DOUBTFUL_YEAR).to_numpy()
    salmon = np.where(doubtful & (case == 2), COUNT_WITHOUT_FISHERY_ADJUSTMENT, table["salmon_next_year"])
    return (transformed(table["grilse"], table["grilse_percent_female"]), np.log10(salmon), ~(doubtful & (case == 3)))


def regression(case: int, variables: int) -> LeastSquares:
    predictors, response, counted = case_data(case)
    return least_squares(predictors[counted, :variables], response[counted])


def later_years() -> tuple[pd.Series, np.ndarray]:
    """The large salmon of 1982 to 1984 (the last unknown) and their predictors, from the Miramichi paper."""
    samples = bundled.table("miramichi", "samples")
    grilse = samples[(samples["age"] == "1SW") & (samples["year"] > DOUBTFUL_YEAR)]
    salmon = samples[samples["age"] != "1SW"].groupby("year")["count"].sum().reindex(grilse["year"] + 1)
    return salmon, transformed(grilse["count"], grilse["female_percent"])


def allocation(crossover: float) -> dict[str, float]:
    """Figure 1: 360 fish, half of them female. Half mature after one winter, a fifth of those female."""
    early, late = 180 * np.array([0.2, 0.8]), 180 * np.array([0.8, 0.2])
    early, late = early + crossover * late, (1 - crossover) * late
    return {
        "1SW females": early[0],
        "1SW males": early[1],
        "2SW fish": late.sum(),
        "1SW share female": early[0] / early.sum(),
    }


def anchors() -> list[Row]:
    rows = []
    for line in bundled.table(STUDY, "printed-regressions", dtype=str).fillna("").to_dict("records"):
        case, variables, term = int(line["case"]), int(line["variables"]), line["term"]
        fit = regression(case, variables)
        for column, values in (
            ("coefficient", fit.coefficients),
            ("se", fit.se),
            ("f", fit.f),
            ("significance", fit.significance),
        ):
            if line[column]:
                meant, why = MISPRINTS.get((case, variables, term, column), (None, ROUNDED))
                quantity = f"Case {case}, {variables}-variable model, {term}: {column}"
                rows.append(anchor(quantity, line[column], values[TERMS.index(term)], why, meant))
    swapped = {"durbin_watson": "von_neumann", "von_neumann": "durbin_watson"}
    for line in bundled.table(STUDY, "printed-fit", dtype=str).fillna("").to_dict("records"):
        case = int(line["case"])
        fit = regression(case, 2)
        for name, value in {"r2_one_variable": regression(case, 1).r2, "r2": fit.r2, **fit.residual_tests()}.items():
            if line[name]:
                why = "Durbin-Watson and von Neumann are swapped" if name in swapped else ROUNDED
                rows.append(anchor(f"Case {case}: {name}", line[name], value, why, line.get(swapped.get(name))))
    for crossover, printed in ((0, ("36.0", "144.0", "180.0", "0.2")), (0.1, ("50.4", "147.6", "162.0", "0.26"))):
        rows += [
            anchor(f"Allocation with {crossover:.0%} crossover: {name}", text, value, "50.4 / 198 rounds to 0.25")
            for text, (name, value) in zip(printed, allocation(crossover).items(), strict=True)
        ]
    return [*rows, not_replicable("Regression on sea temperature: R2", 0.6897, "the temperatures are not printed")]
