"""A river's `[inseason]` -> its outlook on one day of the season."""

import datetime
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError
from salmon_bayes.inseason.fitting import fit_request
from salmon_bayes.inseason.input.request import Request
from salmon_bayes.inseason.update import Update, updates_of
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.meaning import UNSTATED
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import statistics
from salmon_bayes.spawning.advice.outlook import Outlook, SoFar
from salmon_bayes.spawning.river.conversion import check_beside_a_counter
from salmon_bayes.spawning.river.data import total_taken_as_an_age
from salmon_bayes.spawning.river.files import InSeason
from salmon_bayes.spawning.river.numbers import EVERY_GROUP
from salmon_bayes.spawning.river.streams import SIZE, Streams, at_places
from salmon_bayes.spawning.wording import day, stated

FEWEST_SHARED_YEARS, RECENT_YEARS = 5, 10
OTHER_FISH = 1.25  # past seasons that are this many times the river's runs, or as far below, count other fish
MIX_WINDOW = 0.1  # of the forecast's draws, on either side of one with the same total
EVERY_AGE_A_GROUP = "Give each age a group with its run_share, or give [returns] by age."
Day = str | datetime.date | None


@dataclass(frozen=True)
class Season:
    """The daily counts by themselves. `totals` are those of the past seasons, and `notes` tell how they were read.

    All is in the counter's unit, the harvest too.
    """

    spec: InSeason
    update: Update
    totals: pd.Series
    has_harvest: bool
    notes: list[str]

    @property
    def fish_per_count(self) -> float:
        return self.spec.fish_per_count or (self.update.meaning and self.update.meaning.fish_per_unit) or 1

    @property
    def holds(self) -> str:
        return self.update.meaning.holds if self.update.meaning else UNSTATED

    @property
    def is_after_the_catch(self) -> bool:
        return self.spec.counter == "above" and not self.has_harvest

    @property
    def counts_per_fish(self) -> float:
        return self.spec.seen / self.fish_per_count


def season_of(spec: InSeason, on: Day, seed: int, forecast: np.ndarray | None = None) -> Season:
    spec = spec.model_copy(update={"on": on or spec.on})
    reading = Reading(spec.columns, spec.sheet, spec.decimal)
    request = Request(spec.file, reading, spec.on, spec.stock, forecast, spec.runs, spec.dates, spec.counts, spec.seen)
    result = fit_request(request, spec.priors, seed)
    update, *others = updates_of(result)
    if others or result.tables.get("not_estimated"):
        raise InputError(f"{spec.file.name} has several stocks. Set `stock` under [inseason].")
    past = result.table("seasons").set_index("year")
    has_harvest = bool(update.harvested or past["harvested"].any())
    notes = [note for note in result.notes if note not in update.cautions]
    season = Season(spec, update, past["run"].astype(float).dropna(), has_harvest, notes)
    _check_what_was_counted(season)
    return season


def _check_what_was_counted(season: Season) -> None:
    spec = season.spec
    name = (spec.runs or spec.file).name
    if season.holds in ("smolts", "eggs", "harvest"):
        raise InputError(f"{name} holds {season.holds}, and [inseason] needs the adults that came back.")
    if season.holds in ("index", "trapped") and not spec.efficiency:
        remedy = "Give the whole runs" if spec.runs else "Give its `efficiency`, or the past `runs`, under [inseason]"
        raise InputError(f"{name} holds only a part of the run. {remedy}.")
    if season.holds == "run" and season.is_after_the_catch:
        raise InputError(
            f'{name} holds the run before fishing, so its fish are not safe. Set counter = "below" under [inseason].'
        )
    if season.has_harvest and spec.counter == "above" and any((spec.caught or {}).values()):
        raise InputError(f"{name} has the harvest below the counter, so leave `caught` out of [inseason].")


