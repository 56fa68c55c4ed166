"""Ages that are given as shares of the run, or as a sample of it."""

from dataclasses import replace

import numpy as np

from salmon_bayes.errors import AmbiguousInput, InputError, column_choice, listing
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.reconcile.counts import Counts
from salmon_bayes.reading.layouts.harvests import harvest_columns, sum_header
from salmon_bayes.reading.layouts.reshaped import Reshaped
from salmon_bayes.reading.guess.beside import Beside, Total
from salmon_bayes.reading.reconcile.remarks import Remarks

LEAST_LISTED, MOST_ROUNDED = 0.8, 1.035  # rare ages may be left off, and whole percentages are rounded
FEWEST_LISTED = 0.6  # in any one year


def whole_of_shares(counts: Counts, totals: list[Total], reshaped: Reshaped) -> int | None:
    """1 or 100 if the ages are shares, which add up to about that in every year."""
    aged = counts.complete & (counts.sums > 0)
    sums = counts.sums[aged]
    if reshaped.are_shares:
        return 1 if np.nanmax(counts.values) <= 1 else 100
    if len(counts.ages) < 2 or not sums.size:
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
    fewest_years = (
        2 if any(total.kind in ("run", "total") for total in runs) else 3 if is_exact else 5 if has_decimals else 8
    )
    is_overruled = reshaped.are_chosen and not (is_exact or runs)
    # The share of the ages that are left off would vary, but the size of a sample need not.
    has_fixed_size = ages_vary and np.ptp(sums) == 0
    is_sample = not (has_decimals or is_exact) and (has_fixed_size or "number" in names.words(reshaped.kind))
    return whole if is_near and len(sums) >= fewest_years and not (is_overruled or is_sample) else None


def _is_the_whole(total: Total, whole: int) -> bool:
    values = total.values[total.values > 0]
    return bool(((values >= LEAST_LISTED * whole) & (values <= MOST_ROUNDED * whole)).all())


def run_of_shares(counts: Counts, totals: list[Total], whole: int, beside: Beside, remarks: Remarks) -> Total:
    """The column that the shares are of."""
    runs = [total for total in totals if total.kind != "sample" and not _is_the_whole(total, whole)]
    best = [total for total in runs if total.kind == runs[0].kind]
    harvests = harvest_columns(beside.table, beside.numbers)
    has_harvest = bool(harvests) or any("harvest" in names.words(header) for header in beside.table.headers)
    if len(best) == 1 and best[0].kind == "spawners" and (run := _with_harvest(counts, best[0], harvests, beside)):
        return run
    # N may be the run or the number aged, and beside a harvest the spawners are only a part of the run.
    is_doubtful = any(names.plain(t.header) == "n" or (t.kind == "spawners" and has_harvest) for t in best)
    if len(best) == 1 and (not is_doubtful or "run" in beside.table.chosen):
        beside.check_cells(counts, best[0].column)
        return best[0]
    headers = [beside.table.headers[column] for column in beside.numbers]
    remedy = "Say which column holds the run with --column run=HEADER." if headers else "Add a column 'run'."
    raise AmbiguousInput(
        f"{remarks.where(counts)}: the ages add up to about {whole} in every year, so they look like shares. {remedy} "
        'If they really are numbers of fish, name each, as in --column "4=HEADER".',
        column_choice("run", headers),
    )


def _with_harvest(counts: Counts, spawners: Total, harvests: list[int], beside: Beside) -> Total | None:
    """The run, if the table has just one harvest to add to its spawners."""
    caught = counts.by_year(beside.numbers[harvests[0]]) if len(harvests) == 1 else None
    if caught is None or spawners.column is None:
        return None
    header = sum_header(beside.table, spawners.column, harvests[0], "run")
    for column in (spawners.column, harvests[0]):
        beside.check_cells(counts, column)
    beside.table.used.add(harvests[0])
    beside.table.roles[harvests[0]] = "harvest"
    return Total(header, "run", spawners.values + caught, None)


def from_shares(counts: Counts, run: Total, whole: int, remarks: Remarks) -> Counts:
    listed = counts.sums / whole
    aged = counts.complete & (listed > 0)
    odd = (aged & (listed < FEWEST_LISTED)) | (listed > 1.1)
    if aged.any() and np.median(listed[aged]) < LEAST_LISTED:
        odd = aged
    if odd.any():
        raise InputError(
            f"{remarks.where(counts)}: the ages are shares, but they add up to {listed[odd][0]:.0%} in "
            f"{listing(counts.years[odd][:1])}{f', and are off in {odd.sum() - 1} more years' if odd.sum() > 1 else ''}"
            ". Correct them, or add the ages that are missing."
        )
    sentence = f"the ages add up to about {whole}, so they were read as shares of '{run.header}'."
    if aged.any() and (unlisted := 1 - np.median(listed[aged])) >= 0.01:
        sentence += f" The {unlisted:.0%} of it that no age lists is left out."
    remarks.note(counts, "shares", sentence)
    return _scaled(counts, run.values / whole, remarks)


def from_sample(counts: Counts, run: Total, beside: Beside, remarks: Remarks) -> Counts:
    beside.check_cells(counts, run.column)
    remarks.note(counts, "sample", f"the ages are a part or a sample of '{run.header}', and were scaled up to it.")
    return _scaled(counts, run.values / np.where(counts.complete & (counts.sums > 0), counts.sums, np.nan), remarks)


def _scaled(counts: Counts, factor: np.ndarray, remarks: Remarks) -> Counts:
    unknown = counts.counted.any(axis=1) & (np.isnan(factor) | ((counts.sums == 0) & (factor > 0)))
    if unknown.any():
        years = listing(counts.years[unknown], 8)
        remarks.note(counts, "unscaled", f"left out {years}, for which the run or its ages are not given.")
    return replace(counts, values=counts.values * factor[:, None]).blanked(unknown)
