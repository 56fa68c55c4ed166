"""A group's mean eggs per female, from any of the four ways to give its fecundity."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.fecundity import biology, fitting, report
from salmon_bayes.fecundity.classical import slope_se
from salmon_bayes.fecundity.data import ONE_GROUP, Fecundity, likely_unit, read_fecundity
from salmon_bayes.fecundity.priors import PRIORS
from salmon_bayes.inference.draws import flat, resampled, stream
from salmon_bayes.inference.priors import resolve
from salmon_bayes.reading.ages import age_label
from salmon_bayes.results import netcdf
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river.spec import FecunditySpec

PLAUSIBLE_EGGS = (20, 50_000)
FURTHEST_LENGTH = 2  # times the longest or shortest fish


@dataclass(frozen=True)
class Curve:
    """`eggs` maps draws of a year's mean length in cm to draws of mean eggs per female."""

    eggs: Callable[[np.ndarray], np.ndarray]
    cv: np.ndarray
    description: str
    own_length: np.ndarray


@dataclass
class Curves:
    """Builds each group's curve, fitting a file only once.

    `spread_within_age` is the SD of log length in one age group, for a river that has several.
    """

    seed: int
    size: int
    notes: list[str]
    spread_within_age: float | None
    fits: dict[str, Result] = field(default_factory=dict)

    def of(self, group: str, spec: FecunditySpec, length: float | None) -> Curve:
        """`length` is the river's mean length in cm, if it gives one."""
        rng, none = stream(self.seed, "fecundity", group), np.zeros(self.size)
        if spec.given:
            eggs = spec.draw(rng, self.size)
            return Curve(lambda _: eggs, none, f"{spec} eggs per female", none)
        if spec.slope is None:
            source = Path(spec.file or spec.fit or "").name
            return self._from_fit(group, self._fitted(spec), f"the fit to {source}", spec, length)
        if length is None:
            raise InputError(f"Group {group} needs a length, or samples with lengths, to use its fecundity regression.")
        unit = spec.length_unit or (likely_unit(spec.mean_length) if spec.mean_length else "cm")
        scale = biology.CENTIMETRES[unit]
        eggs_at_length = biology.median_eggs(spec.intercept, spec.slope, length / scale)
        if not PLAUSIBLE_EGGS[0] < eggs_at_length < PLAUSIBLE_EGGS[1]:
            raise InputError(
                f"Group {group}'s regression gives {eggs_at_length:,.4g} eggs at {length / scale:.0f} {unit}. "
                "It must be in natural logs; set its length_unit to mm or cm."
            )
        line = f"ln eggs = {spec.intercept:g} + {spec.slope:g} ln length ({unit})"
        if spec.n is None:
            return Curve(
                lambda cm: biology.median_eggs(spec.intercept, spec.slope, cm / scale),
                none,
                f"{line}, taken as exact",
                none,
            )
        row = {"group": group, "n": spec.n, "slope": spec.slope, "intercept": spec.intercept}
        row |= {
            "length": spec.mean_length or length / scale,
            "slope_se": slope_se(spec.slope, spec.n, **spec.precision),
        }
        fit = fitting.fit_table(
            Fecundity(pd.DataFrame([row]), True, unit, [], []), resolve(PRIORS, spec.priors), int(rng.integers(2**62))
        )
        description = f"{line}, from {spec.n} fish whose mean length is assumed to be about {row['length']:.0f} {unit}"
        return self._from_fit(group, fit, description, spec, length)

    def _fitted(self, spec: FecunditySpec) -> Result:
        key = spec.model_dump_json(exclude={"group"})
        if key not in self.fits:
            if spec.fit is not None:
                self.fits[key] = netcdf.read(spec.fit, lambda _: report.describe)
                if self.fits[key].topic != "fecundity":
                    raise InputError(f"{spec.fit} is a saved {self.fits[key].topic} result, not a fecundity fit.")
            else:
                data = read_fecundity(spec.file, spec.reading(), spec.length_unit)
                self.fits[key] = fitting.fit_table(data, resolve(PRIORS, spec.priors), self.seed)
                self.notes += self.fits[key].notes
        return self.fits[key]

    def _from_fit(self, group: str, fit: Result, description: str, spec: FecunditySpec, length: float | None) -> Curve:
        name, unit = self._group_in(fit, group, spec.group), fit.details["unit"]
        scale, own = biology.CENTIMETRES[unit], fit.posterior.sel(group=name)
        draws = np.column_stack(
            [flat(own[key]) for key in ("intercept", "slope", "sigma", "length_spread", "mean_length")]
        )
        # Groups that share a fit share its draws, so its error does not average away.
        rng = stream(self.seed, "fecundity draws", fit.estimates[0])
        intercept, slope, sigma, spread, own_length = resampled(draws, self.size, rng).T
        if name == ONE_GROUP and length is not None and self.spread_within_age is not None:
            spread = np.minimum(spread, self.spread_within_age)  # the fitted fish are of all ages
        seen = [row["length"] for row in fit.data]
        if length is None:
            self.notes.append(
                f"Group {group} has no length, so its females are taken to be as long as those in {description}."
            )
        elif not min(seen) / FURTHEST_LENGTH < length / scale < max(seen) * FURTHEST_LENGTH:
            raise InputError(
                f"Group {group}'s length, {length / scale:.4g} {unit}, is far from those of its fecundity data "
                f"({min(seen):g} to {max(seen):g} {unit}). Check length_unit in both."
            )
        elif not fit.details["printed"]:
            outside = "" if min(seen) <= length / scale <= max(seen) else ", which is outside the range of its fish"
            self.notes.append(f"Group {group}'s length enters {description} as {length / scale:.4g} {unit}{outside}.")
        return Curve(
            lambda cm: biology.mean_eggs(intercept, slope, sigma, cm / scale, spread),
            biology.eggs_cv(slope, sigma, spread),
            description,
            own_length * scale,
        )

    def _group_in(self, fit: Result, group: str, asked: str | None) -> str:
        names: list[str] = fit.posterior["group"].values.tolist()
        for name in names:
            if age_label(name).casefold() == age_label(asked or group).casefold():
                return name
        if asked is None and names == [ONE_GROUP]:
            return ONE_GROUP
        raise InputError(
            f"The fecundity fit has no group '{asked or group}'. Set its `group` to one of: {listing(names)}."
        )