def updated(outlook: Outlook, season: Season) -> Outlook:
    """The run as it looks that day, with the fish that are caught or safe taken out of the fishery's reach."""
    population, chain, spec = outlook.population, outlook.chain, season.spec
    check_beside_a_counter(outlook.river, season.totals * season.fish_per_count, spec, population.reading)
    streams, cautions = Streams(population.seed, updated), _other_fish(outlook, season)
    share_forecast = _share_forecast(outlook, streams)
    outlook = replace(outlook, share_in_groups=outlook.share_in_groups * share_forecast)
    forecast = _forecast_as_counted(outlook, season, share_forecast, streams)
    season = season_of(spec, None, population.seed, forecast)
    update, places = season.update, streams.places("run")
    population.notes += season.notes

    fish_per_count = season.fish_per_count / streams.draw(spec.efficiency, "efficiency", default=1)
    harvested = update.harvested / season.counts_per_fish
    in_the_river = (at_places(update.run, places) - update.harvested) * fish_per_count
    to_come = at_places(update.still_to_come, places) * fish_per_count
    mix = _mix(outlook, in_the_river + harvested, streams)

    caught = _by_group(outlook, spec.caught or {}, mix) * chain.lethality
    taken = _by_group(outlook, {EVERY_GROUP: harvested}, mix) + caught
    is_above = spec.counter == "above"
    never_counted = taken.sum(axis=0) if is_above else harvested
    left = _left_after(taken, (in_the_river + never_counted) * mix)
    safe = np.maximum(left - to_come * mix, 0) if is_above else np.zeros(SIZE)
    chain = replace(chain, index=left + taken, efficiency=np.ones(SIZE), level=np.ones(SIZE), taken=taken, safe=safe)

    sentence = _sentence(season, killed=float(np.median(taken.sum(axis=0))), to_come=to_come)
    term = _term(outlook, season, has_forecast=forecast is not None)
    so_far = SoFar(update.date, sentence, term, [*cautions, *update.cautions])
    return replace(outlook, chain=chain, so_far=so_far)


def _left_after(taken: np.ndarray, returns: np.ndarray) -> np.ndarray:
    """(group, draw). The counts fix only the total, so one that gave more than its share leaves the others fewer."""
    left = np.maximum(returns - taken, 0)
    in_all = np.maximum((returns - taken).sum(axis=0), 0)
    return left * in_all / np.maximum(left.sum(axis=0), 1e-9)


def _share_forecast(outlook: Outlook, streams: Streams) -> np.ndarray | float:
    """The counter sees the ages that the forecast leaves out too. These are the other ages' shares of recent runs."""
    if outlook.runs is None:
        return 1
    counts = outlook.runs.counts
    forecast = counts[[age for age in counts if age in outlook.runs.coming.draws]]
    if forecast.shape == counts.shape:
        return 1
    shares = forecast.sum(axis=1, skipna=False) / counts.sum(axis=1)
    recent = shares[shares > 0].to_numpy()[-RECENT_YEARS:]
    return at_places(recent, streams.places("other ages")) if len(recent) else 1


def _past_ratios(outlook: Outlook, season: Season) -> pd.Series:
    """The log of each recent season's total over that year's counts in the forecast's file, if there are enough."""
    if outlook.runs is None:
        return pd.Series(dtype=float)
    ratios = (season.totals / outlook.runs.counts.sum(axis=1, skipna=False)).dropna()
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)].iloc[-RECENT_YEARS:]
    return np.log(ratios if len(ratios) >= FEWEST_SHARED_YEARS else ratios[:0])


def _forecast_as_counted(
    outlook: Outlook, season: Season, share_forecast: np.ndarray | float, streams: Streams
) -> np.ndarray | None:
    """The river's own forecast, as the total that the daily counts would reach. None if that cannot be told."""
    if outlook.runs and len(ratios := _past_ratios(outlook, season)):
        total = at_places(outlook.runs.coming.draws[TOTAL], streams.places("forecast")) / share_forecast
        return total * streams.new("share counted").lognormal(ratios.mean(), ratios.std(), SIZE)
    fish = outlook.chain.returns.sum(axis=0) / outlook.share_in_groups
    return None if season.is_after_the_catch or not np.ptp(fish) else fish * season.counts_per_fish


