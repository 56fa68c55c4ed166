"""A population's growth, described in TOML, with its classes of growth rate or its measured smolts."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from salmon_bayes.errors import InputError
from salmon_bayes.inference.uncertain import Positive, PositiveShare
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, read_table
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.toml import DataFile, Spec

BASELINE = "baseline"
CAUTION = "Caution:"
ROLES = ("low", "high", "share", "count", "length", "age")
SHORTEST_SMOLT_IN_MM = 50
MOST_CLASSES = 5000
Above0 = Annotated[float, Field(gt=0, le=1e9)]


class GrowthFile(DataFile):
    sample_size: Above0 | None = None


class Scenario(Spec):
    """A change from the baseline. `stretch` multiplies each growth rate's distance below the fastest class."""

    name: str
    growth_factor: Above0 = 1
    stretch: Above0 = 1
    smolt_length: Positive | None = None
    survival: PositiveShare | None = None
    egg_survival: PositiveShare | None = None
    sea_survival: PositiveShare | None = None
    female_share: PositiveShare | None = None
    fecundity: Positive | None = None
    hold: Literal["smolts", "female_smolts"] = "smolts"


class GrowthSpec(Spec):
    """Lengths are in mm."""

    name: str = ""
    growth: GrowthFile
    emergence_length: Annotated[float, Field(ge=0)]
    smolt_length: Positive
    survival: PositiveShare
    egg_survival: PositiveShare
    sea_survival: PositiveShare
    female_share: PositiveShare
    fecundity: Positive
    scenarios: tuple[Scenario, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for length in filter(None, (self.smolt_length, *(scenario.smolt_length for scenario in self.scenarios))):
            if length.centre <= max(self.emergence_length, SHORTEST_SMOLT_IN_MM):
                raise ValueError(
                    f"smolt_length is in mm, and must be above emergence_length and {SHORTEST_SMOLT_IN_MM}"
                )
        if len({BASELINE, *(scenario.name for scenario in self.scenarios)}) <= len(self.scenarios):
            raise ValueError(f"each scenario needs a name of its own, other than '{BASELINE}'")
        return self


@dataclass(frozen=True)
class Growth:
    """`classes` has low, high (mm a year), share, and age: the years of mortality to correct for."""

    classes: pd.DataFrame
    sample_size: float | None
    notes: list[str]


def read_growth(spec: GrowthSpec, reading: Reading | None = None) -> Growth:
    table = read_table(spec.growth.file, spec.growth.reading(reading))
    table.allow_roles(ROLES)
    is_classes = table.find("length") is None
    classes, counted = _classes(table) if is_classes else _smolts(table, spec.emergence_length)
    total = classes["share"].sum()
    if not total > 0 or len(classes) > MOST_CLASSES:
        raise InputError(
            f"{table.source} needs from 1 to {MOST_CLASSES} different classes or lengths with fish in them."
        )
    if not counted and not (abs(total - 1) < 0.03 or abs(total - 100) < 3):
        raise InputError(f"{table.source}: the shares add up to {total:g}. They must add up to 1, or to 100.")
    size = spec.growth.sample_size or (float(total) if counted else None)
    if size is None:
        table.notes.append(
            "The shares of the growth classes are taken as exact; sample_size under [growth] gives them an error."
        )
    return Growth(classes.assign(share=classes["share"] / total), size, table.notes)


def _classes(table: Table) -> tuple[pd.DataFrame, bool]:
    low, high, count = table.require("low"), table.require("high"), table.find("count")
    weight = table.require("share") if count is None else count
    drop_summaries(table, weight)
    mark = table.settle_decimal_mark([low, high, weight], large=count is not None)
    columns = {"low": (low, np.inf), "high": (high, np.inf), "share": (weight, 100 if count is None else np.inf)}
    frame = pd.DataFrame({name: table.values(column, 0, most, mark=mark) for name, (column, most) in columns.items()})
    table.labels(weight)
    table.check()
    frame = frame.sort_values("low", na_position="first")
    width = (frame["high"] - frame["low"]).bfill().ffill()
    # An open class at either end is as wide as its neighbour.
    first, last = frame.index[[0, -1]]
    frame.loc[[first], "low"] = frame["low"].fillna((frame["high"] - width).clip(lower=0))
    frame.loc[[last], "high"] = frame["high"].fillna(frame["low"] + width)
    for row in frame.index[~(frame["low"] <= frame["high"]) | (frame["low"] < frame["high"].shift() - 1e-9)]:
        table.complain(
            row, low, "each class needs a low below its high, and no overlap. Only the two end classes may be open."
        )
    table.check()
    table.describe(f"{len(frame)} classes of growth rate, in mm a year")
    return frame.assign(age=0).reset_index(drop=True), count is not None


def _smolts(table: Table, emergence_length: float) -> tuple[pd.DataFrame, bool]:
    length, age, count = table.require("length"), table.require("age", "freshwater_age"), table.find("count")
    drop_summaries(table, length)
    for cells in table.rows:
        cells[age] = cells[age].removesuffix("+") if isinstance(cells[age], str) else cells[age]
    frame = pd.DataFrame({"length": table.values(length, positive=True), "age": table.values(age, 1, 20)})
    frame["share"] = 1.0 if count is None else table.values(count)
    stated = names.unit_of(table.headers[length])
    unit = stated or ("cm" if frame["length"].median() < SHORTEST_SMOLT_IN_MM else "mm")
    frame["length"] *= 10 if unit == "cm" else 1
    for row in np.flatnonzero(frame["length"] <= emergence_length).tolist():
        table.complain(
            row, length, f"{table.shown(row, length)} {unit} is not above the length at emergence. Use one unit."
        )
    table.check()
    complete = frame.dropna()
    blank = f"; {len(frame) - len(complete)} rows with blanks left out" * (len(complete) < len(frame))
    table.describe(
        f"{complete['share'].sum():g} smolts, lengths {'in' if stated else 'assumed to be in'} {unit}{blank}"
    )
    smolts = complete.groupby(["length", "age"], as_index=False).sum()
    rate = (smolts.pop("length") - emergence_length) / smolts["age"]
    return smolts.assign(low=rate, high=rate), True
