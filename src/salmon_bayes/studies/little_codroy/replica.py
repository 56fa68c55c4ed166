"""Table 3 and the abstract's figures, from Table 1."""

import pandas as pd

from salmon_bayes.results.estimates import Row
from salmon_bayes.studies import bundled
from salmon_bayes.studies.anchors import anchor
from salmon_bayes.transitions.biology import Rates
from salmon_bayes.transitions.classical import cohorts, point_estimates, solve

STUDY = "little-codroy"
SMOLT_FACTOR = 1.2
# The abstract's claims, by the names of their posteriors.
CLAIMS = {
    "precocious_share": (
        "Male parr that are precocious",
        "0.80",
        "pooled over years and ages; the paper says 'approximately'",
    ),
    "survival_cost_median": (
        "Survival lost by maturing (median)",
        "0.44",
        "the median of the eight values of 1 - dp/d",
    ),
    "smolting_ratio_median": (
        "Smolting at age 2, precocious males over females",
        "0.13",
        "the median of the four values of r/s",
    ),
    "male_smolt_loss": ("Male smolts lost to precocity", "0.60", "1 - male smolts / female smolts, pooled"),
}


def table_3(censuses: pd.DataFrame) -> pd.DataFrame:
    return point_estimates(censuses, list(range(1959, 1963)), [1, 2], SMOLT_FACTOR)


def claims(censuses: pd.DataFrame) -> dict[str, float]:
    rates, fish = table_3(censuses), censuses.groupby(["stage", "class"])["count"].sum()
    young, males = rates[rates["age"] == 1], fish.drop("female", level="class").groupby("stage").sum()
    return {
        "precocious_share": fish["parr", "precocious_male"] / males["parr"],
        "survival_cost_median": (1 - rates["survival_precocious"] / rates["survival"]).median(),
        "smolting_ratio_median": (young["smolting_precocious"] / young["smolting_female"]).median(),
        "male_smolt_loss": 1 - males["smolt"] / fish["smolt", "female"],
    }


def anchors() -> list[Row]:
    censuses = bundled.table(STUDY, "censuses")
    printed = bundled.table(STUDY, "printed-rates").set_index(["year", "age"])
    rows = [
        anchor(
            f"Table 3, {year} age {age}: {name}",
            f"{printed.loc[(year, age), name]:#.2g}" if printed.loc[(year, age), name] < 1 else "1.00",
            rates[name],
            "the paper does not say how it was refitted with p = 0"
            if (year, age) == (1960, 2)
            else "in the last digit",
        )
        for (year, age), rates in table_3(censuses).set_index(["year", "age"]).iterrows()
        for name in Rates._fields
    ]
    parr, staying, leaving = cohorts(censuses, 1960, 2)
    rows.append(
        anchor("1960 age 2: unconstrained maturation", "-0.28", solve(parr, staying, leaving, SMOLT_FACTOR).maturation)
    )
    return rows + [
        anchor(CLAIMS[name][0], CLAIMS[name][1], value, CLAIMS[name][2]) for name, value in claims(censuses).items()
    ]
