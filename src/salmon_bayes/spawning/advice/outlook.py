"""A river's forecast and population -> its chain of draws, and its past status."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes import forecast
from salmon_bayes.errors import InputError, listing
from salmon_bayes.inference.draws import flat, resampled, stream
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row, statistics
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice.chain import Chain, status
from salmon_bayes.spawning.river.data import group_of_ages, read_counts, require_every_group
from salmon_bayes.spawning.river.population import SIZE, Population
from salmon_bayes.spawning.river.spec import EVERY_GROUP, Fishery, River


@dataclass(frozen=True)
class Outlook:
    """`errors` are the river's past forecast errors by year, as normal scores."""

    population: Population
    year: int | None
    chain: Chain
    errors: pd.Series

    @property
    def river(self) -> River:
        return self.population.river

    @property
    def fishery(self) -> Fishery:
        return self.river.fishery or Fishery()

    def by_group(self, values: dict[str, float]) -> np.ndarray:
        """(group, 1). One value for every group applies to those that are fished."""
        fished = (
            self.fishery.groups or [g for g, share in (self.fishery.shares or {}).items() if share] or self.river.names
        )
        every = dict.fromkeys(fished, values[EVERY_GROUP]) if list(values) == [EVERY_GROUP] else values
        return np.array([[every.get(name, 0)] for name in self.river.names], dtype=float)

    @property
    def fishable(self) -> np.ndarray:
        return self.by_group({EVERY_GROUP: 1}) * self.chain.returns

    @property
    def capacity(self) -> np.ndarray:
        """The largest total catch that each draw's run can supply, in the fishery's shares."""
        shares = self.split(1.0)
        supplied = np.divide(self.fishable, shares, out=np.full(self.fishable.shape, np.inf), where=shares > 0)
        return np.minimum(supplied.min(axis=0), self.fishable.sum(axis=0))

    def split(self, quota: float | np.ndarray) -> np.ndarray:
        """A total catch, by group: in the stated shares, or else as the fish come."""
        weights = self.by_group(self.fishery.shares) if self.fishery.shares else self.fishable
        return quota * weights / np.maximum(weights.sum(axis=0), 1e-9)


def forecast_of(river: River, year: int | None, seed: int, reading: Reading) -> Result | None:
    """None where every group states its returns."""
    stated = [name for name, group in river.groups.items() if group.returns is not None]
    if len(stated) == len(river.groups):
        return None
    if river.returns is None or stated:
        raise InputError(f"{river.name} needs a [returns] file to forecast from, or else `returns` in every group.")
    arguments = river.returns.arguments() | vars(river.returns.reading(reading))
    if year:
        arguments["year"] = year
        arguments["leave_out"] = [entry for entry in river.returns.leave_out if not entry[:4] >= str(year)]
    result = forecast.fit(river.returns.file, seed=seed, **arguments)
    stocks = result.posterior["stock"].values.tolist()
    if len(stocks) > 1:
        raise InputError(
            f"{river.returns.file.name} has several stocks: {listing(stocks)}. Set `stock` under [returns]."
        )
    return result


