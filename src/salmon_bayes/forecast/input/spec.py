"""A forecast described in TOML."""

from typing import Annotated

from pydantic import Field

from salmon_bayes.forecast.input.request import Request
from salmon_bayes.reading.toml import DataFile, RelativePath


class ForecastSpec(DataFile):
    """The keys are the arguments of `forecast.fit`."""

    model: str | None = None
    stock: str | None = None
    ages: tuple[str, ...] = ()
    year: int | None = None
    covariates: tuple[str, ...] = ()
    covariate_file: RelativePath | None = None
    spawners: RelativePath | None = None
    smolts: RelativePath | None = None
    leave_out: tuple[str, ...] = ()
    priors: dict[str, float] | None = None
    fish_per_count: Annotated[float, Field(gt=0, le=1e9)] | None = None

    def request(self, given: Request) -> Request:
        """What the caller has `given` takes the place of the file's keys."""
        return Request(
            self.file,
            self.reading(given.reading),
            model=given.model or self.model,
            stock=given.stock or self.stock,
            ages=given.ages or self.ages,
            year=given.year or self.year,
            leave_out=given.leave_out or self.leave_out,
            covariates=given.covariates or self.covariates,
            covariate_file=self.covariate_file if given.covariate_file is None else given.covariate_file,
            spawners=self.spawners if given.spawners is None else given.spawners,
            smolts=self.smolts if given.smolts is None else given.smolts,
            priors={**(self.priors or {}), **(given.priors or {})},
            fish_per_count=self.fish_per_count,
        )
