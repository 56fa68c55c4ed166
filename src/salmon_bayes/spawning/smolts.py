"""A river's own files -> its recruitment curve, and so its limit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmon_bayes.abundance.history import History
from salmon_bayes.errors import InputError
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.toml import SpecSource, read_spec
from salmon_bayes.reading.yearly import read_yearly_table
from salmon_bayes.recruitment.fitting import fit_plan
from salmon_bayes.recruitment.input.data import ONE_STOCK
from salmon_bayes.recruitment.input.smolts import eggs_to_smolts, read_smolts
from salmon_bayes.recruitment.model.sampling import DRAWS
from salmon_bayes.recruitment.options import Options, Plan, plan_for, plan_of
from salmon_bayes.reporting import words
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river import estimated
from salmon_bayes.spawning.river.data import counts_by_age, counts_by_group, group_of_ages, total_taken_as_an_age
from salmon_bayes.spawning.river.estimated import Estimates
from salmon_bayes.spawning.river.files import Smolts
from salmon_bayes.spawning.river.population import Population, population_of
from salmon_bayes.spawning.river.spec import River

NEEDS = "To learn its limit, a river needs [spawners] and [smolts], a file of each by year; or [abundance]."


class _RiverBeforeItsLimit(River):
    """Its own requirement may name the fit that is yet to be made, so any number stands in."""

    @classmethod
    def expand(cls, given: Any) -> Any:
        unit = "eggs" if "smolts" in given else "spawners"
        return super().expand({**given, "requirement": {unit: 1}})


def fit_recruitment(
    river: SpecSource,
    *,
    curve: str | None = None,
    productivity: str | None = None,
    mean_correction: bool = False,
    per_recruit: float | None = None,
    capacity: float | None = None,
    capacity_cv: float | None = None,
    return_age: int | None = None,
    smolt_age: int | None = None,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    draws: int = DRAWS,
) -> Result:
    """Turn a river's past spawners into eggs and its smolts into broods, and fit the curve between them.

    A river with `[abundance]` and no `[smolts]` gets the curve from its estimated spawners to their returns.

    Parameters
    ----------
    river : path or mapping
        A river's TOML file, with `[spawners]` or `[abundance]`; and for `[smolts]`, each group's fecundity.
    curve, productivity, mean_correction, return_age, smolt_age, priors, seed, draws : optional
        As in `recruitment.fit`.
    per_recruit : float, optional
        The eggs that one smolt brings back before fishing, in place of the river's `return_rate`.
    capacity, capacity_cv : float, optional
        From the habitat: the eggs that fill it, and their CV.

    Returns
    -------
    Result
        A recruitment fit. Once saved, it can be the `fit` of the river's `[requirement]`.

    Examples
    --------
    >>> fit_recruitment("river.toml").save("recruitment")  # doctest: +SKIP
    """
    options = Options(curve, productivity, mean_correction, per_recruit=per_recruit, priors=priors)
    options = replace(options, capacity=capacity, capacity_cv=capacity_cv, return_age=return_age, smolt_age=smolt_age)
    described = read_spec(river, _RiverBeforeItsLimit)
    described = described.model_copy(update={"name": described.name or ONE_STOCK})
    population = population_of(described, seed, None)
    history = Estimates(seed).history(described, described.abundance) if described.abundance else None
    if described.smolts:
        plan = _eggs_to_smolts(population, described.smolts, _past_spawners(population, history), options)
    elif history:
        ages = list(group_of_ages(described, history.ages, "[abundance]", population.notes))
        plan = plan_of(estimated.run_table(history, ages), Reading(), options)
    else:
        raise InputError(NEEDS)
    if history:
        level = estimated.shared_level(history)
        doubt = f"The limit includes the doubt about the size of all past spawners: a CV of {level.std():.0%}."
        plan = replace(plan, level=level, notes=[*plan.notes, doubt])
    result = fit_plan(plan, seed, draws)
    return replace(result, fits={**result.fits, **population.fits})


def _past_spawners(population: Population, history: History | None) -> pd.DataFrame:
    """(year, group)."""
    river, notes = population.river, population.notes
    if history:
        by_group = np.median(history.spawners @ estimated.membership(river, history, notes), axis=0)
        return pd.DataFrame(by_group * _surviving(river), history.years, river.names)[history.informed]
    if (file := river.spawners) is None:
        raise InputError(NEEDS)
    by_age = counts_by_age(river, file, None, notes, of_spawners=True)
    notes += total_taken_as_an_age(river, by_age.columns, file.file.name)
    return counts_by_group(river, by_age, file.file.name, notes) * file.fish_per_count


def _eggs_to_smolts(population: Population, file: Smolts, spawners: pd.DataFrame, options: Options) -> Plan:
    river = population.river
    if options.return_age or options.smolt_age:
        raise InputError("The ages of a river's smolts are given under [smolts]. Leave out the return and smolt age.")
    eggs, eggs_per_fish = _past_eggs(population, spawners)
    table = read_yearly_table(file.file, file.reading())
    smolts = read_smolts(table, (river.returns and river.returns.stock) or river.name, file.ages)
    notes = population.notes + table.notes
    if options.per_recruit is None and file.return_rate:
        options = replace(options, per_recruit=file.return_rate * eggs_per_fish)
        losses = ", after the groups' loss_rate" * any(group.loss_rate for group in river.groups.values())
        notes.append(f"A returning fish brings {words.fish(eggs_per_fish)} eggs, as past ones did on average{losses}.")
    return plan_for(eggs_to_smolts(river.name, eggs, smolts * file.fish_per_count, notes), options, Reading())


def _past_eggs(population: Population, spawners: pd.DataFrame) -> tuple[pd.Series, float]:
    """Each year's eggs, from that year's samples where there are any; and the eggs of the average fish that returns."""
    river, notes = population.river, population.notes
    years = [population.year(year) if population.sampled else population.average_year() for year in spawners.index]
    eggs_per_fish = np.array([np.median(year.eggs_per_fish, axis=1) for year in years])
    eggs = (spawners * eggs_per_fish).sum(axis=1)
    each = [f"{words.fish(own)} for {name}" for name, own in zip(river.names, eggs_per_fish.mean(axis=0), strict=True)]
    notes.append(f"The eggs of one spawner of either sex average {', '.join(each)}. The fit takes them as exact.")
    return eggs, float(eggs.sum() / (spawners / _surviving(river)).to_numpy().sum())


def _surviving(river: River) -> np.ndarray:
    """Each group's share of its uncaught fish that live to spawn."""
    rates = [river.groups[name].loss_rate for name in river.names]
    surviving = np.array([1 - rate.centre if rate else 1 for rate in rates])
    if not surviving.all():
        raise InputError("A loss_rate of 1 leaves no spawners, yet the river has had some.")
    return surviving
