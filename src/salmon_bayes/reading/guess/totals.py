"""Whether the ages are fish, shares or a sample, judged by the columns that could be their total."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from salmon_bayes.errors import AmbiguousInput, InputError, column_choice, listing
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.ages import ALL_AGES
from salmon_bayes.reading.guess import roles
from salmon_bayes.reading.guess.beside import Beside, Total
from salmon_bayes.reading.guess.likes import age_choices, is_unaged
from salmon_bayes.reading.guess.series import optional
from salmon_bayes.reading.reconcile.counts import RARE, USUAL_GAP, Counts
from salmon_bayes.reading.reconcile.fish import Remarks
from salmon_bayes.reading.reconcile.overlaps import without_overlaps
from salmon_bayes.reading.reconcile.series import FEWEST_LISTED, LEAST_LISTED
from salmon_bayes.reading.reconcile.totals import comparable, nearest_sums, usual_gap

MOST_ROUNDED = 1.035  # whole percentages may add up to this
SAMPLE_RATIO = 5  # a run this many times the fish that were aged
MOST_COLUMNS_TRIED = 20
FISH, SAMPLE = "fish", "a sample"


@dataclass(frozen=True)
class Verdict:
    """The ages `are` fish, a sample, or shares of 1 or of 100. `total` is a column, or None for rows of totals."""

    are: str | int = FISH
    total: int | None = None
    kind: str = ""  # empty if nothing is their total


def describe_totals(beside: Beside) -> bool:
    """As most stocks have it; one that differs is refused. Returns whether every stock's ages have a total."""
    part, verdicts = beside.part, {}
    remarks = Remarks(beside.table.source, len(beside.stocks) + len(part.refused) > 1, is_guess=True)
    unheard = Remarks(remarks.source, remarks.several_stocks, is_guess=True)  # these are made again in reading
    for counts in beside.stocks:
        try:
            verdicts[counts.stock] = _verdict(without_overlaps(counts, unheard), beside, remarks)
        except InputError as error:
            part.refused[counts.stock] = error
    if not verdicts:
        raise next(iter(part.refused.values()))
    are = Counter(verdict.are for verdict in verdicts.values()).most_common(1)[0][0]
    for stock in (stock for stock, verdict in verdicts.items() if verdict.are != are):
        part.refused[stock] = part.doubt(f"the ages of {stock} are not in the unit of the other stocks'.")
    matched = Counter(verdict for verdict in verdicts.values() if verdict.are == are and verdict.kind)
    if matched:
        _write(matched.most_common(1)[0][0], beside)
    beside.table.notes += remarks.notes()
    return all(verdict.kind for verdict in verdicts.values())


def _write(verdict: Verdict, beside: Beside) -> None:
    part, said, total = beside.part, beside.part.description, verdict.total
    ages, once = said.column[0], said.all_ages
    holds = {"run": "run", "spawners": "spawners"}.get(verdict.kind, "count")
    if total is None or beside.ages == [ALL_AGES] or said.column[1:]:
        return
    if verdict.are == FISH:
        holds = holds if ages.holds == "count" else ages.holds
        part.say(column=(replace(ages, holds=holds),))
        has_rows_of_totals = any(fish.whole for fish in beside.fish.values())
        if holds != "spawners" and not has_rows_of_totals:  # spawners are named later, as a series of their own
            part.add(replace(optional(part, total, holds)[0], age=once, unit=ages.unit))
        return
    out_of = None if verdict.are == SAMPLE else int(verdict.are)
    part.say(column=(replace(ages, holds="age_sample", out_of=out_of, unit=None, females=False),))
    if verdict.kind == "run":
        stated = roles.holds_in([beside.table.headers[total]])
        holds = "run" if stated == "count" else stated
    part.add(part.column([total], holds, age=once))
    if verdict.kind == "spawners" and out_of and (taken := roles.removals(part, beside.numbers)):
        part.add(part.column([roles.only_harvest(part, total, taken, "run")], "harvest", age=once))


