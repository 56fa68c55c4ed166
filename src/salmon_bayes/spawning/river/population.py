"""Draws of what a river's fish are like, and of the eggs that it needs."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.fecundity.biology import CENTIMETRES
from salmon_bayes.fecundity.data import likely_unit
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.inference.draws import even_normals, stream
from salmon_bayes.inference.priors import resolve
from salmon_bayes.inference.sampling import Sample, sample
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row, statistics
from salmon_bayes.spawning.river import biology, variation
from salmon_bayes.spawning.river.curves import Curve, Curves
from salmon_bayes.spawning.river.data import read_samples
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.river.spec import River
from salmon_bayes.spawning.river.variation import FEMALES, LENGTH, RUN, Trait, series_name

SIZE = 20_000
NUTS_DRAWS = 1500


class Year(NamedTuple):
    """One year's fish: (group, draw). `luck` is a normal draw for the sexes and eggs of the fish that come."""

    female_share: np.ndarray
    eggs_per_female: np.ndarray
    eggs_cv: np.ndarray
    luck: np.ndarray

    @property
    def per_fish(self) -> tuple[np.ndarray, np.ndarray]:
        spread = biology.luck_in_eggs(self.female_share, self.eggs_per_female, self.eggs_cv)
        return self.female_share * self.eggs_per_female, self.luck * spread

    def eggs(self, spawners: np.ndarray) -> np.ndarray:
        return biology.eggs_laid(spawners, *self.per_fish)


@dataclass
class Population:
    river: River
    seed: int
    priors: dict[str, float]
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    fits: dict[str, Diagnostics] = field(default_factory=dict)
    sampled: dict[str, Trait] = field(default_factory=dict)
    samples: list[Row] = field(default_factory=list)
    check: list[Row] = field(default_factory=list)
    groups: list[tuple[Trait, Trait | None, Curve]] = field(default_factory=list)

    def draw(self, quantity: Uncertain | None, *purpose: object, default: float = 0) -> np.ndarray:
        return np.full(SIZE, float(default)) if quantity is None else quantity.draw(stream(self.seed, *purpose), SIZE)

    def requirement(self) -> np.ndarray:
        needs = self.river.requirement
        return np.prod([self.draw(getattr(needs, key), key, default=1) for key in ("eggs", "area", "density")], axis=0)

    def average_year(self) -> Year:
        eggs = [curve.eggs(length.average if length else curve.own_length) for _, length, curve in self.groups]
        none = np.zeros((len(eggs), SIZE))
        return Year(np.array([females.average for females, _, _ in self.groups]), np.array(eggs), none, none)

    def year(self, year: int | None = None) -> Year:
        """A sampled year, or else a new one."""
        rows = []
        for name, (females, length, curve) in zip(self.river.names, self.groups, strict=True):
            change = self.draw(Uncertain(mean=1, sd=self.river.groups[name].fecundity_year_cv), "fecundity year", name)
            eggs = change * curve.eggs(length.in_year(year) if length else curve.own_length)
            luck = self.river.chance_variation * even_normals(stream(self.seed, "luck", name), SIZE)
            rows.append((females.in_year(year), eggs, curve.cv, luck))
        return Year(*np.swapaxes(rows, 0, 1))

    def run_shares(self) -> Trait | None:
        """(group, draw), as stated or from the samples' counts."""
        groups = self.river.groups
        if len(groups) == 1 or all(group.run_share for group in groups.values()):
            stated = np.array([self.draw(groups[name].run_share, "run", name, default=1) for name in self.river.names])
            return Trait(stated / stated.sum(axis=0), stated / stated.sum(axis=0), {})
        splits = [self.sampled[key] for name in self.river.names if (key := series_name(RUN, name)) in self.sampled]
        if len(splits) < len(groups) - 1:
            return None

        def shares(parts: list[np.ndarray]) -> np.ndarray:
            return np.array([*parts, np.ones(SIZE)]) * np.cumprod(
                [np.ones(SIZE), *(1 - part for part in parts)], axis=0
            )

        return Trait(shares([split.average for split in splits]), shares([split.new for split in splits]), {})


