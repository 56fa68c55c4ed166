"""Counts that are added up or compared must be numbers of fish, on one scale."""

import numpy as np

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import names, numbers, units
from salmon_bayes.reading.counts import Counts
from salmon_bayes.reading.reconcile.beside import Beside
from salmon_bayes.reading.reconcile.remarks import Remarks


def check_headers_agree(beside: Beside) -> None:
    table, columns = beside.table, beside.reshaped.columns
    if len({units.scale_of(table.headers[column]) for column in columns}) > 1:
        raise InputError(
            f"{table.source}: the headers {table.columns(columns)} give different units. Give all in one unit, and "
            "name it in each header or in none."
        )


def check_rows_agree(counts: Counts, beside: Beside, remarks: Remarks) -> None:
    """Database exports say each row's unit in a column."""
    table = beside.table
    for column, header in enumerate(table.headers):
        if names.squeezed(header) not in ("unit", "units", "unite", "unites") or column in table.used:
            continue
        cells = dict.fromkeys(table.rows[row][column] for row in np.unique(counts.rows[counts.counted]).tolist())
        labels = [cell for cell in cells if isinstance(cell, str) and not numbers.is_missing(cell)]
        found = {units.unit_of(label) for label in labels}
        if len(found) > 1 or "weight" in found:
            raise InputError(
                f"{remarks.where(counts)}: by its column '{header}', the counts are in {listing(labels, 4)}. "
                "Give them all as numbers of fish, in one unit."
            )
