"""Smolt ages and yield, from Tables 2 and 3."""

import numpy as np

from salmon_bayes.growth.classical import AGES, age_shares, production, smolts_by_age
from salmon_bayes.results.estimates import Row
from salmon_bayes.studies import bundled
from salmon_bayes.studies.anchors import anchor

STUDY = "western-arm-brook"
GAIN, SURVIVAL = 160 - 28, 0.54
LATER_LIFE = {"egg_survival": 0.18, "sea_survival": 0.15, "female_share": 0.7, "fecundity": 3000}
FINER = "the paper used finer classes, which it does not print"


def outcome(name: str) -> dict[str, np.ndarray]:
    """For one table of growth classes. An open class is as wide as its neighbour."""
    table = bundled.table(STUDY, name)
    width = (table["high"] - table["low"]).bfill().ffill()
    low, high = table["low"].fillna(table["high"] - width), table["high"].fillna(table["low"] + width)
    shares = age_shares(low.to_numpy(), high.to_numpy(), table["share"].to_numpy()[None], GAIN)
    return {key: value[0] for key, value in production(smolts_by_age(shares, SURVIVAL), **LATER_LIFE).items()}


def anchors() -> list[Row]:
    now, slower = outcome("growth-by-smolt-age"), outcome("slower-growth-classes")
    rows = [
        anchor(f"Share of smolts aged {age}", printed, now["smolt_age_share"][age - 1])
        for age, printed in enumerate(("0.00", "0.25", "0.60", "0.13", "0.01"), start=2)
    ]
    rows += [
        anchor(
            "Mean smolt age",
            "3.86",
            float(now["mean_smolt_age"]),
            "the paper uses its rounded shares, which add to 0.99",
        ),
        anchor("Smolts per emerging parr", "0.084", float(now["smolts_per_parr"])),
        anchor("Eggs per egg", "5", float(now["eggs_per_egg"])),
        anchor("Harvestable share", "0.8", float(now["harvestable_share"])),
    ]
    rows += [
        anchor(
            f"Table 4, age {line.smolt_age}: smolts per parr",
            f"{line.smolts:.3f}",
            now["smolt_age_share"][line.smolt_age - 1] * now["smolts_per_parr"],
        )
        for line in bundled.table(STUDY, "printed-production").itertuples()
    ]
    rows += [
        anchor(f"Slower growth: share of smolts aged {age}", printed, slower["smolt_age_share"][age - 1], FINER)
        for age, printed in enumerate(("0.26", "0.42", "0.22", "0.08", "0.02"), start=3)
    ]
    return [
        *rows,
        anchor(
            "Slower growth: mean smolt age, over ages 3 to 7",
            "4.18",
            np.average(AGES[2:7], weights=slower["smolt_age_share"][2:7]),
            FINER,
        ),
        anchor("Slower growth: eggs per egg", "3", float(slower["eggs_per_egg"])),
    ]
