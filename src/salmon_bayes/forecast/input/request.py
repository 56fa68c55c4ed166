"""What is asked of a forecast."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from salmon_bayes.reading.cells.source import Reading, Source


@dataclass(frozen=True)
class Request:
    """The fields are arguments of `forecast.fit`."""

    data: Source
    reading: Reading = field(default_factory=Reading)
    model: str | None = None
    stock: str | None = None
    ages: Sequence[str | int] = ()
    year: int | None = None
    leave_out: Sequence[str | int] = ()
    covariates: Sequence[str] = ()
    covariate_file: Source | None = None
    spawners: Source | None = None
    smolts: Source | None = None
    priors: Mapping[str, float] | None = None
    fish_per_count: float | None = None  # for the report's words; only a TOML file gives it
