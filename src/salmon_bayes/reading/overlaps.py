"""Making sure that a stock's ages are counts, and that no fish is in two of them."""

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.ages import parse_age
from salmon_bayes.reading.cells.table import Table


def without_overlaps(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    if frame["count"].isna().all():
        return frame
    return pd.concat([_one_stock(rows, table) for _, rows in frame.groupby("stock", sort=False)])


def _one_stock(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    wide = rows.dropna(subset="count").pivot(index="year", columns="age", values="count")
    ages = {label: age for label in wide if (age := parse_age(label))}
    if len({age.line.split()[0] for age in ages.values()} - {"spawned"}) > 1:
        raise InputError(
            f"{table.source} mixes kinds of age ({listing(ages)}), which may count the same fish twice. Keep one kind."
        )
    sums = wide.dropna().sum(axis=1)
    if (
        len(ages) > 1
        and len(sums) > 2
        and wide.nunique().max() > 1
        and any(np.allclose(sums, n, rtol=0.015) for n in (1, 100))
    ):
        raise InputError(
            f"{table.source}: the ages add up to {sums.mean():.0f} in every year, so they look like shares. "
            "Multiply them by each year's total, to give numbers of fish."
        )
    for label, age in ages.items():
        parts = [
            other for other, own in ages.items() if other != label and own.line == age.line and own.rank >= age.rank
        ]
        if not (age.includes_older and parts):
            continue
        split = wide[parts].sum(axis=1, min_count=1)
        both = split.notna() & wide[label].notna()
        if not np.allclose(split[both], wide[label][both], atol=1):
            raise InputError(
                f"{table.source} has both {label} and {listing(parts)}, and {label} includes {parts[0]}. "
                "Remove one of them, or correct its header."
            )
        if (both == wide[label].notna()).all():
            table.notes.append(f"{table.source}: left out {label}, which is the sum of {listing(parts)}.")
            return rows[rows["age"] != label]
        table.notes.append(f"{table.source}: added {listing(parts)} into {label}, since some years have only {label}.")
        joined = rows.assign(age=rows["age"].replace(parts, label)).drop_duplicates(["year", "age"])
        return joined.assign(
            count=joined["count"].mask(joined["age"] == label, joined["year"].map(wide[label].fillna(split)))
        )
    return rows
