"""How many fish can be taken next year, and the chance that each river still meets its limit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from salmon_bayes.errors import InputError, listing, raise_problems
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import check_whole
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.toml import SpecSource
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice import counted, mixed
from salmon_bayes.spawning.advice.assembly import Advised, result_of
from salmon_bayes.spawning.advice.backtest import backtest_of
from salmon_bayes.spawning.advice.decisions import decide, stated_options
from salmon_bayes.spawning.advice.gathering import Asked, for_each, gather, outlook_before_the_season
from salmon_bayes.spawning.advice.harvest import river_harvest
from salmon_bayes.spawning.advice.outlook import Outlook
from salmon_bayes.spawning.advice.season import Day, updated
from salmon_bayes.spawning.advice.status import past_status
from salmon_bayes.spawning.river.listed import Listed, list_rivers
from salmon_bayes.spawning.river.spec import check_probability
from salmon_bayes.spawning.river.streams import SIZE

MANY_RIVERS, FEWER_DRAWS = 20, 5000


def advise(
    rivers: SpecSource | Sequence[SpecSource],
    *,
    probability: float = 0.75,
    year: int | None = None,
    on: Day = None,
    backtest: int = 0,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    age_notation: str | None = None,
) -> Result:
    """Catch advice for the year after the last counts, or for `year` from the data before it.

    Parameters
    ----------
    rivers : path, mapping, or a sequence of them
        Each river's TOML file, or a mapping with the same keys. Several rivers also get advice for a
        mixed-stock fishery, under the name "all rivers". A file with `rivers` stands for a table of them.
    probability : float
        The chance of meeting the limit that a catch must keep.
    year : int, optional
        The year to advise on. Counts and samples from that year on are not used.
    on : str or date, optional
        For a river with `[inseason]`: advise at the end of this day, and not of the last that was counted.
    backtest : int
        The number of past years to advise on too, each from the data before it.
    priors : mapping, optional
        New values for the priors of the year-to-year model, by name.
    seed : int
        The same seed gives the same numbers.
    columns, sheet, decimal, layout, age_notation : optional
        Settle how the rivers' returns files are read, as in `forecast.fit`.

    Returns
    -------
    Result
        With the estimates `returns` and `eggs` (or `spawners`), and the tables "advice", "largest_catch",
        "uncertainty", "status", "recent_status", "correlations", "backtest" and "track_record". Several rivers
        also have "rivers".

    Examples
    --------
    >>> run = {"returns": {"median": 8000, "cv": 0.3}}
    >>> result = advise({"requirement": {"spawners": 5000}, "groups": {"all": run}})
    >>> result.table("largest_catch")["catch"].tolist()
    [1563]
    """
    probability, reading = check_probability(probability), Reading(columns, sheet, decimal, layout, age_notation)
    check_whole("number of years to backtest", backtest, 0, 300)
    asked, listed = Asked(year, on, backtest, priors, seed, reading), list_rivers(rivers)
    if not listed.names or len(set(listed.names)) < len(listed.names) or mixed.ALL_RIVERS in listed.names:
        raise InputError(f"Give one or more rivers, each with a `name` of its own. These are: {listing(listed.names)}.")
    evidence = gather(listed, asked)
    outlooks = for_each(
        listed, evidence, lambda own: outlook_before_the_season(own, asked), "Drawing each river's fish"
    )
    # Rivers from a table share no fishery unless one is stated.
    are_mixed = not listed.rows or any(own.fishery.mixed_shares is not None for own in outlooks.values())
    past = backtest_of(list(outlooks.values()), probability, backtest, reading, are_mixed) if backtest else []
    draws = FEWER_DRAWS if len(outlooks) > MANY_RIVERS and not are_mixed else SIZE

    def advised(outlook: Outlook) -> Advised:
        if season := evidence[outlook.river.name].season:
            outlook = updated(outlook, season)
        counted.check_the_unit_of_a_fit(outlook.river, outlook.chain)
        outlook = replace(outlook, chain=outlook.chain.reordered(np.arange(draws)))
        harvest, status = river_harvest(outlook), past_status(outlook)
        return Advised(outlook, decide(harvest, probability, stated_options(outlook, harvest)), status)

    each = for_each(listed, outlooks, advised, "Advising on each river")
    if not each:
        raise_problems("The table of rivers", _problems(listed))
    return result_of(list(each.values()), listed, are_mixed, probability, past)


def _problems(listed: Listed) -> list[str]:
    return [f"{name}: {problem}" for name, problem in listed.problems.items()]
