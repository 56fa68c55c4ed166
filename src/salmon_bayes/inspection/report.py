"""What was understood of a file, in words."""

from collections.abc import Sequence

import pandas as pd

from salmon_bayes.reading.ages import in_order
from salmon_bayes.reading.cells.table import span
from salmon_bayes.reporting.blocks import Block, Bullets, Grid, Heading, Section
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.result import Result

ROWS_AT_EACH_END = 4
MOST_AGES, MOST_COLUMNS = 7, 9


def describe(result: Result) -> Section:
    tables = result.tables
    (file,) = tables["file"]
    roles = [
        (row["column"] or "(no header)", row["role"] or f"left out: {row['left_out']}") for row in tables["columns"]
    ]
    blocks: list[Block] = [
        f"Kind of table: {file['kind']} (for salmon-bayes {file['read_by']}). Found: {file['layout']}.",
        *filter(None, [file.get("read")]),
        Grid(("Column", "Role"), roles, labels=2),
    ]
    rows, checks = pd.DataFrame(list(tables["table"])), [row["check"] for row in tables["checks"]]
    if file["kind"] == "returns":
        blocks += [_ends(_by_age(rows), "by year of return"), *_series(tables["spawners"], tables["smolts"])]
        checks = checks or ["The file has no total to check the counts against."]
    else:
        blocks.append("No row can be used." if rows.empty else _ends(rows, "as they were read"))
    if checks:
        blocks += [Heading("Reconciliation"), Bullets(checks)]
    if refused := tables.get("refused"):
        blocks += [Heading("Stocks that cannot be read"), Bullets([f"{r['stock']}: {r['reason']}" for r in refused])]
    return Section(f"What was read from {file['source']}", blocks, [Bullets(result.notes)] if result.notes else [])


def _by_age(rows: pd.DataFrame) -> pd.DataFrame:
    wide = rows.pivot_table("count", ["stock", "year"], "age", sort=False)
    largest = in_order(wide.sum().nlargest(MOST_AGES).index)
    shown = wide[largest].copy()
    if len(largest) < wide.shape[1]:
        shown["others"] = wide.drop(columns=largest).sum(axis=1, min_count=1)
    if wide.shape[1] > 1:
        shown["sum"] = wide.sum(axis=1)
    return shown.reindex(pd.MultiIndex.from_frame(rows[["stock", "year"]].drop_duplicates())).reset_index()


def _series(spawners: Sequence[Row], smolts: Sequence[Row]) -> list[Block]:
    series = {"spawners, by year of spawning": spawners, "smolts, by year of going to sea": smolts}
    return [f"It also has {what}: {span(row['year'] for row in rows)}." for what, rows in series.items() if rows]


def _ends(rows: pd.DataFrame, how: str) -> Grid:
    for label in ("stock", "group"):
        if label in rows and rows[label].nunique() == 1:
            rows = rows.drop(columns=label)
    rows = rows.iloc[:, : MOST_COLUMNS + 2]
    is_cut = len(rows) > 2 * ROWS_AT_EACH_END + 1
    shown = pd.concat([rows.head(ROWS_AT_EACH_END), rows.tail(ROWS_AT_EACH_END)]) if is_cut else rows
    lines = [[_cell(name, value) for name, value in row.items()] for row in shown.to_dict("records")]
    if is_cut:
        lines.insert(ROWS_AT_EACH_END, ["..."] * rows.shape[1])
    caption = f"The first and last of {len(rows):,} rows, {how}." if is_cut else f"All the rows, {how}."
    return Grid([str(name) for name in rows], lines, caption)


def _cell(name: object, value: object) -> str:
    if value is None or pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float) or name == "year":
        return str(value)
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 4):g}"