def _other_fish(outlook: Outlook, season: Season) -> list[str]:
    if outlook.runs is None and not outlook.chain.returns.any():
        return total_taken_as_an_age(outlook.river, [TOTAL], season.spec.file.name, remedy=EVERY_AGE_A_GROUP)
    if not len(ratios := _past_ratios(outlook, season)):
        return []
    share = np.exp(ratios.mean()) * np.median(outlook.chain.efficiency) / season.counts_per_fish
    if share < OTHER_FISH and (share > 1 / OTHER_FISH or season.is_after_the_catch):
        return []
    return [
        f"In past years the daily counts came to {words.percent(share)} of the river's run, yet they are taken as all "
        "of it. Check `efficiency`, `fish_per_count` and `counter` under [inseason]."
    ]


def _mix(outlook: Outlook, total: np.ndarray, streams: Streams) -> np.ndarray:
    """(group, draw): each group's share of all the fish, as in forecasts of about that total."""
    returns, population = outlook.chain.returns, outlook.population
    if not returns.any():
        if (shares := population.run_shares()) is None:
            raise InputError(
                f"Daily counts have no ages, so {outlook.river.name}'s groups need a run_share each, or a forecast."
            )
        return shares.new
    forecast = returns.sum(axis=0) / outlook.share_in_groups
    order = np.flatnonzero(forecast)[forecast[forecast > 0].argsort()]
    centre = (np.searchsorted(forecast[order], total) / len(order)).clip(MIX_WINDOW, 1 - MIX_WINDOW)
    picks = at_places(order, centre + MIX_WINDOW * (2 * streams.places("mix") - 1))
    return returns[:, picks] / forecast[picks]


def _by_group(outlook: Outlook, fish: dict[str, float], mix: np.ndarray) -> np.ndarray:
    """A catch of all groups together falls on them as the fishery does."""
    names = outlook.river.names
    if list(fish) != [EVERY_GROUP]:
        return np.array([[fish.get(name, 0)] for name in names]) * np.ones(SIZE)
    if shares := outlook.fishery.shares:
        weights = np.array([[shares.get(name, 0)] for name in names]) * np.ones(SIZE)
    else:
        weights = mix * np.array([[name in outlook.fished_groups] for name in names]) + 1e-12
    return fish[EVERY_GROUP] * weights / weights.sum(axis=0)


def _sentence(season: Season, killed: float, to_come: np.ndarray) -> str:
    spec, update = season.spec, season.update
    counted = f"{words.whole(update.counted * season.fish_per_count)} fish were counted {spec.counter} the fishery"
    if update.is_index:
        counted = f"the index had reached {words.number(update.counted)}"
    return (
        f"By {day(update.date)}, {counted}, and the fishery had killed {words.whole(killed)}. "
        f"Still to come: {words.interval(statistics(to_come), words.fish)} fish."
    )


def _term(outlook: Outlook, season: Season, has_forecast: bool) -> str:
    spec = season.spec
    start = "the river's forecast" if has_forecast else "a forecast of its own past totals"
    term = f"The season's run is estimated from {spec.file.name}, starting from {start}."
    if spec.efficiency:
        term += f" The counter sees {stated(spec.efficiency)} of the fish."
    if spec.counter == "above":
        term += " Fish that have passed the counter are safe, so only those still to come can be caught."
    if season.is_after_the_catch:
        term += " With no past harvest in the file, those are the fish that the usual fishery would let through."
    if season.holds == "spawners" and spec.runs:
        term += " Its past runs are spawners, so the usual catch is taken off as well as the catch so far."
    if outlook.river.names[1:]:
        term += " The counts have no ages, so the groups keep the shares expected before the season."
    return term
