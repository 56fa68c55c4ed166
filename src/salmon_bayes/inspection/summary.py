"""A file -> a result that holds its table, its columns' roles and its checks."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import pandas as pd

from salmon_bayes.errors import AmbiguousInput, InputError, unknown
from salmon_bayes.inspection.daily import holds_days, read_days
from salmon_bayes.inspection.kinds import KINDS, kind_of
from salmon_bayes.inspection.readers import READERS, YEARLY, Understood, read_matrix
from salmon_bayes.inspection.report import describe as describe_result
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, Source, is_toml, read_table
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import descriptions_in
from salmon_bayes.reading.guess.draft import Draft, draft_of
from salmon_bayes.reading.yearly import YearlyTable, read_yearly_table
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.result import Result


def inspect(
    data: Source,
    *,
    kind: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    age_notation: str | None = None,
    describe: str | os.PathLike[str] | None = None,
) -> Result:
    """Show a table as it was understood, without fitting anything.

    Parameters
    ----------
    data : path, DataFrame or mapping
        Any table that an analysis reads, or the description of one.
    kind : str, optional
        What it holds, if its headers mislead: returns, spawners, smolts, covariates, recruitment, fecundity,
        abundance, daily, samples, censuses, growth or matrix; or records, for a description as it stands.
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
    describe : path, optional
        Save the guessed description as this TOML file, or its draft if the guess is in doubt.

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
    reading = Reading(columns, sheet, decimal, layout, age_notation)
    if describe is not None:
        _save(guess(data, reading, kind), Path(describe))
    kind, found = _read(data, reading, kind)
    table = found.table
    file = {
        "source": table.source,
        "kind": kind,
        "read_by": KINDS[kind],
        "layout": table.recognised,
        "read": found.line,
        "fish_per_unit": found.fish_per_unit,
    }
    tables = {
        "table": _rows(found.rows),
        "file": [file],
        "columns": _columns_of(table),
        "checks": [{"check": check} for check in table.checks],
        **{name: _rows(frame) for name, frame in found.further.items()},
    }
    notes = [note for note in table.notes if not note.startswith(f"{table.source}: {table.recognised}.")]
    saved = [] if describe is None else [f"The description is saved as {describe}. Check each line of it."]
    return Result("inspect", describe_result, tables=tables, notes=[*saved, *notes])


def _rows(frame: pd.DataFrame) -> list[Row]:
    names = list(frame)
    return [dict(zip(names, row, strict=True)) for row in zip(*(frame[name].tolist() for name in names), strict=True)]


def guess(data: Source, reading: Reading | None = None, kind: str | None = None) -> Draft:
    """The description that reading a table of yearly fish would use; or, where that stops, a draft of one."""
    try:
        kind, found = _read(data, reading or Reading(), kind)
    except InputError as error:
        if (draft := draft_of(error)) is None:
            raise
        return draft
    if not isinstance(found.table, YearlyTable):
        raise InputError(f"Only a table of yearly fish has a description, and this one was read as {kind}.")
    return Draft(tuple(found.table.descriptions))


def _save(draft: Draft, path: Path) -> None:
    """A description may have been corrected by hand, so none is overwritten."""
    if path.suffix.lower() != ".toml":
        raise InputError(f"A description's name must end in .toml, and {path.name} does not.")
    text = draft.toml(path.parent)
    try:
        if path.exists() and path.read_bytes() != text.encode():
            raise InputError(f"{path} exists already. Remove it, or give another name.")
        path.write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    if draft.problem:
        raise AmbiguousInput(
            f"{draft.problem}\n\nThis draft is saved as {path}. Make each choice marked ?.\n\n{text}".rstrip()
        )


def _read(data: Source, reading: Reading, kind: str | None) -> tuple[str, Understood]:
    if kind is not None and kind not in KINDS:
        raise unknown("kind", kind, KINDS)
    is_described = bool(descriptions_in(data))
    if is_toml(data) and not is_described:
        raise InputError(
            "inspect shows a table, or its description. Give it one of the files that the TOML file names."
        )
    if kind == "daily" or (kind is None and holds_days(data, reading)):
        return "daily", read_days(data, reading)
    if kind is None or kind in YEARLY:
        try:
            table = read_yearly_table(data, reading)
        except InputError:
            if kind is None and not is_described:
                with suppress(InputError):  # a matrix needs no header, and may be on two sheets
                    return "matrix", read_matrix(data, reading)
            raise
        if (kind := kind or kind_of(table)) in YEARLY:
            return kind, YEARLY[kind](table)
    if is_described:
        raise InputError(f"A description is of yearly or daily fish, and cannot be read as {kind}.")
    return kind, read_matrix(data, reading) if kind == "matrix" else READERS[kind](read_table(data, reading))


def _columns_of(file: Table | YearlyTable) -> list[Row]:
    """With the guesser's reasons for those that it left out."""
    if isinstance(file, Table):
        return [_column(file, column) for column in range(len(file.headers))]
    assert file.records is not None
    reasons = {part.table.aliases[c][0]: why for part in file.parts for c, why in part.table.left_out.items()}
    found: dict[str, Row] = {}
    for table in file.records.tables:
        table.left_out = {c: reasons[name] for c, (name, *_) in enumerate(table.aliases) if name in reasons}
        shown = [c for c, header in enumerate(table.headers) if header or table.has_values(c)]
        found |= {table.aliases[c][0]: _column(table, c, "it is not in the description") for c in shown}
    return list(found.values())


def _column(table: Table, column: int, otherwise: str = "its header names nothing that is needed") -> Row:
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
        reason = otherwise
    return {"column": header, "role": None, "left_out": reason}
