"""A run that is given as its two parts: the fish that were caught, and those that were left to spawn."""

import numpy as np

from salmon_bayes.errors import AmbiguousInput, column_choice, listing
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.age_headers import is_measure
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.reconcile.counts import USUAL_GAP
from salmon_bayes.reading.layouts.harvests import harvest_columns, sum_header

_NEUTRAL = frozenset({"total", "number", "fish", "adults", "age"})


def run_column(table: Table, reserved: frozenset[int]) -> int | None:
    """The column of the whole run, which is added if the table has only its parts. None if it is no such table."""
    free = [c for c, header in enumerate(table.headers) if header and c not in {*table.used, *table.roles, *reserved}]
    words = {c: names.words(table.headers[c]) for c in free if table.is_numeric(c) and not is_measure(table.headers[c])}
    spawners = [column for column, own in words.items() if own - _NEUTRAL == {"spawners"}]
    harvests = harvest_columns(table, words)
    has_run = any(
        own - _NEUTRAL - {"size", "terminal"} in ({"run"}, {"return"}, {"recruits"}) for own in words.values()
    )
    if "count" in table.chosen or has_run or not (spawners and harvests):
        return None
    parts = [*spawners, *harvests]
    totals = [column for column, own in words.items() if own and own <= _NEUTRAL]
    if len(totals) == 1 and any(_are_its_parts(table, totals[0], column, harvests) for column in spawners):
        return totals[0]
    if totals or len(parts) > 2:
        headers = [table.headers[column] for column in (*totals, *parts)]
        raise AmbiguousInput(
            f"{table.source} has spawners and harvest, but {table.columns([*parts, *totals])} do not show what the "
            "whole run is. Add a column 'run', leave some out with --column ignore=HEADER, or read one alone, as in "
            f'--column "count={headers[0]}".',
            column_choice("count", headers),
        )
    return _with_sum(table, *parts)


def _are_its_parts(table: Table, total: int, spawners: int, harvests: list[int]) -> bool:
    """With every harvest, or with one that is the sum of the others."""
    whole, caught = table.peek(total), [np.nan_to_num(table.peek(column)) for column in harvests]
    sums = [table.peek(spawners) + harvest for harvest in (sum(caught), *caught)]
    return any(np.isclose(own, whole, rtol=USUAL_GAP).sum() > np.isfinite(own + whole).sum() / 2 for own in sums)


def _with_sum(table: Table, spawners: int, harvest: int) -> int:
    header = sum_header(table, spawners, harvest, "count")
    mark = table.settle_decimal_mark([spawners, harvest])
    spawned, caught = (table.values(column, mark=mark) for column in (spawners, harvest))
    table.notes.append(f"{table.source}: took the run as '{header}'; --column count=HEADER reads one alone.")
    if halves := np.flatnonzero(np.isnan(spawned) != np.isnan(caught)).tolist():
        table.notes.append(
            f"{table.source}: the run is unknown where one of the two is blank (rows "
            f"{listing(map(table.row_name, halves), 8)}). Enter 0 where nothing was caught."
        )
    run = ["" if np.isnan(fish) else fish for fish in (spawned + caught).tolist()]
    table.roles |= {spawners: "spawners", harvest: "harvest"}
    table.headers = [*table.headers, header]
    table.rows = [[*row, fish] for row, fish in zip(table.rows, run, strict=True)]
    return len(table.headers) - 1