def _verdict(counts: Counts, beside: Beside, remarks: Remarks) -> Verdict:
    totals, is_run_chosen = beside.totals(counts), "run" in beside.table.chosen
    if whole := _whole_of_shares(counts, totals, beside):
        in_all = whole / (beside.part.description.column[0].out_of or 1)
        everything = Total("100%", "total", np.full(len(counts.years), in_all), None)
        if not all(is_unaged(beside.table.headers[column]) for column in _closers(counts, everything, beside)):
            _object(counts, everything, "are shares that fall short of 100%", beside, remarks)
        run = _run_of_shares(counts, totals, whole, beside, remarks)
        return Verdict(whole, run.column, run.kind)
    totals = [total for total in totals if list(counts.ages) != [ALL_AGES] or total.kind in ("run", "total")]
    gaps = [(gap, total) for total in totals if (gap := usual_gap(counts, total.values)) is not None]
    if not gaps:
        return Verdict()
    gap, best = min(gaps, key=lambda pair: abs(pair[0]))
    if abs(gap) <= USUAL_GAP:
        return _matching(counts, best, gaps, beside, remarks)
    if is_run_chosen:
        if len(counts.ages) < 3 and any("jack" in beside.table.headers[column].lower() for column in beside.read):
            raise beside.part.doubt(f"jacks and one other age are predictors of '{best.header}', and not all its ages.")
        return Verdict(SAMPLE, best.column, best.kind)
    # Spawners or a sample are only a part of the run, so the ages may exceed them, but cannot fall short.
    is_of_the_run = not beside.words - {"number", "run", "return", "spawners", "total", "fish"}
    for gap, total in gaps:
        finding = f"come to {1 + gap:.0%} of '{total.header}' in the usual year"
        is_a_sample = 1 + gap < 1 / SAMPLE_RATIO and not beside.words & {"harvest", "hatchery"}
        is_short = gap < 0 and is_of_the_run
        if total.kind in ("run", "total") or is_a_sample or (is_short and _move_with(counts, total, beside)):
            _object(counts, total, finding, beside, remarks)
            break
        if is_short:
            remarks.note(counts, "short", f"the ages only {finding}. Check that none is missing.")
    return Verdict()


def _matching(
    counts: Counts, best: Total, gaps: list[tuple[float, Total]], beside: Beside, remarks: Remarks
) -> Verdict:
    """The ages add up to `best`, which may be only the number of fish that were aged."""
    larger = [(gap, total) for gap, total in gaps if gap < -USUAL_GAP and total.kind != "sample"]
    if best.kind == "sample" and larger:
        return Verdict(SAMPLE, larger[0][1].column, larger[0][1].kind)
    is_dwarfed = best.kind in ("total", "count") and any(1 + gap < 1 / SAMPLE_RATIO for gap, _ in larger)
    if (best.kind == "sample" or is_dwarfed) and not beside.are_chosen:
        beside_it = f", beside the far larger '{larger[0][1].header}'" if larger else ""
        raise AmbiguousInput(
            f"{remarks.where(counts)}: the ages add up to '{best.header}'{beside_it}, so they may be only a sample.",
            column_choice("run", (beside.table.headers[column] for column in beside.numbers)),
        )
    if runs := [total.header for _, total in larger if total.kind == "run"]:
        finding = f"the ages add up to '{best.header}'"
        remarks.note(counts, "part", f"{finding}, so that is read, not the larger '{runs[0]}'.")
    years, sums = comparable(counts, best.values), nearest_sums(counts, best.values)
    short = abs(sums - best.values)[years].sum() / sums[years].sum()
    closers = _closers(counts, best, beside) if short > 0.002 else []
    if closers and not (short < RARE and all(is_unaged(beside.table.headers[column]) for column in closers)):
        _object(counts, best, f"fall short of '{best.header}'", beside, remarks)
    return Verdict(FISH, best.column, best.kind)


def _whole_of_shares(counts: Counts, totals: list[Total], beside: Beside) -> int | None:
    """1 or 100 if the ages are shares, which add up to about that in every year."""
    if stated := beside.part.description.column[0].out_of:
        return int(stated)
    aged = counts.complete & (counts.sums > 0)
    sums = counts.sums[aged]
    if len(counts.ages) < 2 or not sums.size or sums.min() > 100 * MOST_ROUNDED:
        return None
    whole = 1 if np.median(sums) < 10 else 100
    runs = [total for total in totals if not _is_the_whole(total, whole)]
    if any(np.allclose(total.values[aged], sums, rtol=0.03) for total in runs):
        return None
    # Fish are whole, so numbers with decimals that never pass 100 are shares even if they add up to much less.
    has_decimals = (np.nan_to_num(counts.values) % 1 > 0).mean() > 0.5
    least = FEWEST_LISTED if has_decimals else LEAST_LISTED
    is_near = ((sums >= least * whole) & (sums <= MOST_ROUNDED * whole)).mean() >= 0.9
    ages_vary = np.ptp(np.nan_to_num(counts.values[aged]), axis=0).any()
    is_exact = np.allclose(sums, whole, rtol=0.015) and ages_vary
    # A small run can stay near 100 for a few years by chance.
    has_run = any(total.kind in ("run", "total") for total in runs)
    fewest_years = 2 if has_run else 3 if is_exact else 5 if has_decimals else 8
    is_overruled = beside.are_chosen and not (is_exact or runs)
    # The share of the ages that are left off would vary, but the size of a sample need not.
    is_sample = not (has_decimals or is_exact) and ((ages_vary and np.ptp(sums) == 0) or "number" in beside.words)
    return whole if is_near and len(sums) >= fewest_years and not (is_overruled or is_sample) else None


