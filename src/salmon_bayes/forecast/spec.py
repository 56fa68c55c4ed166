"""A forecast described in TOML."""

from typing import Any

from salmon_bayes.reading.toml import DataFile, RelativePath


class ForecastSpec(DataFile):
    """The keys are the arguments of `forecast.fit`."""

    model: str | None = None
    stock: str | None = None
    ages: tuple[str, ...] = ()
    year: int | None = None
    covariates: tuple[str, ...] = ()
    covariate_file: RelativePath | None = None
    leave_out: tuple[str, ...] = ()
    priors: dict[str, float] | None = None

    def arguments(self) -> dict[str, Any]:
        keys = set(ForecastSpec.model_fields) - {"file"}
        return {key: value for key in keys if (value := getattr(self, key))}
