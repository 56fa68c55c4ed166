"""What every analysis returns."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from salmon_bayes.errors import InputError, unknown
from salmon_bayes.inference.compat import inference_data
from salmon_bayes.inference.diagnostics import Diagnostics, worst
from salmon_bayes.inference.draws import stream
from salmon_bayes.progress import log
from salmon_bayes.reporting import figures, terminal
from salmon_bayes.reporting.blocks import Section
from salmon_bayes.results.estimates import STATISTICS, Row, jsonable, select
from salmon_bayes.results.observations import NoObservations, Observations, groups_of

JSON_FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A finished analysis.

    Public: `posterior`, `notes`, `diagnostics`, `seed`, `summary`, `table`, `plot`, `save` and `to_dict`.
    The other members serve the reports, and may change between releases.
    """

    topic: str
    describe: Callable[["Result"], Section]
    posterior: xr.Dataset = field(default_factory=xr.Dataset)
    estimates: Sequence[Row] = ()
    tables: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    notes: Sequence[str] = ()
    seed: int | None = None
    priors: Sequence[Row] = ()
    data: Sequence[Row] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    fits: Mapping[str, Diagnostics] = field(default_factory=dict)
    parts: Mapping[str, "Result"] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)
    sample_stats: xr.Dataset = field(default_factory=xr.Dataset)
    # The fitted model's own draws, where `posterior` holds others. `sample_stats` and `observe` then go with these.
    model_draws: xr.Dataset = field(default_factory=xr.Dataset)
    observe: Callable[["Result", np.random.Generator], Sequence[Observations]] | None = None

    def __post_init__(self) -> None:
        sampler_notes = dict.fromkeys(fit.note for fit in self.fits.values() if fit.note)
        object.__setattr__(self, "notes", [*self.notes, *(note for note in sampler_notes if note not in self.notes)])
        # A fresh result then holds exactly what a saved and reloaded one does.
        for name in ("estimates", "tables", "notes", "seed", "priors", "data", "details"):
            object.__setattr__(self, name, jsonable(getattr(self, name)))

    @property
    def diagnostics(self) -> Diagnostics | None:
        """The worst values over all parameters of all fits; None where nothing was sampled by MCMC."""
        return worst(self.all_fits().values())

    def summary(self) -> pd.DataFrame:
        """The estimates: a name, its coordinates, then its mean, sd and quantiles."""
        labels = dict.fromkeys(key for row in self.estimates for key in row if key not in STATISTICS)
        columns = {key: pd.Series([row.get(key) for row in self.estimates], dtype=object) for key in labels}
        statistics = pd.DataFrame(list(self.estimates), columns=list(STATISTICS), dtype=float)
        return pd.concat([pd.DataFrame(columns), statistics], axis=1)

    def table(self, name: str) -> pd.DataFrame:
        """One of the further tables, under its name in the JSON output."""
        if name not in self.tables:
            raise unknown("table", name, self.tables)
        return pd.DataFrame(list(self.tables[name]))

    def plot(self, name: str | None = None) -> Any:
        """A matplotlib figure from the report: the first, or the one of this name."""
        charts = self.section().charts()
        if not charts:
            raise InputError("This result has no figures.")
        for chart in charts:
            if name in (None, chart.name):
                return figures.figure_of(chart)
        raise unknown("figure", name, dict.fromkeys(chart.name for chart in charts))

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the report, summary and posterior into a folder, or the posterior alone to a `.nc` path."""
        from salmon_bayes.results.saving import save

        save(self, Path(path))
        return Path(path)

    def to_arviz(self) -> Any:
        """The draws as ArviZ takes them, with the pointwise likelihood and simulated observations."""
        groups = {"posterior": self.model_draws or self.posterior, "sample_stats": self.sample_stats}
        try:
            if self.observe is None:
                raise NoObservations("This analysis fits no observations.")
            groups |= groups_of(self.observe(self, stream(self.seed or 0, "posterior predictive")))
        except NoObservations as reason:
            log.warning("There is no log_likelihood or posterior_predictive. %s", reason)
        return inference_data({name: group for name, group in groups.items() if group})

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        diagnostics = self.diagnostics
        return {
            "format": JSON_FORMAT,
            "estimates": self.estimates,
            **self.tables,
            "diagnostics": diagnostics.numbers() | {"passed": diagnostics.passed} if diagnostics else None,
            "notes": [*self.notes, *([warning] if (warning := self.warning()) else [])],
        }

    def prior_values(self) -> dict[str, float]:
        return {prior["name"]: prior["value"] for prior in self.priors}

    def all_fits(self) -> dict[str, Diagnostics]:
        inner = {f"{name}: {label}": fit for name, part in self.parts.items() for label, fit in part.all_fits().items()}
        return {**self.fits, **inner}

    def warning(self) -> str:
        diagnostics = self.diagnostics
        if diagnostics is None or diagnostics.passed:
            return ""
        return (
            f"The sampler's diagnostics failed, so do not rely on these numbers: {diagnostics}. "
            "Try more --draws; divergences can also mean that the model does not suit the data."
        )

    def section(self) -> Section:
        return replace(self.describe(self), warning=self.warning())

    def rows(self, name: str, **coords: Any) -> list[Row]:
        return select(self.estimates, name=name, **coords)

    def row(self, name: str, **coords: Any) -> Row:
        return self.rows(name, **coords)[0]

    def __repr__(self) -> str:
        return terminal.render(self.section())