def _is_the_whole(total: Total, whole: int) -> bool:
    values = total.values[total.values > 0]
    return bool(((values >= LEAST_LISTED * whole) & (values <= MOST_ROUNDED * whole)).all())


def _run_of_shares(counts: Counts, totals: list[Total], whole: int, beside: Beside, remarks: Remarks) -> Total:
    runs = [own for own in totals if own.kind != "sample" and own.column is not None and not _is_the_whole(own, whole)]
    best = [total for total in runs if total.kind == runs[0].kind]
    # N may be the run or the number aged, and beside a harvest rate the spawners are only a part of the run.
    names_a_harvest = "harvest" in names.words(" ".join(beside.table.headers))
    has_only_a_rate = names_a_harvest and not roles.removals(beside.part, beside.numbers)
    is_doubtful = any(names.plain(own.header) == "n" or (own.kind == "spawners" and has_only_a_rate) for own in best)
    if len(best) == 1 and (not is_doubtful or "run" in beside.table.chosen):
        return best[0]
    raise AmbiguousInput(
        f"{remarks.where(counts)}: the ages add up to about {whole} in every year, so they look like shares, but no "
        "one column is clearly their run.",
        column_choice("run", (beside.table.headers[column] for column in beside.numbers)),
    )


def _move_with(counts: Counts, total: Total, beside: Beside) -> bool:
    """Whether the ages are a part of this column's fish."""
    years = comparable(counts, total.values)
    own, whole = np.log(counts.sums[years]), np.log(total.values[years])
    move_together = np.ptp(own) > 0 and np.ptp(whole) > 0 and np.corrcoef(own, whole)[0, 1] > 0.7
    return bool(move_together or _closers(counts, total, beside))


def _closers(counts: Counts, total: Total, beside: Beside) -> list[int]:
    """The fewest unused columns that would close the gap."""
    years = comparable(counts, total.values)
    gap = (total.values - nearest_sums(counts, total.values))[years]
    columns = {}
    for column, values in beside.numbers.items():
        own = counts.by_year(values / (beside.part.description.column[0].out_of or 1))
        if own is not None and column != total.column and 0 < np.nansum(own[years]) <= 1.2 * abs(gap).sum():
            columns[column] = np.nan_to_num(own[years])
    tried = list(columns)[:MOST_COLUMNS_TRIED]
    groups = [*(group for size in (1, 2, 3) for group in combinations(tried, size)), tuple(columns)]
    left = {group: abs(gap - sum(columns[c] for c in group)).sum() / abs(gap).sum() for group in groups if group}
    best = min(left, key=lambda group: left[group] + 0.005 * len(group), default=())
    return list(best) if best and left[best] <= 0.2 and years.sum() > len(best) else []


def _object(counts: Counts, total: Total, finding: str, beside: Beside, remarks: Remarks) -> None:
    """Stops, unless the user chose the columns, and so knows that they are not the whole run."""
    table, has_ages = beside.table, list(counts.ages) != [ALL_AGES]
    subject = f"the ages ({listing(age.label for age in counts.ages)})" if has_ages else "the counts"
    if beside.are_chosen:
        remarks.note(counts, "apart", f"{subject} {finding}.")
        return
    closers = _closers(counts, total, beside)
    why = "No other column would close the gap, so an age may be missing, or these may be only a sample."
    choices = age_choices(counts.ages, [table.headers[column] for column in closers])
    choices += [column_choice(role, [total.header]) for role in ("count", "run", "ignore") if total.column is not None]
    why = f"{table.columns(closers)} would close the gap." if closers else why
    raise AmbiguousInput(f"{remarks.where(counts)}: {subject} {finding}. {why}", *choices)