def outlook_of(population: Population, forecasted: Result | None, year: int | None) -> Outlook:
    river, fish, assumptions = population.river, population.year(), population.assumptions
    fishery, groups = river.fishery or Fishery(), [river.groups[name] for name in river.names]
    efficiency = river.returns.efficiency if river.returns and forecasted else None
    errors = pd.Series(dtype=float)
    if forecasted is None:
        index = np.array([population.draw(river.groups[name].returns, "returns", name) for name in river.names])
        assumptions.append(
            f"Returns are stated, not forecast: {'; '.join(f'{n} {g.returns}' for n, g in river.groups.items())}."
        )
    else:
        year = forecasted.estimates[0]["year"]
        index, errors = _forecast_by_group(population, forecasted, np.median(fish.per_fish[0], axis=1))
    if efficiency:
        assumptions.append(f"The counts are an index that sees a share {efficiency} of the run.")
    losses = [f"{river.other_losses} fish"] if river.other_losses else []
    losses += [f"a share {group.loss_rate} of {name}" for name, group in river.groups.items() if group.loss_rate]
    assumptions.append(f"Losses besides the catch: {'; '.join(losses) or 'none'}.")
    released = fishery.released or {}
    shares = np.array([[released.get(name, released.get(EVERY_GROUP, 0))] for name in river.names])
    if released:
        listed = listing(
            f"{words.percent(share)} of {name}" for name, share in zip(river.names, shares.ravel(), strict=True)
        )
        assumptions.append(f"Anglers release {listed}; a share {fishery.release_mortality} of those die.")
    requirement, upper = population.requirement(), river.requirement.upper_target
    chain = Chain(
        index=index,
        efficiency=population.draw(efficiency, "efficiency", default=1),
        other_losses=population.draw(river.other_losses, "other losses"),
        loss_rate=np.array([population.draw(group.loss_rate, "loss rate", n) for n, group in enumerate(groups)]),
        lethality=1 - shares * (1 - population.draw(fishery.release_mortality, "release mortality")),
        year=fish,
        requirement=requirement,
        upper_target=np.maximum(population.draw(upper, "upper target"), requirement) if upper else None,
    )
    return Outlook(population, year, chain, errors)


def _forecast_by_group(
    population: Population, forecasted: Result, eggs_per_fish: np.ndarray
) -> tuple[np.ndarray, pd.Series]:
    river, returns = population.river, forecasted.posterior["returns"].isel(stock=0)
    assert river.returns is not None
    ages, source = returns["age"].values.tolist(), river.returns.file.name
    cautions = forecasted.details["cautions"]
    population.notes[:0] = [f"{river.name}: {note}" if note in cautions else note for note in forecasted.notes]
    groups = group_of_ages(river, ages, source, population.notes)
    require_every_group(river, groups, source, [age for age in ages if age != TOTAL] or ages)
    draws = resampled(flat(returns.sel(age=list(groups))), SIZE, stream(population.seed, "returns"))
    draws = np.where(draws < 1, 0, draws)  # what stands for zero on the log scale must not be scaled up into fish
    membership = np.array([[group == name for group in groups.values()] for name in river.names])
    index = membership @ draws.T
    counts = listing(
        f"{words.interval(statistics(own), words.fish)} {name}" for name, own in zip(river.names, index, strict=True)
    )
    population.assumptions.append(
        f"The {forecasted.details['model']} model forecasts counts of {counts} from {source}."
    )
    population.assumptions += cautions

    # One error a year for the river: the ages' errors, weighted by what each adds to the doubt about eggs.
    (past,) = forecasted.details["errors"].values()
    weights = np.subtract(*np.quantile(draws, [0.75, 0.25], axis=0)) * (eggs_per_fish @ membership)
    errors = pd.Series(weights @ np.array([past[age] for age in groups], dtype=float)).dropna()
    return index, (errors / np.sqrt((errors**2).mean())).rename(lambda row: past["first_year"] + row)


def past_status(outlook: Outlook) -> list[Row]:
    population, chain, file = outlook.population, outlook.chain, outlook.river.spawners
    if file is None:
        return []
    counts = read_counts(outlook.river, file, None, population.notes)
    if not file.cv:
        population.notes.append(
            f"{file.file.name}: spawners are taken as exact; `cv` under [spawners] gives them an error."
        )
    error = population.draw(Uncertain(median=1, cv=file.cv), "spawners")
    rows = []
    for year, spawners in counts[counts.index < (outlook.year or np.inf)].iterrows():
        fish = population.year(year) if population.sampled else chain.year
        eggs = fish.eggs(spawners.to_numpy()[:, None] * error)
        rows.append(
            {"river": outlook.river.name, "year": year, "eggs": np.median(eggs)}
            | status(eggs, chain.requirement, chain.upper_target)
            | {"attained": statistics(eggs / chain.requirement)}
        )
    return rows
