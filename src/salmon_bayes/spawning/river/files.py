"""The tables of a river's TOML file that name its files of fish."""

import datetime
import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from salmon_bayes.forecast.input.spec import ForecastSpec
from salmon_bayes.inference.uncertain import PositiveShare
from salmon_bayes.reading.toml import DataFile, FileOptions, RelativePath
from salmon_bayes.spawning.river.numbers import SAME_SHARE, Cv, FishPerCount, Fraction, Numbers


def file_or_fit(path: str | os.PathLike[str]) -> dict[str, Any]:
    return {"fit" if Path(path).suffix in (".nc", "") else "file": path}


class Returns(ForecastSpec):
    efficiency: PositiveShare | None = None
    fish_per_count: FishPerCount = 1


class Spawners(DataFile):
    stock: str | None = None
    cv: Cv = 0
    fish_per_count: FishPerCount = 1


class Abundance(FileOptions):
    """Catches and counts from which the runs are estimated, or a saved estimate. `model` is the forecast's."""

    file: RelativePath | None = None
    fit: RelativePath | None = None
    counted: Literal["before", "after"] | None = None
    stock: str | None = None
    priors: dict[str, float] | None = None
    model: str | None = None

    @classmethod
    def expand(cls, given: Any) -> Any:
        return file_or_fit(given) if isinstance(given, str | os.PathLike) else given

    @property
    def source(self) -> Path:
        return self.file or self.fit or Path()

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.fit is None):
            raise ValueError("give a `file` of catches and counts, or the `fit` that `abundance` saved")
        if self.fit and self.priors:
            raise ValueError("priors go with a `file`; a saved fit has its own")
        return self


class InSeason(DataFile):
    """Daily counts. `counter` says where they are made, and `caught` is the catch so far that the file lacks."""

    counter: Literal["above", "below"] | None = None
    caught: Numbers | None = None
    on: datetime.date | str | None = None
    stock: str | None = None
    runs: RelativePath | None = None
    dates: str | None = None
    counts: str | None = None
    priors: dict[str, float] | None = None
    efficiency: PositiveShare | None = None
    fish_per_count: FishPerCount | None = None

    @property
    def seen(self) -> float:
        return self.efficiency.centre if self.efficiency else 1

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.runs and (self.efficiency or self.counter == "above"):
            raise ValueError("with `runs` the days are an index of the whole run: leave out efficiency and counter")
        if self.counter is None and not self.runs:
            raise ValueError(
                'say where the fish are counted: counter = "above" the fishery, so that they are safe from it, or '
                '"below" it, so that they can still be caught'
            )
        if self.caught is None and self.counter != "above":
            raise ValueError("give `caught`: the fish that the fishery has taken so far, or 0")
        return self


class Smolts(DataFile):
    """`ages` are the usual shares by smolt age, and `return_rate` the share of smolts that come back unfished."""

    ages: dict[Annotated[int, Field(ge=1, le=8)], Fraction] | None = None
    return_rate: Annotated[float, Field(gt=0, lt=1)] | None = None
    fish_per_count: FishPerCount = 1

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.ages is not None and abs(sum(self.ages.values()) - 1) > SAME_SHARE:
            raise ValueError("the shares of ages must add up to 1")
        return self
