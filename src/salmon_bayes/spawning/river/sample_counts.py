"""Whether a samples file's counts are each age's abundance, or only the fish that were sampled."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.spawning.river.data import group_of_ages
from salmon_bayes.spawning.river.spec import River

OTHER_MIX, OTHER_SHARE = 0.15, 2  # of all fish moved between ages; one age's share over that in the returns


def holds_abundance(
    river: River, table: Table, frame: pd.DataFrame, returns: Callable[[], pd.DataFrame], notes: list[str]
) -> bool:
    """Beside mean lengths, `n` or `Number` is as often the fish that were measured as the fish that came."""
    column = table.find("count")
    if column is None or "count" in table.chosen or frame["age"].nunique() < 2:
        return True
    header = table.headers[column]
    how_to_say = (
        f'Under [samples], give columns = {{ count = "{header}" }} or columns = {{ sample_size = "{header}" }}.'
    )
    groups = list(group_of_ages(river, frame["age"], table.source, []).values())
    if names.plain(header) == "n" and len(set(groups)) < len(groups):
        raise InputError(
            f"{table.source}: '{header}' could be each age's abundance, which weights the ages of a group, or the size "
            f"of its sample, which does not. {how_to_say}"
        )
    has_sizes = frame[["measured", "sexed"]].notna().any(axis=None)
    if has_sizes or names.plain(header) == "count" or not names.words(header) <= {"number", "fish"}:
        return True
    if sign := _sign_of_sample_sizes(frame.pivot(index="year", columns="age", values="count"), returns):
        notes.append(f"{table.source}: '{header}' is not taken as abundance, since {sign}. {how_to_say}")
        return False
    notes.append(f"{table.source}: '{header}' is taken as each age's abundance, and not a sample's size. {how_to_say}")
    return True


def _sign_of_sample_sizes(counts: pd.DataFrame, returns: Callable[[], pd.DataFrame]) -> str:
    several = counts[counts.count(axis=1) > 1]
    if (several.nunique(axis=1) == 1).sum() > len(several) / 2:
        return "it is the same for every age"
    ages, years = counts.columns.intersection(returns().columns), counts.index.intersection(returns().index)
    sampled, came = (table.loc[years, ages].sum() for table in (counts, returns()))
    if not (sampled.sum() > 0 and came.sum() > 0):
        return ""
    sampled, came = sampled / sampled.sum(), came / came.sum()
    differences = abs(sampled - came)
    is_far_off = (np.maximum(sampled, came) > OTHER_SHARE * np.minimum(sampled, came)) & (differences > OTHER_MIX / 3)
    return "its mix of ages is not that of the returns" if differences.sum() / 2 > OTHER_MIX or is_far_off.any() else ""
