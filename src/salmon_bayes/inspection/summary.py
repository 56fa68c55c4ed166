"""A file -> a result that holds its table, its columns' roles and its checks."""

from collections.abc import Mapping
from contextlib import suppress

from salmon_bayes.errors import InputError, unknown
from salmon_bayes.inspection.kinds import KINDS, kind_of
from salmon_bayes.inspection.readers import READERS, Understood, read_matrix
from salmon_bayes.inspection.report import describe
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, Source, is_toml, read_table
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.yearly import read_yearly_table
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.result import Result

_READ_AS_WRITTEN = ("fecundity", "samples", "censuses", "growth")  # their commands take one sheet, and turn none


def inspect(
    data: Source,
    *,
    kind: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    age_notation: str | None = None,
) -> Result:
    """Show a table as it was understood, without fitting anything.

    Parameters
    ----------
    data : path or DataFrame
        Any table that an analysis reads.
    kind : str, optional
        What it holds, if its headers mislead: returns, spawners, smolts, covariates, recruitment, fecundity,
        samples, censuses, growth or matrix.
    columns : mapping, optional
        The header that plays each role, as in ``{"stock": "Basin"}``.
    sheet : str or int, optional
        A workbook's sheet, by name or number.
    decimal : {"point", "comma"}, optional
        The decimal mark, where the file leaves it open.
    layout : {"brood", "return"}, optional
        What the years are, where the file leaves that open.
    age_notation : {"european", "gilbert-rich", "total"}, optional
        How ages such as 4.2 are meant.

    Returns
    -------
    Result
        Its tables are ``table`` (the tidy rows), ``file`` (the kind and layout), ``columns`` (each one's role, or
        why it was left out) and ``checks``. Returns also have ``spawners``, ``smolts`` and ``refused``.

    Raises
    ------
    InputError
        The one that the analysis would raise. Its ``cells`` are the bad cells, and its ``choices`` the options that
        would settle an ambiguous file.

    Examples
    --------
    >>> import pandas as pd
    >>> import salmon_bayes
    >>> returns = pd.DataFrame({"Year": [2001, 2002], "Grilse": [410, 380], "Adults": [95, 120]})
    >>> salmon_bayes.inspect(returns).table("table")["age"].tolist()
    ['1SW', 'MSW', '1SW', 'MSW']
    """
    if kind is not None and kind not in KINDS:
        raise unknown("kind", kind, KINDS)
    if is_toml(data):
        raise InputError("inspect shows a table. Give it one of the files that the TOML file names.")
    kind, found = _read(data, Reading(columns, sheet, decimal, layout, age_notation), kind)
    table = found.table
    tables = {
        "table": found.rows.to_dict("records"),
        "file": [{"source": table.source, "kind": kind, "read_by": KINDS[kind], "layout": table.recognised}],
        "columns": [_column(table, column) for column in range(len(table.headers))],
        "checks": [{"check": check} for check in table.checks],
        **{name: frame.to_dict("records") for name, frame in found.further.items()},
    }
    notes = [note for note in table.notes if not note.startswith(f"{table.source}: {table.recognised}.")]
    return Result("inspect", describe, tables=tables, notes=notes)


def _read(data: Source, reading: Reading, kind: str | None) -> tuple[str, Understood]:
    if kind == "matrix":
        return kind, read_matrix(data, reading)
    try:
        table = read_yearly_table(data, reading)
    except InputError:
        if kind is None:
            with suppress(InputError):  # a matrix needs no header, and may be on two sheets
                return "matrix", read_matrix(data, reading)
        raise
    kind = kind or kind_of(table)
    if kind == "matrix":
        return kind, read_matrix(data, reading)
    return kind, READERS[kind](read_table(data, reading) if kind in _READ_AS_WRITTEN else table)


def _column(table: Table, column: int) -> Row:
    header = table.headers[column]
    if column in table.used:
        role = table.roles.get(column) or names.role_of(header) or header
        return {"column": header, "role": role.replace("_", " "), "left_out": None}
    if table.left_out.get(column):
        reason = table.left_out[column]
    elif not table.has_values(column):
        reason = "it is empty"
    elif not header:
        reason = "it has no header"
    else:
        reason = "its header names nothing that is needed"
    return {"column": header, "role": None, "left_out": reason}
