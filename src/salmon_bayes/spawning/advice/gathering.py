"""Each river's files -> its outlook, for the one year that all are advised on."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from salmon_bayes.abundance.history import History
from salmon_bayes.errors import InputError, listing
from salmon_bayes.forecast.runs import Runs
from salmon_bayes.progress import step
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.spawning.advice import counted
from salmon_bayes.spawning.advice.outlook import Outlook, outlook_of, runs_of
from salmon_bayes.spawning.advice.season import Day, Season, season_of
from salmon_bayes.spawning.river.estimated import Estimates, forecast_from
from salmon_bayes.spawning.river.listed import Listed
from salmon_bayes.spawning.river.population import population_of
from salmon_bayes.spawning.river.spec import River

Given = TypeVar("Given")
Made = TypeVar("Made")


@dataclass(frozen=True)
class Asked:
    """The arguments of `advise` that apply to every river."""

    year: int | None
    on: Day
    backtest: int
    priors: Mapping[str, float] | None
    seed: int
    reading: Reading


@dataclass(frozen=True)
class Evidence:
    river: River
    year: int | None
    runs: Runs | None
    history: History | None
    season: Season | None
    doubts: list[str]


def for_each(listed: Listed, given: Mapping[str, Given], work: Callable[[Given], Made], label: str) -> dict[str, Made]:
    """A table's river whose work fails is set aside with its problem. Any other stops the advice."""
    if not listed.rows:
        return {name: work(own) for name, own in given.items()}
    made = {}
    with step(label) as report:
        for done, (name, own) in enumerate(given.items(), start=1):
            try:
                made[name] = work(own)
            except InputError as error:
                if name not in listed.rows:
                    raise
                listed.problems[name] = " ".join(str(error).split())
            report(done / len(given))
    return made


def gather(listed: Listed, asked: Asked) -> dict[str, Evidence]:
    estimates, rivers = Estimates(asked.seed, asked.reading), {river.name: river for river in listed.rivers}
    if asked.on and not any(river.inseason for river in listed.rivers):
        raise InputError("--on is a day of the season, so the river needs [inseason], with its daily counts.")
    found = for_each(listed, rivers, lambda river: _evidence(river, asked, estimates), "Forecasting each river")
    listed.notes += estimates.notes

    years = {name: own.year for name, own in found.items() if own.year}
    year = _usual(years.values()) or asked.year
    behind = {name: own for name, own in years.items() if own != year}
    if behind.keys() - listed.rows:
        raise InputError(
            f"The rivers' counts lead to different years ({listing(f'{name} {y}' for name, y in years.items())}). "
            "Choose one with --year."
        )
    listed.problems |= {name: f"Its counts lead to {own}, and the others' to {year}." for name, own in behind.items()}
    return {name: replace(own, year=year) for name, own in found.items() if name not in behind}


def _usual(years: Iterable[int]) -> int | None:
    return next((year for year, _ in Counter(years).most_common(1)), None)


def _evidence(river: River, asked: Asked, estimates: Estimates) -> Evidence:
    year, season, history, doubts = asked.year, None, None, []
    if river.inseason:
        season = season_of(river.inseason, asked.on, asked.seed)
        if year not in (None, season.update.year):
            raise InputError(f"The daily counts are at {season.update.date}, not in {year}. Give the day with --on.")
        year = season.update.year
    if river.abundance:
        history = estimates.history(river, river.abundance, year)
        doubts = estimates.doubts(history, river.abundance, year)
        year = year or estimates.next_year(river.abundance)
    if river.abundance and history and not any(group.returns for group in river.groups.values()):
        runs: Runs | None = forecast_from(history, river.abundance, year or 0, asked.seed)
    else:
        runs = runs_of(river, asked.reading, asked.seed, year, asked.backtest)
    return Evidence(river, runs.coming.year if runs else year, runs, history, season, doubts)


def outlook_before_the_season(evidence: Evidence, asked: Asked) -> Outlook:
    def of(river: River) -> Outlook:
        population = population_of(river, asked.seed, asked.priors, asked.reading, evidence.year)
        return outlook_of(population, evidence.runs, evidence.year, evidence.history)

    outlook = of(evidence.river)
    rescaled = counted.with_its_headers_unit(evidence.river, evidence.runs, outlook.chain)
    return replace(of(rescaled) if rescaled else outlook, doubts=evidence.doubts)
