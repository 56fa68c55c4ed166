"""One stock's counts -> its broods: each year's spawners, and the fish that came of them."""

from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.ages import Age
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reading.reconcile.clock import by_return_year, is_staircase
from salmon_bayes.reading.reconcile.counts import Counts, in_years
from salmon_bayes.reading.reconcile.fish import Fish, Remarks
from salmon_bayes.reading.reconcile.overlaps import without_overlaps
from salmon_bayes.reading.reconcile.placeholders import sudden_zeros, without_placeholders
from salmon_bayes.reading.reconcile.series import SAMPLES, series_of
from salmon_bayes.reading.reconcile.totals import checked_against
from salmon_bayes.reading.records import Records, are_repeats
from salmon_bayes.reading.rows import Arrays
from salmon_bayes.recruitment.input import broods
from salmon_bayes.recruitment.input.broods import year_step
from salmon_bayes.recruitment.input.runs import COUNTS, CVS, RunTable, filled

MOST_BROODS = 500
PINK_AGE = 2
ADULTS = ("recruits", "run", "count")


@dataclass(frozen=True)
class Stock:
    """`broods` has the year, spawners and recruits that can be fitted, and `notes` tell of those that cannot.

    `spawners` has every counted year.
    """

    name: str
    species: str
    broods: pd.DataFrame
    spawners: pd.Series
    run_table: RunTable | None
    notes: list[str]


