"""A group's mean eggs per female, from any of the four ways to give its fecundity."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.fecundity import biology, fitting, report
from salmon_bayes.fecundity.classical import slope_se
from salmon_bayes.fecundity.data import ONE_GROUP, Fecundity, likely_unit, read_fecundity
from salmon_bayes.fecundity.priors import PRIORS
from salmon_bayes.inference.draws import flat
from salmon_bayes.inference.priors import resolve
from salmon_bayes.reading.ages import age_label
from salmon_bayes.results import netcdf
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river.plausibility import check_eggs
from salmon_bayes.spawning.river.spec import FecunditySpec, River
from salmon_bayes.spawning.river.streams import SIZE, Streams, at_places
from salmon_bayes.spawning.wording import stated

FURTHEST_LENGTH = 2  # times the longest or shortest fish


@dataclass(frozen=True)
class Curve:
    """`eggs` maps draws of a year's mean length in cm to draws of mean eggs per female."""

    eggs: Callable[[np.ndarray], np.ndarray]
    cv: np.ndarray
    description: str
    own_length: np.ndarray


@dataclass(frozen=True)
class Lengths:
    """A group's mean length in cm, and the SD of log length that its mix of ages adds."""

    mean: float
    between_ages: float


@dataclass
class Curves:
    """Builds each group's curve, fitting a file only once. `within_age` is the SD of log length in one age."""

    river: River
    seed: int
    streams: Streams
    within_age: float
    notes: list[str]
    cautions: list[str]
    fits: dict[str, Result] = field(default_factory=dict)
    places: dict[str, np.ndarray] = field(default_factory=dict)

    def of(self, group: str, spec: FecunditySpec, lengths: Lengths | None) -> Curve:
        if spec.slope is not None:
            return self._from_line(group, spec, lengths)
        if spec.given:
            eggs, none = self.streams.draw(spec, "fecundity", group), np.zeros(SIZE)
            curve = Curve(lambda _: eggs, none, stated(spec, "eggs per female"), none)
        else:
            source = Path(spec.file or spec.fit or "").name
            curve = self._from_fit(group, self._fitted(spec), f"the fit to {source}", spec, lengths)
        typical = float(np.median(curve.eggs(np.array(lengths.mean) if lengths else curve.own_length)))
        self._check(group, typical, lengths, {})
        return curve

    def _check(self, group: str, eggs: float, lengths: Lengths | None, other_readings: dict[str, float]) -> None:
        if caution := check_eggs(group, eggs, lengths.mean if lengths else None, other_readings):
            self.cautions.append(caution)

    def _from_line(self, group: str, spec: FecunditySpec, lengths: Lengths | None) -> Curve:
        assert spec.slope is not None and spec.intercept is not None
        if lengths is None:
            raise InputError(f"Group {group} needs a length, or samples with lengths, to use its fecundity regression.")
        unit = spec.length_unit or (likely_unit(spec.mean_length) if spec.mean_length else "cm")
        scale, length = biology.CENTIMETRES[unit], lengths.mean
        intercepts = {False: spec.intercept, True: spec.intercept * math.log(10)}  # the slope is the same in any base
        readings = {}
        for (log10, intercept), (other_unit, other_scale) in product(intercepts.items(), biology.CENTIMETRES.items()):
            changes = [f"log10 = {str(log10).lower()}"] * (log10 != spec.log10)
            changes += [f'length_unit = "{other_unit}"'] * (other_unit != unit)
            readings[" and ".join(changes)] = biology.median_eggs(intercept, spec.slope, length / other_scale)
        self._check(group, readings.pop(""), lengths, readings)

        intercept, log = intercepts[spec.log10], "log10" if spec.log10 else "ln"
        line = f"{log} eggs = {spec.intercept:g} + {spec.slope:g} {log} length ({unit})"
        if spec.n is None:
            none = np.zeros(SIZE)
            return Curve(
                lambda cm: biology.mean_eggs(intercept, spec.slope, 0, cm / scale, lengths.between_ages),
                none,
                f"{line}, taken as exact",
                none,
            )
        rng = self.streams.new("fecundity", group)
        row = {"group": group, "n": spec.n, "slope": spec.slope, "intercept": intercept}
        row |= {
            "length": spec.mean_length or length / scale,
            "slope_se": slope_se(spec.slope, spec.n, **spec.precision),
        }
        fit = fitting.fit_table(
            Fecundity(pd.DataFrame([row]), True, unit, [], []), resolve(PRIORS, spec.priors), int(rng.integers(2**62))
        )
        description = f"{line}, from {spec.n} fish whose mean length is assumed to be about {row['length']:.0f} {unit}"
        return self._from_fit(group, fit, description, spec, lengths)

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

    def _from_fit(
        self, group: str, fit: Result, description: str, spec: FecunditySpec, lengths: Lengths | None
    ) -> Curve:
        length = lengths.mean if lengths else None
        name, unit = self._group_in(fit, group, spec.group), fit.details["unit"]
        scale, own = biology.CENTIMETRES[unit], fit.posterior.sel(group=name)
        draws = np.column_stack(
            [flat(own[key]) for key in ("intercept", "slope", "sigma", "length_spread", "mean_length")]
        )
        # Groups that share a fit share its draws, so its error does not average away.
        if (which := str(fit.estimates[0])) not in self.places:
            self.places[which] = self.streams.places("fecundity draws", group)
        intercept, slope, sigma, spread, own_length = at_places(draws, self.places[which]).T
        if name == ONE_GROUP and lengths and len(self.river.groups) > 1:  # the fitted fish are of all ages
            spread = np.minimum(spread, math.hypot(self.within_age, lengths.between_ages))
        seen = [row["length"] for row in fit.data]
        if length is None:
            self._refuse_one_line_for_several_ages(group, name, description)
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

    def _refuse_one_line_for_several_ages(self, group: str, name: str, description: str) -> None:
        """With no length a group gets the mean eggs of the line's own fish, so those must be of its age alone."""
        groups = self.river.groups
        sharing = [
            other
            for other in groups
            if _source(spec := groups[other].fecundity) == _source(groups[group].fecundity)
            and spec
            and self._group_in(self._fitted(spec), other, spec.group) == name
        ]
        ages = [age for other in sharing for age in groups[other].ages or [other]]
        if len(sharing) > 1 or (name == ONE_GROUP and len(ages) > 1):
            raise InputError(
                f"Ages {listing(ages)} share one fecundity line, {description}, and group {group} has no length, so "
                "small and large females would get the same eggs. Give each group a `length`, or [samples] with "
                "lengths, or add a `group` column to the file of fish."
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


def _source(spec: FecunditySpec | None) -> tuple[Path, str | None] | None:
    """The file and sheet that a fitted line comes from."""
    return (path.resolve(), spec.sheet) if spec and (path := spec.file or spec.fit) else None