def variation_blueprint(population: Population, before: int | None = None) -> Blueprint | None:
    river = population.river
    if river.samples is None:
        return None
    samples = read_samples(river, river.samples, population.priors["sample_size"], population.notes)
    population.samples = samples.reset_index().to_dict("records")
    blueprint = variation.blueprint_of(samples, river.names, population.priors, before)
    if not blueprint.coords["series"]:
        raise InputError(f"{river.samples.file.name} has no lengths, shares of females or counts to use.")
    return blueprint


@lru_cache(maxsize=1)
def _sample_years(blueprint: str, seed: int) -> Sample:
    """Trying another requirement or fishery for the same river needs no new sample."""
    return sample(Blueprint(**json.loads(blueprint)), seed, NUTS_DRAWS)


def population_of(river: River, seed: int, priors: Mapping[str, Any] | None, before: int | None = None) -> Population:
    """Samples from the year `before` on are not used."""
    population = Population(river, seed, resolve(PRIORS, {**(river.priors or {}), **(priors or {})}))
    if blueprint := variation_blueprint(population, before):
        fitted = _sample_years(blueprint.to_json(), seed)
        population.fits["years"] = fitted.diagnostics
        population.sampled = variation.traits_of(fitted.posterior, SIZE, seed)
        population.check = variation.predictive_check(blueprint, population.sampled, seed)

    needs = river.requirement
    eggs = f"{needs.eggs} eggs" if needs.eggs else f"an area of {needs.area} at {needs.density} eggs for each unit"
    population.assumptions.append(f"The requirement is {eggs}.")
    curves = Curves(seed, SIZE, population.notes, population.priors["length_spread"] if river.names[1:] else None)
    for name in river.names:
        females, length = _female_share(population, name), _length(population, name)
        curve = curves.of(name, river.groups[name].fecundity, float(length.average.mean()) if length else None)
        population.groups.append((females, length, curve))
    population.fits |= {f"fecundity {n}": d for n, fit in enumerate(curves.fits.values(), 1) if (d := fit.diagnostics)}

    year = population.year()
    if not year.female_share.any():
        raise InputError("No group has any females, so there would be no eggs. Check female_share.")
    for index, (name, (_, _, curve)) in enumerate(zip(river.names, population.groups, strict=True)):
        eggs = words.interval(statistics(year.eggs_per_female[index]), words.fish)
        population.assumptions.append(
            f"{name} in one year: {words.interval(statistics(year.female_share[index]), words.percent)} female, "
            f"with {eggs} eggs each. Fecundity is {curve.description}."
        )
    if not (river.samples or any(g.female_share_year_sd or g.fecundity_year_cv for g in river.groups.values())):
        population.notes.append(
            f"{river.name}: every year's fish are taken to be alike, which understates the risk. "
            "Add [samples], or female_share_year_sd and fecundity_year_cv."
        )
    return population


def _female_share(population: Population, name: str) -> Trait:
    group = population.river.groups[name]
    if group.female_share is None:
        if series_name(FEMALES, name) not in population.sampled:
            raise InputError(f"Group {name} needs a female_share, or samples in which its fish were sexed.")
        return population.sampled[series_name(FEMALES, name)]
    average = new = population.draw(group.female_share, "females", name)
    if group.female_share_year_sd:
        centre = group.female_share.centre
        weight = centre * (1 - centre) / group.female_share_year_sd**2 - 1
        if centre * weight < 1:  # the beta would pile up at no females
            raise InputError(f"Group {name}: female_share_year_sd is too large for a share of {centre:g}.")
        mean = np.clip(average, 1e-9, 1 - 1e-9)
        new = stream(population.seed, "females year", name).beta(mean * weight, (1 - mean) * weight)
    return Trait(average, new, {})


def _length(population: Population, name: str) -> Trait | None:
    river, stated = population.river, population.river.groups[name].length
    if stated is None:
        return population.sampled.get(series_name(LENGTH, name))
    unit = river.length_unit or likely_unit(stated.centre)
    if river.length_unit is None:
        population.notes.append(f"Group {name}'s length is assumed to be in {unit}; length_unit changes this.")
    draws = population.draw(stated, "length", name) * CENTIMETRES[unit]
    return Trait(draws, draws, {})
