"""Draws of what a river's fish are like."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError
from salmon_bayes.fecundity.biology import CENTIMETRES
from salmon_bayes.fecundity.data import likely_unit
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.inference.priors import resolve
from salmon_bayes.inference.sampling import Sample
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row, statistics
from salmon_bayes.spawning.river import variation
from salmon_bayes.spawning.river.biology import Year
from salmon_bayes.spawning.river.curves import Curve, Curves, Lengths
from salmon_bayes.spawning.river.in_force import InForce, limit_in_force
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.river.requirement import Limit
from salmon_bayes.spawning.river.samples import read_samples
from salmon_bayes.spawning.river.spec import River
from salmon_bayes.spawning.river.streams import SIZE, Streams
from salmon_bayes.spawning.river.traits import Trait, series_of
from salmon_bayes.spawning.river.variation import FEMALES, LENGTH, RUN, series_name
from salmon_bayes.spawning.wording import UNIT_WORDS, stated

LIKELY_KG = (0.2, 40)
UNKNOWN = np.full(SIZE, np.nan)
NO_CURVE = Curve(lambda _: UNKNOWN, UNKNOWN, "", UNKNOWN)


@dataclass
class Population:
    """`notes` tell how the files were read, and `cautions` are for whoever acts on the numbers."""

    river: River
    seed: int
    priors: dict[str, float]
    reading: Reading | None = None
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    fits: dict[str, Diagnostics] = field(default_factory=dict)
    samples: pd.DataFrame = field(default_factory=pd.DataFrame)
    observations: list[Row] = field(default_factory=list)
    years_fit: Sample | None = None
    sampled: dict[str, Trait] = field(default_factory=dict)
    groups: list[tuple[Trait, Trait | None, Curve]] = field(default_factory=list)

    def luck(self, streams: Streams, name: str) -> np.ndarray | None:
        """(group, draw) of normal scores; None if the river ignores chance."""
        return streams.normals(name, self.river.names) if self.river.chance_variation else None

    @cached_property
    def in_force(self) -> InForce:
        return limit_in_force(self.river, self.seed, self.reading)

    @property
    def limit(self) -> Limit:
        return self.in_force.limit

    @cached_property
    def coming_year(self) -> Year:
        return self.year(None)

    def average_year(self) -> Year:
        eggs = [curve.eggs(length.average if length else curve.own_length) for _, length, curve in self.groups]
        return Year(np.array([females.average for females, _, _ in self.groups]), np.array(eggs), np.zeros(1))

    def year(self, year: int | None) -> Year:
        """A past year, or else the coming one."""
        rows, streams = [], Streams(self.seed, Population.year)
        for name, (females, length, curve) in zip(self.river.names, self.groups, strict=True):
            change = streams.draw(Uncertain(mean=1, sd=self.river.groups[name].fecundity_year_cv), "fecundity", name)
            eggs = change * curve.eggs(length.in_year(year) if length else curve.own_length)
            rows.append((females.in_year(year), eggs, curve.cv))
        female_share, eggs_per_female, eggs_cv = np.swapaxes(rows, 0, 1)
        return Year(female_share, eggs_per_female, eggs_cv, self.luck(streams, "sexes"), self.luck(streams, "eggs"))

    def run_shares(self) -> Trait | None:
        """(group, draw), as stated or from the samples' counts."""
        groups = self.river.groups
        if self.river.states_its_mix:
            streams = Streams(self.seed, Population.run_shares)
            given = np.array([streams.draw(groups[name].run_share, name, default=1) for name in self.river.names])
            return Trait(given / given.sum(axis=0), given / given.sum(axis=0))
        splits = [self.sampled[key] for name in self.river.names if (key := series_name(RUN, name)) in self.sampled]
        if len(splits) < len(groups) - 1:
            return None

        def shares(parts: list[np.ndarray]) -> np.ndarray:
            left_by_the_younger = np.cumprod([np.ones(SIZE), *(1 - part for part in parts)], axis=0)
            return np.array([*parts, np.ones(SIZE)]) * left_by_the_younger

        return Trait(shares([split.average for split in splits]), shares([split.new for split in splits]))

    def for_arviz(self) -> dict[str, Any]:
        """The members of a `Result` that hold the fit to the samples."""
        if self.years_fit is None:
            return {}
        return {"model_draws": self.years_fit.posterior, "sample_stats": self.years_fit.stats}


def variation_blueprint(
    population: Population, reading: Reading | None = None, before: int | None = None
) -> Blueprint | None:
    river, size = population.river, population.priors["sample_size"]
    if river.samples is None:
        return None
    population.samples = read_samples(river, river.samples, size, reading, before, population.notes)
    blueprint = variation.blueprint_of(population.samples, river.names, population.priors, before)
    if not blueprint.coords["series"]:
        raise InputError(f"{river.samples.file.name} has no lengths, shares of females or counts to use.")
    return blueprint


