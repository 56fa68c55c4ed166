"""What turns the spawners of a saved fit into the river's single fish, where that can be known."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from salmon_bayes.errors import AmbiguousInput, Choice, InputError
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.description import descriptions_in
from salmon_bayes.reading.toml import DataFile
from salmon_bayes.recruitment.limits import FittedPoint
from salmon_bayes.reporting import words
from salmon_bayes.spawning.river.data import counts_by_age
from salmon_bayes.spawning.river.files import InSeason, Returns
from salmon_bayes.spawning.river.spec import River

USUAL_AGE, FEWEST_SHARED_YEARS = 4, 5
SAME_NUMBERS = 0.1  # on the log scale: the same fish, added up by brood and by year
SMALLEST_TOLD_APART = 1.5


@dataclass(frozen=True)
class Conversion:
    """`times` multiplies the fit's spawners. With a `counted_share` they are a trap's, and are divided by it too.

    `doubt` says why that may be wrong, where only the user can tell.
    """

    times: float = 1
    counted_share: float | None = None
    reasons: tuple[str, ...] = ()
    doubt: str = ""

    @property
    def factor(self) -> float:
        return self.times / (self.counted_share or 1)

    def by(self, times: float, reason: str) -> "Conversion":
        return self if times == 1 else replace(self, times=self.times * times, reasons=(*self.reasons, reason))


def ask_for_a_multiplier(doubt: str, *likely: float) -> AmbiguousInput:
    values = tuple(dict.fromkeys(f"{value:.6g}" for value in (*likely, 1)))
    return AmbiguousInput(
        f"{doubt} A limit and a run must be in one unit. Under [requirement], give the `multiplier` that turns the "
        "fit's numbers into the whole river's single fish or eggs; it is 1 if they are those already.",
        Choice("requirement.multiplier", values),
    )


def conversion_of(river: River, fit: FittedPoint, reading: Reading | None) -> Conversion:
    scale = fit.meaning.fish_per_unit if fit.meaning else None
    conversion = Conversion().by(scale or 1, f"its file counts in units of {scale or 1:,.10g}")
    if fit.is_in_females and river.unit != "females":
        conversion = _with_males(river, fit, conversion)
    if fit.unit == "spawners" and not scale and river.spawners and _is_from(fit, river.spawners):
        scale = river.spawners.fish_per_count
        conversion = conversion.by(scale, f"each count in {river.spawners.file.name} stands for {scale:,.10g} fish")
    if river.returns and (river.returns.efficiency or river.returns.fish_per_count != 1):
        conversion = _as_the_returns(river, river.returns, fit, conversion, scale, reading)
    if fit.meaning and fit.meaning.holds == "index" and not conversion.counted_share:
        return replace(conversion, doubt="The fit's spawners are an index: a part of the river's.")
    return conversion


def _is_from(fit: FittedPoint, table: DataFile) -> bool:
    files = [Path(own.file) for own in descriptions_in(table.file)] or [table.file]
    return fit.meaning is not None and fit.meaning.source.startswith(files[0].name)


def refuse_scaling_twice(river: River) -> None:
    for table in (river.returns, river.spawners, river.smolts, river.inseason):
        if table is None or table.fish_per_count in (None, 1):
            continue
        described = descriptions_in(table.file)
        factors = {own.times for own in described} | {column.times for own in described for column in own.column}
        if factors - {None, 1}:
            raise InputError(f"{table.file.name} already turns its counts into fish with `times`. Drop fish_per_count.")


def _with_males(river: River, fit: FittedPoint, conversion: Conversion) -> Conversion:
    if fit.recruits_are_adults and fit.per_recruit and fit.per_recruit < 1:
        return conversion.by(1 / fit.per_recruit, f"it counts females, {words.level(fit.per_recruit)} of the fish")
    if river.returns and _is_from(fit, river.returns) and fit.recruits_are_adults:  # the run is of females too
        return conversion
    return replace(conversion, doubt="The fit's limit is in females, and the groups give no female_share.")


def _as_the_returns(
    river: River, returns: Returns, fit: FittedPoint, so_far: Conversion, scale: float | None, reading: Reading | None
) -> Conversion:
    """The counts of [returns] are scaled up to the run. So is a fit to those same counts."""
    name, is_same_file = returns.file.name, _is_from(fit, returns)
    if fit.unit == "eggs":
        doubt = f"The fit's eggs come from {name}, whose counts see only a part of the run."
        return replace(so_far, doubt=doubt) if is_same_file and returns.efficiency else so_far

    counts = counts_by_age(river, returns, reading, []).sum(axis=1, min_count=1).dropna()
    ratio = _recruits_over_counts(fit, counts) or (1 if is_same_file else None)
    if ratio is None:
        return so_far
    conversion, per_count = so_far, returns.fish_per_count
    if not scale and is_nearer(ratio, 1, than=per_count):
        conversion = conversion.by(per_count, f"each count in {name} stands for {per_count:,.10g} fish")
        scale = per_count
    over_counted_fish = ratio * (scale or 1) / per_count

    share = returns.efficiency.centre if returns.efficiency else 1
    can_be_told = is_same_file or 1 / share >= SMALLEST_TOLD_APART
    if can_be_told and is_nearer(over_counted_fish, 1, than=1 / share):
        reason = f"like the counts in {name}, it sees {words.percent(share, 1)} of the run"
        conversion = replace(conversion, counted_share=share, reasons=(*conversion.reasons, reason))
    if conversion == so_far or is_same_file or abs(math.log(over_counted_fish)) < SAME_NUMBERS:
        return conversion
    return replace(conversion, doubt=f"The fit's recruits are as few as the counts in {name}, before those are scaled.")


def check_beside_a_counter(river: River, totals: pd.Series, counter: InSeason, reading: Reading | None) -> None:
    """Daily counts are scaled up to the run, so a fit to their yearly `totals` would be too low a limit."""
    requirement = river.requirement
    if not requirement.fit or requirement.multiplier or 1 / counter.seen < SMALLEST_TOLD_APART:
        return
    fit = requirement.fitted
    conversion, ratio = conversion_of(river, fit, reading), _recruits_over_counts(fit, totals)
    if ratio is None or conversion.counted_share:
        return
    over_counted_fish = ratio * ((fit.meaning and fit.meaning.fish_per_unit) or 1)
    if counter.seen < over_counted_fish and is_nearer(over_counted_fish, 1, than=1 / counter.seen):
        doubt = f"The fit's recruits are as few as the counts in {counter.file.name}, before those are scaled."
        raise ask_for_a_multiplier(doubt, conversion.factor / counter.seen)


def is_nearer(number: float, to: float, than: float) -> bool:
    return abs(math.log(number / to)) < abs(math.log(number / than))


def _recruits_over_counts(fit: FittedPoint, counts: pd.Series) -> float | None:
    """In the years that they share, if there are enough."""
    if fit.returning.empty or not fit.per_recruit or not counts.sum():
        return None
    recruits = fit.returning.set_axis(fit.returning.index + USUAL_AGE) / (fit.per_recruit if fit.is_in_females else 1)
    shared = recruits.index.intersection(counts.index)
    if len(shared) >= FEWEST_SHARED_YEARS and counts[shared].sum():
        recruits, counts = recruits[shared], counts[shared]
    return float(recruits.mean() / counts.mean())