@dataclass(frozen=True)
class Tracing:
    """How a table's fish are traced to their parents."""

    records: Records
    parents: str
    offspring: str
    return_age: int | None
    smolt_age: int | None
    remarks: Remarks
    is_guess: bool

    def stock(self, fish: Fish, name: str, rows: Arrays) -> Stock:
        """`rows` are the stock's own records."""
        years, dated = np.unique(rows["year"]), self.records.dated
        if len(years) > MOST_BROODS:
            raise InputError(f"{self.records.source} has over {MOST_BROODS} rows for one stock. Name the stocks.")
        summed = {holds: own.summed() for holds, own in fish.aged.items() if own.clock != "brood"}
        wholes: Arrays = defaultdict(lambda: np.full(len(years), np.nan))
        wholes |= {holds: own.at(years) for holds, own in (summed | fish.whole).items()}
        spawners, ages, run_table, notes = wholes[self.parents], self._ages(fish), None, list[str]()
        whole = next((holds for holds in ADULTS if holds in fish.whole), None)
        adults = fish.whole[whole] if whole else ages
        is_by_brood = not dated or (adults.clock != "return" if adults else "harvest" not in fish.whole)
        if self.offspring == "smolts":
            smolts, is_by_brood = self._smolts(fish, pd.Series(wholes["smolts"], years), notes)
            recruits = _at(smolts, years)
        elif is_by_brood:
            recruits = _of_brood_table(fish, ages, years, wholes[whole] if whole else np.full(len(years), np.nan))
        else:
            run_table = self._run_table(fish, ages, years, wholes, rows)
            spawners, recruits = run_table.spawners, _at(run_table.recruits(), years)
        marks = {int(year): mark for year, mark in zip(rows["year"], rows["mark"], strict=True) if mark}
        kept = broods.heeding_marks(years, recruits, marks, dated, is_by_brood, notes)
        is_summed = run_table is not None or (ages is not None and ages.clock != "return")
        usable = broods.usable(years[kept], spawners[kept], recruits[kept], dated, is_summed, notes)
        is_counted = ~np.isnan(spawners)
        counted = pd.Series(spawners[is_counted], pd.Index(years[is_counted], name="year"))
        return Stock(name, max(rows["species"]), usable, counted, run_table, notes)

    def _ages(self, fish: Fish) -> Counts | None:
        """The adults by age, or a sample of them."""
        sample = next((fish.aged[holds] for holds in SAMPLES if holds in fish.aged), None)
        adults = {holds: own for holds, own in fish.aged.items() if holds != "smolts"}
        series = series_of(Fish(fish.stock, adults), Remarks())
        if sample is not None or series is None:
            return sample
        counts = without_overlaps(series.counts, self.remarks)
        if series.holds in fish.whole and series.holds != "spawners":
            total = fish.whole[series.holds].at(counts.years)
            checked_against(counts, total, self.records.header(series.holds) or "", self.remarks)
        if counts.clock == "return" and is_staircase(counts):
            self.remarks.doubt(counts, "staircase", "the older ages end in a staircase, as they do by brood year.")
        if counts.clock == "brood" and counts.ages[1:] and all(age.years_from_brood for age in counts.ages):
            self._check_zeros(counts)
        return counts

    def _check_zeros(self, by_brood: Counts) -> None:
        """A diagonal of zeros in a brood table may be a year that was not counted."""
        if not (by_brood.values == 0).any():
            return
        returns = without_placeholders(by_return_year(by_brood, Remarks()), Remarks())
        last_run = returns.years[returns.sums > 0].max(initial=0)
        years = returns.years[sudden_zeros(returns) & (returns.years < last_run)]
        if years.size:
            finding = f"no fish returned in {listing(years, 8)}, in a river that never came near zero."
            asking = Remarks(self.remarks.source, self.remarks.several_stocks, True) if self.is_guess else self.remarks
            asking.doubt(by_brood, "zeros", f'{finding} If none were counted, say missing = ["0"].')

    def _smolts(self, fish: Fish, total: pd.Series, notes: list[str]) -> tuple[pd.Series, bool]:
        """By brood year, and whether the rows are broods already."""
        counts = fish.aged.get("smolts") or fish.whole.get("smolts")
        if counts is None or counts.clock == "brood" or not self.records.dated:
            if counts is None or "smolts" in fish.whole:
                return total, True
            return pd.Series(counts.summed().at(counts.years), counts.years), True
        if "smolts" in fish.aged:
            waits = np.array([age.rank + 1 for age in counts.ages])
            return broods.from_returns(counts.years, waits, counts.values), False
        if self.smolt_age is not None:
            return total.set_axis(total.index - self.smolt_age - 1), False
        if (self.records.frame["year_of"] != "").any():
            raise InputError(f"{self.records.source} has smolts by year of going to sea, so it needs --smolt-age.")
        notes.append("took each row's smolts as the offspring of that row, since 'year_of' is not given.")
        return total, True

    def _run_table(self, fish: Fish, ages: Counts | None, years: np.ndarray, wholes: Arrays, rows: Arrays) -> RunTable:
        source, columns = self.records.source, {holds: wholes[holds] for holds in (*COUNTS, "aged")}
        given = [holds for holds in (*COUNTS, "count", "recruits") if not np.isnan(wholes[holds]).all()]
        if "run" not in fish.whole:
            # Ages that stand beside the spawners and the harvest are no third count.
            runs, has_both_parts = [own for own in given if own in ADULTS], {"spawners", "harvest"} <= set(given)
            columns["run"] = wholes[runs[0]] if runs and not has_both_parts else np.full(len(years), np.nan)
        if np.isnan([columns["harvest"], columns["run"]]).all():
            raise InputError(f"{source} needs a column of the harvest or the run, to be a run table; or of recruits.")
        if (short := columns["run"] < 0.9 * columns["spawners"]).mean() > 0.5:
            raise InputError(
                f"{source}: the run is less than its own spawners in {listing(years[short], 5)}. Give both in one unit."
            )
        is_total = rows["age"] == TOTAL if fish.whole else ~are_repeats(rows["year"], rows["holds"])
        cvs = _cvs(rows, self.records.descriptions[0].interval)
        for holds, name in zip(COUNTS, CVS, strict=True):
            own = is_total & (rows["holds"] == holds)
            columns[name] = in_years(years, rows["year"][own], cvs[own])
        if ages is not None:
            waits = np.array([self._years_from_brood(age) for age in ages.ages])
            return RunTable(years, columns, waits, in_years(years, ages.years, ages.values))
        unaged = RunTable(years, columns, np.empty(0, int), np.empty((len(years), 0)))
        in_alternate_years = year_step(years[unaged.run > 0]) == PINK_AGE
        is_pink = in_alternate_years or "pink" in max(rows["species"]).casefold()
        if self.return_age is None and not is_pink:
            raise InputError(
                f"{source} has runs but no ages, so they cannot be traced to their broods. Add a column for each age, "
                f"or give --return-age if all the fish return at one age ({PINK_AGE} for pink salmon)."
            )
        return replace(unaged, ages=np.array([self.return_age or PINK_AGE]), fish=unaged.run[:, None])

    def _years_from_brood(self, age: Age) -> int:
        if age.years_from_brood:
            return age.years_from_brood
        if age.years_at_sea is not None and self.smolt_age is not None:
            return self.smolt_age + age.years_at_sea + 1
        raise InputError(
            f"{self.records.source}: the age {age.label} does not say which brood the fish are from. Give total ages, "
            "or for sea ages give --smolt-age: the usual years in the river."
        )


def _of_brood_table(fish: Fish, ages: Counts | None, years: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """The file's own total counts where the ages are complete, or where the brood has no ages at all."""
    if ages is None or ages.clock == "return":
        return totals
    # Only the differences between the ages matter, to see which are still at sea.
    waits = np.array([age.years_from_brood or age.last_rank for age in ages.ages])
    by_age = in_years(years, ages.years, ages.values)
    summed = _at(broods.from_brood_table(years, waits, by_age), years)
    known = totals if fish.aged.keys() & set(SAMPLES) else filled(totals, summed)
    has_only_a_total = np.isnan(by_age).all(axis=1) & (totals > 0)
    return np.where(~np.isnan(summed) | has_only_a_total, known, np.nan)


def _at(series: pd.Series, years: np.ndarray) -> np.ndarray:
    return in_years(years, series.index.to_numpy(), series.to_numpy())


def _cvs(rows: Arrays, interval: float) -> np.ndarray:
    """An interval is taken as log-normal."""
    width = np.log(rows["high"] / np.where(rows["low"] > 0, rows["low"], np.nan))
    log_sd = width / (2 * NormalDist().inv_cdf((1 + interval) / 2))
    return filled(rows["cv"], np.sqrt(np.expm1(log_sd**2)))
