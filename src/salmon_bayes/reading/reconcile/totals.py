"""Where a file has a total, the ages must roughly add up to it."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from salmon_bayes.errors import AmbiguousInput, column_choice, listing
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.ages import ALL_AGES
from salmon_bayes.reading.reconcile.counts import RARE, USUAL_GAP, Counts
from salmon_bayes.reading.reconcile import shares
from salmon_bayes.reading.guess.beside import Beside, Total
from salmon_bayes.reading.guess.likes import age_choices, is_unaged
from salmon_bayes.reading.reconcile.remarks import Remarks

LARGEST_GAP = 0.25  # in any one year
SAMPLE_RATIO = 5  # a run this many times the fish that were aged
MOST_COLUMNS_TRIED = 20


def reconcile(counts: Counts, beside: Beside, remarks: Remarks) -> tuple[Counts, Total | None]:
    """The counts as numbers of fish, and the total that they add up to."""
    totals = beside.totals(counts)
    if whole := shares.whole_of_shares(counts, totals, beside.reshaped):
        run = shares.run_of_shares(counts, totals, whole, beside, remarks)
        _check_no_share_is_dropped(counts, whole, beside, remarks)
        return shares.from_shares(counts, run, whole, remarks), run
    if list(counts.ages) == [ALL_AGES]:
        totals = [total for total in totals if total.kind in ("run", "total")]
    gaps = [(gap, total) for total in totals if (gap := _usual_gap(counts, total)) is not None]
    if not gaps:
        return counts, None
    gap, best = min(gaps, key=lambda pair: abs(pair[0]))
    if abs(gap) <= USUAL_GAP:
        if larger := _run_of_sample(counts, best, gaps, beside, remarks):
            return shares.from_sample(counts, larger, beside, remarks), larger
        if runs := [total for gap, total in gaps if total.kind == "run" and gap < -USUAL_GAP]:
            sentence = (
                f"the ages add up to '{best.header}', so that is what is read, not the larger '{runs[0].header}'."
            )
            remarks.note(counts, "part", f'{sentence} --column "run={runs[0].header}" scales them up to it.')
        return _checked_by_year(counts, best, beside, remarks), best
    if "run" in beside.table.chosen:
        return shares.from_sample(counts, best, beside, remarks), best
    # Spawners or a sample are only a part of the run, so the ages may exceed them, but cannot fall short.
    is_of_the_run = not names.words(beside.reshaped.kind) - {"number", "run", "return", "spawners", "total", "fish"}
    for gap, total in gaps:
        finding = f"come to {1 + gap:.0%} of '{total.header}' in the usual year"
        if total.kind in ("run", "total") or (gap < 0 and is_of_the_run and _is_same_run(counts, total, gap, beside)):
            _object(counts, total, finding, beside, remarks)
            break
        if gap < 0 and is_of_the_run:
            remarks.note(counts, "short", f"the ages only {finding}. Check that none is missing.")
    return counts, None


def _check_no_share_is_dropped(counts: Counts, whole: int, beside: Beside, remarks: Remarks) -> None:
    everything = Total("100%", "total", np.full(len(counts.years), float(whole)), None)
    closers = _closers(counts, everything, beside)
    if not all(is_unaged(beside.table.headers[column]) for column in closers):
        _object(counts, everything, "are shares that fall short of 100%", beside, remarks)


def _is_same_run(counts: Counts, total: Total, gap: float, beside: Beside) -> bool:
    """Whether the ages are a part of this column's fish, or a sample of them."""
    years = _comparable(counts, total)
    own, whole = np.log(counts.sums[years]), np.log(total.values[years])
    move_together = np.ptp(own) > 0 and np.ptp(whole) > 0 and np.corrcoef(own, whole)[0, 1] > 0.7
    return bool(move_together or 1 + gap < 1 / SAMPLE_RATIO or _closers(counts, total, beside))


def _comparable(counts: Counts, total: Total) -> np.ndarray:
    return counts.complete & (total.values > 0) & (counts.sums > 0)


def _sums(counts: Counts, total: Total) -> np.ndarray:
    """With the jacks, or without them where that is nearer: many agencies' totals are of adults."""
    jacks = [column for column, age in enumerate(counts.ages) if age.label in ("jacks", "2")]
    if not jacks or len(counts.ages) < 3:
        return counts.sums
    years = _comparable(counts, total)
    adults = counts.sums - np.nansum(counts.values[:, jacks], axis=1)
    return min((counts.sums, adults), key=lambda sums: abs(sums - total.values)[years].sum())


def _usual_gap(counts: Counts, total: Total) -> float | None:
    """The share by which the ages exceed the total in the median year."""
    years = _comparable(counts, total)
    if not years.any():
        return None
    gaps = _sums(counts, total)[years] / total.values[years] - 1
    return float(np.copysign(np.median(abs(gaps)), np.median(gaps)))


