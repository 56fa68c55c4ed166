"""Which of a stock's counts are its returns: the run, or else spawners plus harvest, or else the one thing counted."""

from dataclasses import dataclass, replace

import numpy as np

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.reconcile.counts import Counts
from salmon_bayes.reading.reconcile.fish import Fish, Remarks, run_of

LEAST_LISTED, FEWEST_LISTED = 0.8, 0.6  # of the run, in the usual year and in any; rare ages may be left off
PARTS = ("spawners", "harvest")
SAMPLES = ("age_share", "age_sample")
COUNTED = ("count", "recruits", "spawners", "index", "harvest", "smolts")


@dataclass(frozen=True)
class Series:
    """`counts` hold `holds`, and were made from the columns that hold the `parts`."""

    counts: Counts
    holds: str
    parts: tuple[str, ...]


def series_of(fish: Fish, remarks: Remarks) -> Series | None:
    by_age = _run(fish.aged, remarks) or _first(fish.aged, ("recruits", "count", "index"))
    if by_age:
        return by_age
    sample = _first(fish.aged, (*SAMPLES, *PARTS))
    totals = {holds: fish.aged[holds].summed() for holds in PARTS if holds in fish.aged} | fish.whole
    whole = _run(totals, remarks) or _first(totals, COUNTED)
    if not (whole and sample):
        return whole or _first(fish.aged, ("smolts",))
    if sample.holds in PARTS and (whole.holds not in ("run", "recruits") or whole.counts.clock != sample.counts.clock):
        return _first(fish.aged, ("spawners",)) or _first(fish.whole, ("spawners",)) or sample
    return replace(whole, counts=_scaled(sample, whole, remarks))


def _first(kinds: dict[str, Counts], wanted: tuple[str, ...]) -> Series | None:
    return next((Series(kinds[holds], holds, (holds,)) for holds in wanted if holds in kinds), None)


def _run(kinds: dict[str, Counts], remarks: Remarks) -> Series | None:
    if "run" in kinds or not kinds.keys() >= set(PARTS):
        return _first(kinds, ("run",))
    spawners, harvest = (kinds[holds] for holds in PARTS)
    if spawners.clock != harvest.clock:
        raise InputError(f"{remarks.where(spawners)}: the spawners and the harvest are by different kinds of year.")
    caught = np.column_stack([harvest.at(spawners.years, age) for age in spawners.ages])
    halves = (np.isnan(caught) != np.isnan(spawners.values)).any(axis=1)
    years = listing(spawners.years[halves], 8)
    blank = f" It is unknown in {years}, where one is blank: enter 0 if none were caught." if years else ""
    remarks.note(spawners, "sum", f"took the run as the spawners plus the harvest.{blank}")
    return Series(replace(spawners, values=run_of(spawners.values, caught)), "run", PARTS)


def _scaled(sample: Series, whole: Series, remarks: Remarks) -> Counts:
    counts, factor = sample.counts, whole.counts.at(sample.counts.years)
    aged = counts.complete & (counts.sums > 0)
    if sample.holds == "age_share":
        _check_shares(counts, aged, remarks)
        unlisted = 1 - np.median(counts.sums[aged]) if aged.any() else 0
        rest = f" The {unlisted:.0%} of it that no age lists is left out." if unlisted >= 0.01 else ""
        remarks.note(counts, "shares", f"the ages were read as shares of the {whole.holds}.{rest}")
    else:
        factor = factor / np.where(aged, counts.sums, np.nan)
        finding = f"the ages are a part or a sample of the {whole.holds}"
        remarks.note(counts, "sample", f"{finding}, and were scaled up to it.")
    has_run = whole.counts.at(counts.years) > 0
    unknown = np.where(counts.counted.any(axis=1), np.isnan(factor) | ((counts.sums == 0) & has_run), has_run)
    if unknown.any():
        years = listing(counts.years[unknown], 8)
        remarks.note(counts, "unscaled", f"left out {years}, for which the run or its ages are not given.")
    return replace(counts, values=counts.values * factor[:, None]).blanked(unknown)


def _check_shares(counts: Counts, aged: np.ndarray, remarks: Remarks) -> None:
    odd = (aged & (counts.sums < FEWEST_LISTED)) | (counts.sums > 1.1)
    if aged.any() and np.median(counts.sums[aged]) < LEAST_LISTED:
        odd = aged
    if odd.any():
        more = f", and are off in {odd.sum() - 1} more years" if odd.sum() > 1 else ""
        finding = f"the ages are shares, but they add up to {counts.sums[odd][0]:.0%} in {counts.years[odd][0]}{more}."
        remarks.doubt(counts, "odd shares", f"{finding} Correct them, or add the ages that are missing.")
