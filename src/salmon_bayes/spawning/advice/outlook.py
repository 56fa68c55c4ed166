"""A river's forecast and population -> its chain of draws."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from salmon_bayes.abundance.history import History
from salmon_bayes.errors import InputError
from salmon_bayes.forecast.runs import Run, Runs, forecast_runs
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.meaning import CAUTION
from salmon_bayes.reporting import words
from salmon_bayes.spawning.advice import counted
from salmon_bayes.spawning.advice.chain import Chain
from salmon_bayes.spawning.river import estimated
from salmon_bayes.spawning.river.data import group_of_ages, require_every_group, total_taken_as_an_age
from salmon_bayes.spawning.river.numbers import EVERY_GROUP
from salmon_bayes.spawning.river.population import Population
from salmon_bayes.spawning.river.spec import Fishery, River
from salmon_bayes.spawning.river.streams import SIZE, Streams, at_places
from salmon_bayes.spawning.wording import fish_of, joined, stated


@dataclass(frozen=True)
class SoFar:
    """What the sheet says of a season that is under way."""

    date: datetime.date
    sentence: str
    term: str
    cautions: list[str]


@dataclass(frozen=True)
class Outlook:
    """`errors` are the river's past forecast errors by year, as normal scores. `runs` is None if it is stated.

    `history` has the estimates of [abundance], which the `doubts` are about.
    `share_in_groups` is of all the ages that were forecast.
    """

    population: Population
    runs: Runs | None
    year: int | None
    chain: Chain
    errors: pd.Series
    history: History | None = None
    share_in_groups: np.ndarray | float = 1
    so_far: SoFar | None = None
    doubts: Sequence[str] = ()

    @property
    def river(self) -> River:
        return self.population.river

    @property
    def fishery(self) -> Fishery:
        return self.river.fishery or Fishery()

    @property
    def fished_groups(self) -> list[str]:
        in_shares = [group for group, share in (self.fishery.shares or {}).items() if share]
        return list(self.fishery.groups) or in_shares or self.river.names

    @property
    def on_top_of(self) -> str:
        """The catch that the returns have already lost, if any."""
        if self.so_far:
            return "the catch so far"
        return "the usual catch" if counted.holds(self.runs) == "spawners" else ""

    def terms(self) -> list[str]:
        """What the advice takes as given, besides the fish themselves."""
        river, fishery = self.river, self.fishery
        terms = [self.population.in_force.sentence, *([self.so_far.term] if self.so_far else [])]
        if river.returns and self.runs:
            terms.append(f"Returns are forecast from {river.returns.file.name}, by the {self.runs.model} model.")
            if river.returns.fish_per_count != 1:
                terms[-1] += f" Each count there stands for {river.returns.fish_per_count:,.10g} fish."
            if river.returns.efficiency:
                terms[-1] += f" The counts see {stated(river.returns.efficiency)} of the run."
            terms += [] if self.so_far else counted.terms(self.runs)
        elif river.abundance and self.history and self.runs:
            source = river.abundance.file.name if river.abundance.file else f"the fit '{river.abundance.source.name}'"
            terms.append(
                f"Past runs and spawners are estimates, from {source}, with a count in "
                f"{self.history.counted.sum()} of {len(self.history.years)} years. Returns are forecast from them by "
                f"the {self.runs.model} model, with the doubt about their size."
            )
        elif any(group.returns for group in river.groups.values()):
            returns = joined(stated(group.returns, fish_of(n)) for n, group in river.groups.items() if group.returns)
            terms.append(f"Returns are stated, not forecast: {returns}.")
            if river.samples and self.year is None:
                coming = self.population.samples.index.get_level_values("year").max() + 1
                terms[-1] += f" The fish are those of {coming}, the year after the last sample; --year changes this."
        losses = [stated(river.other_losses, "fish")] if river.other_losses else []
        losses += [f"{stated(g.loss_rate)} of uncaught {fish_of(n)}" for n, g in river.groups.items() if g.loss_rate]
        terms.append(f"Losses besides the catch: {'; '.join(losses) or 'none'}.")
        if fishery.released and fishery.release_mortality:
            released = joined(f"{words.level(share)} of the {fish_of(n)}" for n, share in fishery.released.items())
            terms.append(
                f"Anglers release {released} that they catch; {stated(fishery.release_mortality)} of those die."
            )
        return [*terms, catch_term(fishery.catch_cv)]

    def cautions(self) -> list[str]:
        cautions = [*(self.so_far.cautions if self.so_far else ()), *self.doubts]
        cautions += [*(self.runs.coming.cautions if self.runs else ()), *self.population.cautions]
        if self.runs and self.river.returns:
            cautions += total_taken_as_an_age(self.river, self.runs.coming.draws, self.river.returns.file.name)
        released = self.fishery.released or {}
        if spared := [name for name in self.river.names if released.get(name) and name not in self.fished_groups]:
            cautions.append(
                f"The largest quota counts no deaths of released {joined(map(fish_of, spared))}, since they are not "
                "among the groups that are fished. If anglers hook them, add them to those under [fishery]."
            )
        return [*counted.cautions(self.river, self.runs, self.chain), *cautions]


def catch_term(cv: float) -> str:
    if cv:
        return f"The catch equals its quota on average, and misses it with a CV of {words.level(cv)}."
    return "The catch equals its quota, as far as the run allows."


def catch_error(streams: Streams, cv: float) -> np.ndarray:
    return streams.draw(Uncertain(mean=1, sd=cv), "catch error")


def runs_of(river: River, reading: Reading, seed: int, year: int | None, backtest: int) -> Runs | None:
    """None where every group states its returns, or the daily counts alone give them."""
    given = [name for name, group in river.groups.items() if group.returns is not None]
    if len(given) == len(river.groups) or (river.inseason and not given and not river.returns):
        return None
    if river.returns is None or given:
        raise InputError(f"{river.name} needs [returns] or [abundance] to forecast from, or `returns` in every group.")
    runs = forecast_runs(river.returns, reading, seed, year, backtest)
    counted.check_is_a_run(river.returns, runs)
    return runs


def outlook_of(population: Population, runs: Runs | None, year: int | None, history: History | None = None) -> Outlook:
    river = population.river
    fishery, groups = river.fishery or Fishery(), [river.groups[name] for name in river.names]
    released = fishery.released or {}
    released_share = np.array([[released.get(name, released.get(EVERY_GROUP, 0))] for name in river.names])
    streams, efficiency = Streams(population.seed, outlook_of), np.ones(SIZE)
    if river.returns and runs:
        efficiency = population.in_force.efficiency / river.returns.fish_per_count
    chain = Chain(
        index=np.array([streams.draw(river.groups[name].returns, "returns", name) for name in river.names]),
        efficiency=efficiency,
        catch_error=catch_error(streams, fishery.catch_cv),
        lethality=1 - released_share * (1 - streams.draw(fishery.release_mortality, "release mortality")),
        other_losses=streams.draw(river.other_losses, "other losses"),
        loss_rate=np.array([streams.draw(group.loss_rate, "loss rate", n) for n, group in enumerate(groups)]),
        rounding=streams.places("rounding"),
        loss_luck=population.luck(streams, "losses"),
        year=population.coming_year,
        limit=population.limit,
    )
    if history and runs:
        run = history.run @ estimated.membership(river, history, population.notes)
        chain = replace(
            chain, level=estimated.level_errors(run, history, streams.places("level"), streams.places("year"))
        )
    outlook = Outlook(population, runs, year, chain, pd.Series(dtype=float), history)
    if runs is None:
        return outlook
    population.notes[:0] = [note for note in runs.notes if not note.startswith(CAUTION)]
    return for_run(outlook, runs.coming, population)


def for_run(outlook: Outlook, run: Run, population: Population) -> Outlook:
    """The same river and fishery, with this forecast and these fish."""
    ages, membership = ages_in_groups(population, run)
    places = Streams(population.seed, for_run).places("returns")
    draws = at_places(np.column_stack([run.draws[age] for age in ages]), places)
    fish_per_count = outlook.river.returns.fish_per_count if outlook.river.returns else 1
    draws = np.where(draws * fish_per_count < 1, 0, draws)  # a trap's efficiency must not scale up part of a fish
    chain = replace(outlook.chain, index=membership @ draws.T, year=population.coming_year)

    # One error a year for the river: the ages' errors, weighted by what each adds to the doubt about the limit.
    low, high = np.quantile(draws, [0.25, 0.75], axis=0)
    weights = (high - low) * (chain.worth @ membership)
    errors = (run.errors.reindex(columns=ages) * weights).sum(axis=1, min_count=1).dropna()
    scores = (errors / np.sqrt((errors**2).mean())).dropna()
    every_age = at_places(run.draws[TOTAL], places)
    in_groups = np.where(draws.any(axis=1), draws.sum(axis=1) / np.maximum(every_age, 1e-9), 1)
    return replace(outlook, population=population, year=run.year, chain=chain, errors=scores, share_in_groups=in_groups)


def ages_in_groups(population: Population, run: Run) -> tuple[list[str], np.ndarray]:
    """The forecast ages that the river counts, and (group, age): whether each is in each group."""
    river = population.river
    source = river.returns.file.name if river.returns else river.abundance.source.name if river.abundance else ""
    groups = group_of_ages(river, run.draws, source, population.notes)
    require_every_group(river, groups, source, run.draws)
    return list(groups), np.array([[group == name for group in groups.values()] for name in river.names])