def _run_of_sample(
    counts: Counts, matched: Total, gaps: list[tuple[float, Total]], beside: Beside, remarks: Remarks
) -> Total | None:
    """The run, if the ages only add up to the number of fish that were aged."""
    larger = [total for gap, total in gaps if gap < -USUAL_GAP and total.kind != "sample"]
    if matched.kind == "sample" and larger:
        return larger[0]
    if matched.kind == "sample" and not beside.reshaped.are_chosen:
        headers = [beside.table.headers[column] for column in beside.numbers]
        raise AmbiguousInput(
            f"{remarks.where(counts)}: the ages add up to '{matched.header}', so they are only a sample. Name the run "
            "with --column run=HEADER, or add a column for it. If every fish was aged, give "
            f'--column "run={matched.header}".',
            column_choice("run", headers),
        )
    far_larger = [total for gap, total in gaps if 1 + gap < 1 / SAMPLE_RATIO]
    if far_larger and matched.kind in ("total", "count") and not beside.reshaped.are_chosen:
        run = far_larger[0].header
        raise AmbiguousInput(
            f"{remarks.where(counts)}: the ages add up to '{matched.header}', but '{run}' is many times larger, so "
            f'they may be only a sample. To scale them up to it, give --column "run={run}". To take them as they '
            f'are, give --column "run={matched.header}".',
            column_choice("run", [run, matched.header]),
        )
    return None


def _checked_by_year(counts: Counts, total: Total, beside: Beside, remarks: Remarks) -> Counts:
    years, sums = _comparable(counts, total), _sums(counts, total)
    gaps = abs(sums - total.values)
    closers = _closers(counts, total, beside) if gaps[years].sum() > 0.002 * sums[years].sum() else []
    is_slight = gaps[years].sum() < RARE * sums[years].sum()
    if closers and not (is_slight and all(is_unaged(beside.table.headers[column]) for column in closers)):
        _object(counts, total, f"fall short of '{total.header}'", beside, remarks)
    off = years & (gaps > LARGEST_GAP * total.values) & (gaps > 0.02 * np.median(total.values[years])) & (gaps > 2)
    if off.any():
        at = np.flatnonzero(off)[-1]
        finding = (
            f"do not add up to '{total.header}' in {listing(counts.years[off], 8)} "
            f"({sums[at]:,.0f} against {total.values[at]:,.0f} in {counts.years[at]})"
        )
        # The last years weigh most in a forecast.
        if off.sum() > years.sum() / 10 or off[years][-3:].any():
            _object(counts, total, finding, beside, remarks)
        else:
            remarks.note(counts, "off", f"the ages {finding}. They were used as they are.")
    else:
        worst = (gaps[years] / total.values[years]).max()
        within = f"to within {max(worst, 0.001):.1%}" if worst > 1e-4 else "exactly"
        remarks.confirm(counts, f"the ages add up to '{total.header}' {within}, in all {years.sum()} whole years.")
    unaged = counts.counted.any(axis=1) & (counts.sums == 0) & (total.values > 0)
    if unaged.any():
        remarks.note(
            counts, "unaged", f"left out {listing(counts.years[unaged], 8)}: there is a run, but every age is 0."
        )
    return replace(counts, totals=total.values).blanked(unaged)


def _closers(counts: Counts, total: Total, beside: Beside) -> list[int]:
    """The fewest unused columns that would close the gap."""
    years = _comparable(counts, total)
    gap = (total.values - _sums(counts, total))[years]
    columns = {}
    for column, values in beside.numbers.items():
        own = counts.by_year(values)
        if own is not None and column != total.column and 0 < np.nansum(own[years]) <= 1.2 * abs(gap).sum():
            columns[column] = np.nan_to_num(own[years])
    tried = list(columns)[:MOST_COLUMNS_TRIED]
    left = {
        group: abs(gap - sum(columns[column] for column in group)).sum() / abs(gap).sum()
        for group in (*(group for size in (1, 2, 3) for group in combinations(tried, size)), tuple(columns))
        if group
    }
    best = min(left, key=lambda group: left[group] + 0.005 * len(group), default=())
    return list(best) if best and left[best] <= 0.2 and years.sum() > len(best) else []


def _object(counts: Counts, total: Total, finding: str, beside: Beside, remarks: Remarks) -> None:
    """Stops, unless the user chose the columns, and so knows that they are not the whole run."""
    table, has_ages = beside.table, list(counts.ages) != [ALL_AGES]
    subject = f"the ages ({listing(age.label for age in counts.ages)})" if has_ages else "the counts"
    if beside.reshaped.are_chosen:
        remarks.note(counts, "apart", f"{subject} {finding}.")
        return
    closers, choices = _closers(counts, total, beside), []
    if closers:
        header = table.headers[closers[0]]
        advice = (
            f"{table.columns(closers)} would close the gap. If those are fish of some age, say which, as in "
            f'--column "AGE={header}".'
        )
        choices = age_choices(counts.ages, [table.headers[column] for column in closers])
    else:
        advice = "No other column would close the gap, so an age may be missing or a number wrong."
    if total.column is not None:
        role, action = ("run", "scale the ages to") if counts.ages[1:] else ("count", "read")
        advice += (
            f" To {action} '{total.header}', give --column "
            f'"{role}={total.header}". If it is not their total, give --column "ignore={total.header}".'
        )
        choices += [column_choice(role, [total.header]), column_choice("ignore", [total.header])]
    raise AmbiguousInput(f"{remarks.where(counts)}: {subject} {finding}. {advice}", *choices)
