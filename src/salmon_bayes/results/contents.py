"""All that a result holds, and so all that is saved. `Result` adds what a user does with it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from salmon_bayes.inference.diagnostics import Diagnostics, worst
from salmon_bayes.reporting.blocks import Section
from salmon_bayes.results.estimates import Row, jsonable, select
from salmon_bayes.results.observations import Observations


@dataclass(frozen=True, eq=False, repr=False)
class Contents:
    topic: str
    describe: Callable[[Any], Section]
    posterior: xr.Dataset = field(default_factory=xr.Dataset)
    estimates: Sequence[Row] = ()
    tables: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    notes: Sequence[str] = ()
    seed: int | None = None
    priors: Sequence[Row] = ()
    data: Sequence[Row] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    fits: Mapping[str, Diagnostics] = field(default_factory=dict)
    parts: Mapping[str, "Contents"] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)
    sample_stats: xr.Dataset = field(default_factory=xr.Dataset)
    # The fitted model's own draws, where `posterior` holds others. `sample_stats` and `observe` then go with these.
    model_draws: xr.Dataset = field(default_factory=xr.Dataset)
    observe: Callable[[Any, np.random.Generator], Sequence[Observations]] | None = None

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

    def prior_values(self) -> dict[str, float]:
        return {prior["name"]: prior["value"] for prior in self.priors}

    def all_fits(self) -> dict[str, Diagnostics]:
        inner = {f"{name}: {label}": fit for name, part in self.parts.items() for label, fit in part.all_fits().items()}
        return {**self.fits, **inner}

    def worst_fit(self) -> str | None:
        """The label of this result's own fit that mixed worst, of those that kept their worst parameter's draws."""
        kept = {label: fit.trouble for label, fit in self.fits.items() if fit.worst_draws is not None}
        return max(kept, key=kept.__getitem__, default=None)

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