def population_of(
    river: River, seed: int, priors: Mapping[str, Any] | None, reading: Reading | None = None, year: int | None = None
) -> Population:
    """The fish of `year`, from the samples before it. By default it is the year after the last sample."""
    population = Population(river, seed, resolve(PRIORS, {**(river.priors or {}), **(priors or {})}), reading)
    if blueprint := variation_blueprint(population, reading, year):
        _fit_years(population, blueprint, year)
    streams, spread = Streams(seed, population_of), population.priors["length_spread"]
    curves = Curves(river, seed, streams, spread, population.notes, population.cautions)
    for name in river.names:
        females, fecundity = _female_share(population, name, streams), river.groups[name].fecundity
        if fecundity and river.unit == "eggs":
            length, lengths = _length(population, name, streams)
            population.groups.append((females, length, curves.of(name, fecundity, lengths)))
        else:
            population.groups.append((females, None, _worth_of_a_female(river, name, streams)))
    population.fits |= {f"fecundity {n}": d for n, fit in enumerate(curves.fits.values(), 1) if (d := fit.diagnostics)}
    population.cautions[:0] = population.in_force.cautions
    for point in river.requirement.saved_points:
        if point.fitted.diagnostics:
            label = "upper target's recruitment" if "recruitment" in population.fits else "recruitment"
            population.fits[label] = point.fitted.diagnostics
    if river.unit != "spawners":
        _describe_females(population)
    if river.unit != "eggs" and any(group.fecundity for group in river.groups.values()):
        population.notes.append(f"{river.name}'s limit is in {UNIT_WORDS[river.unit]}, so its fecundity is not used.")
    return population


def _worth_of_a_female(river: River, name: str, streams: Streams) -> Curve:
    """Towards a limit that is not in eggs."""
    if river.unit == "spawners":
        return NO_CURVE
    weight = river.groups[name].weight if river.unit == "female_kg" else None
    if weight and not LIKELY_KG[0] <= weight.centre <= LIKELY_KG[1]:
        raise InputError(f"Group {name}'s weight is {weight.centre:g}. Give the mean weight of its females in kg.")
    worth, none = streams.draw(weight, "weight", name, default=1), np.zeros(SIZE)
    return Curve(lambda _: worth, none, stated(weight, "kg") if weight else "", none)


def _fit_years(population: Population, blueprint: Blueprint, year: int | None) -> None:
    river, seed = population.river, population.seed
    fitted = population.years_fit = variation.fit(blueprint, seed)
    population.fits["years"] = fitted.diagnostics
    population.observations = variation.observations(blueprint)
    coming = year or max(blueprint.coords["year"]) + 1
    # A stated value stands in place of the samples, and so does not drift.
    overruled = {
        series_name(trait, name)
        for name, group in river.groups.items()
        for trait, given in ((LENGTH, group.length), (FEMALES, group.female_share), (RUN, group.run_share))
        if given
    }
    for series in series_of(blueprint, fitted.posterior, population.priors["drift_chance"], seed):
        population.sampled[series.name] = series.trait(coming, river.drift)
        if series.name not in overruled and (note := series.drift_note(coming, river.drift)):
            (population.notes if series.name.startswith(RUN) else population.cautions).append(note)


def _describe_females(population: Population) -> None:
    river, year = population.river, population.coming_year
    if not year.female_share.any():
        raise InputError("No group has any females, so there would be no eggs. Check female_share.")
    for index, (name, (_, _, curve)) in enumerate(zip(river.names, population.groups, strict=True)):
        eggs = words.interval(statistics(year.eggs_per_female[index]), words.fish)
        each = {
            "eggs": f", with {eggs} eggs each. Fecundity is {curve.description}",
            "female_kg": f", at {curve.description} each",
        }
        females = words.interval(statistics(year.female_share[index]), words.percent)
        population.assumptions.append(f"{name} in one year: {females} female{each.get(river.unit, '')}.")
    if not (river.samples or any(g.female_share_year_sd or g.fecundity_year_cv for g in river.groups.values())):
        population.cautions.append(
            "Every year's fish are taken to be alike, which understates the risk. "
            "Add [samples], or female_share_year_sd and fecundity_year_cv."
        )


def _female_share(population: Population, name: str, streams: Streams) -> Trait:
    group = population.river.groups[name]
    if group.female_share is None:
        if series_name(FEMALES, name) not in population.sampled and population.river.needs_sexes:
            raise InputError(f"Group {name} needs a female_share, or samples in which most of its ages were sexed.")
        return population.sampled.get(series_name(FEMALES, name), Trait(UNKNOWN, UNKNOWN))
    average = new = streams.draw(group.female_share, "females", name)
    if group.female_share_year_sd:
        centre = group.female_share.centre
        weight = centre * (1 - centre) / group.female_share_year_sd**2 - 1
        if centre * weight < 1:  # the beta would pile up at no females
            raise InputError(f"Group {name}: female_share_year_sd is too large for a share of {centre:g}.")
        mean = np.clip(average, 1e-9, 1 - 1e-9)
        new = streams.new("females year", name).beta(mean * weight, (1 - mean) * weight)
    return Trait(average, new)


def _length(population: Population, name: str, streams: Streams) -> tuple[Trait | None, Lengths | None]:
    river, given = population.river, population.river.groups[name].length
    if given is None:
        if (sampled := population.sampled.get(series_name(LENGTH, name))) is None:
            return None, None
        between_ages = np.sqrt((population.samples["spread"].xs(name, level="group") ** 2).mean())
        return sampled, Lengths(float(sampled.average.mean()), between_ages)
    unit = river.length_unit or likely_unit(given.centre)
    if river.length_unit is None:
        population.notes.append(f"Group {name}'s length is assumed to be in {unit}; length_unit changes this.")
    draws = streams.draw(given, "length", name) * CENTIMETRES[unit]
    return Trait(draws, draws), Lengths(float(draws.mean()), 0)
