"""Tables 4 to 6 and the three methods, from the printed regressions and Tables 2 and 3."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from salmon_bayes.fecundity.biology import median_eggs
from salmon_bayes.results.estimates import Row
from salmon_bayes.spawning.river.biology import composition, required_spawners
from salmon_bayes.studies import bundled
from salmon_bayes.studies.anchors import anchor, not_replicable

STUDY = "miramichi"
GROUPS = ("1SW", "MSW")
DENSITY, REQUIRED_EGGS = 2.4, 132e6
# The paper's averages for 1971-1983, in the order of GROUPS.
LENGTH, FEMALES, RUN, WEIGHT = np.array([(52.1, 73.4), (0.25, 0.86), (0.76, 0.24), (1.6, 4.5)])
# Table 6, by method.
PRINTED_SPAWNERS = {1: ("500e2", "158e2"), 2: ("226e2", "236e2"), 3: ("277e2", "191e2")}
PRINTED_MSW_EGGS = {1: "72", 2: "89", 3: "85"}
PRINTED_GOOD_YEARS = {1: "69", 2: "92", 3: "77"}
PRINTED_GAINS = {2: ("19600", "8740"), 3: ("19000", "20830")}


def eggs_per_female(group: str, length: float | pd.Series) -> float | pd.Series:
    line = bundled.table(STUDY, "fecundity-regressions").set_index("group").loc[group]
    return median_eggs(line["intercept"], line["slope"], length)


def table_4() -> pd.DataFrame:
    table = bundled.table(STUDY, "printed-eggs-per-fish")
    eggs = np.where(table["age"] == "1SW", *(eggs_per_female(group, table["length_cm"]) for group in GROUPS))
    return table.assign(eggs=eggs, per_fish=eggs * table["female_share"] * table["share_of_run"])


def table_5() -> pd.DataFrame:
    table = bundled.table(STUDY, "printed-large-salmon").set_index("year")
    per_fish = eggs_per_female("MSW", table["length_cm"]) * table["female_share"]
    return table.assign(per_fish=per_fish, required=REQUIRED_EGGS / per_fish)


def half_width(values: pd.Series) -> float:
    """Of the 95% t interval of the mean."""
    return stdtrit(len(values) - 1, 0.975) * values.sem()


def average_eggs() -> np.ndarray:
    return np.array([eggs_per_female(group, length) for group, length in zip(GROUPS, LENGTH, strict=True)])


def spawners(method: int) -> np.ndarray:
    """Methods 1 and 2 average over the years; method 3 uses the average fish."""
    if method == 1:
        return RUN * REQUIRED_EGGS / table_4().groupby("year")["per_fish"].sum().mean()
    if method == 2:
        shares = composition(2, FEMALES, RUN)
        return shares / shares[1] * table_5()["required"].mean()
    return required_spawners(3, np.array(REQUIRED_EGGS), FEMALES, average_eggs(), RUN)


def target(method: int) -> np.ndarray:
    return np.array(PRINTED_SPAWNERS[method], dtype=float)


def yearly_attainment(method: int) -> pd.Series:
    """The share of the required eggs that the printed target would have laid in each year."""
    grilse = table_4().query("age == '1SW'").set_index("year")
    small, large = target(method)
    return (small * grilse["eggs"] * grilse["female_share"] + large * table_5()["per_fish"]) / REQUIRED_EGGS


def anchors() -> list[Row]:
    rows = [
        anchor("Eggs of a 1SW female of 50 cm", "2552", eggs_per_female("1SW", 50)),
        anchor("Eggs of an MSW female of 70 cm", "6374", eggs_per_female("MSW", 70)),
        not_replicable("The regressions themselves", None, "the 256 fish are not printed"),
        anchor(
            "Required eggs, millions",
            "132",
            DENSITY * bundled.table(STUDY, "habitat")["area_m2"].sum() / 1e6,
            "the paper rounds the area to 55 million m2",
        ),
    ]
    for line in bundled.table(STUDY, "fecundity-regressions").itertuples():
        rows.append(anchor(f"{line.group} regression: r from F", str(line.r), (line.f / (line.f + line.n - 2)) ** 0.5))
    by_age, large = table_4(), table_5()
    rows += [
        anchor(f"Table 4, {r.year} {r.age}: eggs per female", str(r.eggs_per_female), r.eggs)
        for r in by_age.itertuples()
    ]
    by_year = by_age.groupby("year").agg(printed=("year_eggs_per_fish", "first"), computed=("per_fish", "sum"))
    rows += [anchor(f"Table 4, {r.Index}: eggs per fish", str(r.printed), r.computed) for r in by_year.itertuples()]
    rows += [
        anchor(f"Table 5, {r.Index}: required MSW spawners", str(r.required_spawners), r.required)
        for r in large.itertuples()
    ]
    rows += [
        anchor("Mean eggs per fish", "2006", by_year["computed"].mean()),
        anchor("Mean eggs per fish: 95% half-width", "460", half_width(by_year["computed"])),
        anchor("Mean required MSW spawners", "23584", large["required"].mean()),
        anchor("Mean required MSW spawners: 95% half-width", "1839", half_width(large["required"])),
    ]
    for method, printed in PRINTED_SPAWNERS.items():
        rows += [
            anchor(
                f"Method {method}: {group} spawners", text, value, "the paper rounds the ratio of MSW to 1SW to 0.69"
            )
            for group, text, value in zip(GROUPS, printed, spawners(method), strict=True)
        ]
        eggs = target(method) * FEMALES * average_eggs()
        rows.append(
            anchor(f"Method {method}: % of eggs from MSW", PRINTED_MSW_EGGS[method], 100 * eggs[1] / eggs.sum())
        )
        good = 100 * (yearly_attainment(method) >= 0.9).mean()
        rows.append(anchor(f"Method {method}: % of years with 90% of the eggs", PRINTED_GOOD_YEARS[method], good))
    for method, (fish, kilograms) in PRINTED_GAINS.items():
        spared = target(1) - target(method)
        rows.append(anchor(f"Method {method}: harvest gained, fish", fish, spared.sum()))
        rows.append(anchor(f"Method {method}: harvest gained, kg", kilograms, spared @ WEIGHT))
    return rows
