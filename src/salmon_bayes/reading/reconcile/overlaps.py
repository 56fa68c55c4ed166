"""Making sure that no fish is in two of a stock's ages."""

from dataclasses import replace

import numpy as np

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells.ages import JACKS, Age
from salmon_bayes.reading.reconcile.counts import NO_ROW, Counts
from salmon_bayes.reading.reconcile.fish import Remarks


def without_overlaps(counts: Counts, remarks: Remarks) -> Counts:
    ages = {column: age for column, age in enumerate(counts.ages) if counts.counted[:, column].any()}
    families = {age.family for age in ages.values()} - {"spawned"}
    # Jacks spent one winter at sea, so they can stand beside freshwater.ocean ages that spent more.
    jacks_are_apart = all(age == JACKS or (age.years_at_sea or 0) > 1 for age in ages.values())
    if len(families) > 1 and not (families == {"jack", "river"} and jacks_are_apart):
        raise InputError(
            f"{remarks.where(counts)} mixes kinds of age ({listing(age.label for age in ages.values())}), which may "
            "count the same fish twice. Keep one kind."
        )
    for column, age in sorted(ages.items(), key=lambda item: item[1].rank):
        if parts := [other for other, own in ages.items() if other != column and _includes(age, own)]:
            return without_overlaps(_without_double(counts, column, parts, remarks), remarks)
    return counts


def _includes(pool: Age, age: Age) -> bool:
    if pool.line != age.line or age.rank < pool.rank:
        return False
    return pool.includes_older or (pool.further_ranks > 0 and age.rank <= pool.last_rank)


def _without_double(counts: Counts, pool: int, parts: list[int], remarks: Remarks) -> Counts:
    label, named = counts.ages[pool].label, [counts.ages[part].label for part in parts]
    whole, split = counts.values[:, pool], np.nansum(counts.values[:, parts], axis=1)
    has_whole, has_split = counts.counted[:, pool], counts.counted[:, parts].any(axis=1)
    both = has_whole & has_split
    if not np.allclose(split[both], whole[both], atol=1):
        raise InputError(
            f"{remarks.where(counts)} has both {label} and {listing(named)}, and {label} includes {named[0]}. "
            "Remove one of them, or correct its header."
        )
    everything = range(len(counts.ages))
    if (both == has_whole).all():
        remarks.note(counts, f"sum {label}", f"left out {label}, which is the sum of {listing(named)}.")
        return counts.only_ages([column for column in everything if column != pool])
    remarks.note(counts, f"join {label}", f"added {listing(named)} into {label}, since some years have only {label}.")
    values, rows = counts.values.copy(), counts.rows.copy()
    values[:, pool] = np.where(has_whole | ~has_split, whole, split)
    rows[:, pool] = np.where(rows[:, pool] == NO_ROW, rows[:, parts].max(axis=1), rows[:, pool])
    return replace(counts, values=values, rows=rows).only_ages([c for c in everything if c not in parts])
