"""Whether past years met the limit, one by one and over the last few."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmon_bayes.abundance.history import History
from salmon_bayes.errors import InputError, listing
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row, statistics
from salmon_bayes.spawning.advice.chain import attainment, picked
from salmon_bayes.spawning.advice.counted import UNIT_SLIP
from salmon_bayes.spawning.advice.outlook import Outlook
from salmon_bayes.spawning.river import estimated, whole_fish
from salmon_bayes.spawning.river.data import counts_by_age, counts_by_group, group_of_ages, total_taken_as_an_age
from salmon_bayes.spawning.river.numbers import EVERY_GROUP
from salmon_bayes.spawning.river.spec import Group, Status
from salmon_bayes.spawning.river.streams import Streams, at_places

MORE_THAN_CAME = 1.1


def past_status(outlook: Outlook) -> list[Row]:
    population, chain, river = outlook.population, outlook.chain, outlook.river
    streams, rows = Streams(population.seed, past_status, len(chain.rounding)), []
    by_year = _estimated(outlook, outlook.history, streams) if outlook.history else _counted(outlook, streams)
    for year, spawners in by_year.items():
        fish = picked(population.year(year), np.arange(streams.size)) if population.sampled else chain.year
        if outlook.history:  # its spawners are all that the fishery left, so the river's other losses are to come
            spawning = replace(chain, index=spawners, efficiency=np.ones(1), level=1, taken=0, year=fish).unfished
        else:
            spawning = fish.spawning(
                whole_fish.rounded(spawners, chain.rounding) if river.chance_variation else spawners
            )
        amount = chain.limit.amount(spawning)
        rows.append(
            {"river": river.name, "year": year, chain.limit.unit: np.median(amount)}
            | attainment(spawning, chain.limit)
            | {"attained": statistics(amount / chain.limit.draws)}
        )
    attained = np.median([row["percent_attained"] for row in rows]) / 100 if rows else 1
    if river.spawners and not 1 / UNIT_SLIP < attained < UNIT_SLIP:
        population.cautions.append(
            f"The spawners in {river.spawners.file.name} usually gave {words.number(100 * attained, 2)}% of the limit. "
            "Check their unit: [spawners] has its own fish_per_count."
        )
    return rows


def _estimated(outlook: Outlook, history: History, streams: Streams) -> dict[int, np.ndarray]:
    """Each year's spawners by (group, draw). A draw is joint over the years."""
    by_group = history.spawners @ estimated.membership(outlook.river, history, outlook.population.notes)
    places = streams.places("spawners")
    return {history.years[row]: at_places(by_group[:, row], places).T for row in np.flatnonzero(history.informed)}


def _counted(outlook: Outlook, streams: Streams) -> dict[int, np.ndarray]:
    population, river = outlook.population, outlook.river
    if (file := river.spawners) is None:
        return {}
    by_age, source = counts_by_age(river, file, None, population.notes, of_spawners=True), file.file.name
    if list(by_age.columns) == [TOTAL]:
        population.cautions += _doubts_of_a_total(outlook, by_age[TOTAL] * file.fish_per_count, source)
        if not river.needs_sexes:  # every spawner counts alike, whatever its age
            river = river.model_copy(update={"groups": {EVERY_GROUP: Group()}})
    counts = counts_by_group(river, by_age, source, population.notes) * file.fish_per_count
    if not file.cv:
        population.notes.append(f"{source}: spawners are taken as exact; `cv` under [spawners] gives them an error.")
    error = streams.draw(Uncertain(median=1, cv=file.cv), "count error")
    earlier = counts[counts.index < (outlook.year or np.inf)]
    return {year: counted.to_numpy()[:, None] * error for year, counted in earlier.iterrows()}


def _doubts_of_a_total(outlook: Outlook, spawners: pd.Series, source: str) -> list[str]:
    """A total may hold ages that the limit does not count."""
    river, runs = outlook.river, outlook.runs
    counted = list(group_of_ages(river, runs.counts.columns, source, [])) if runs else []
    if (
        runs is None
        or river.returns is None
        or not (others := [age for age in runs.counts.columns if age not in (*counted, TOTAL)])
    ):
        return total_taken_as_an_age(river, [TOTAL], source)
    counts_per_fish = np.median(outlook.population.in_force.efficiency) / river.returns.fish_per_count
    came = runs.counts[counted].sum(axis=1, skipna=False) / counts_per_fish
    if (spawners / came).median() > MORE_THAN_CAME:
        raise InputError(
            f"{source} gives no ages, and has more spawners than there were returns of age {listing(counted)}. So it "
            f"seems to include age {listing(others)}, which the limit does not count. Give the spawners by age."
        )
    return [
        f"{source} gives no ages, so all its fish are counted towards the limit. If it includes age {listing(others)}, "
        "the past chances are too high. Give the spawners by age."
    ]


def recent_status(outlook: Outlook, past: Sequence[Row]) -> list[Row]:
    """The mean chance over the river's number of years, ending with the last that was counted."""
    if not past:
        return []
    rule, last = outlook.river.status or Status(), past[-1]["year"]
    recent = [row for row in past if row["year"] > last - rule.years]
    chance, thresholds = np.mean([row["probability"] for row in recent]), sorted(rule.grades, reverse=True)
    missed = [threshold for threshold in thresholds if round(chance, 9) < threshold]
    return [
        {
            "river": outlook.river.name,
            "first_year": last - rule.years + 1,
            "last_year": last,
            "years_counted": len(recent),
            "probability": chance,
            "grade": 1 + len(missed) if thresholds else None,
            "thresholds": thresholds,
        }
    ]
