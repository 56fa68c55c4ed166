"""Opening a file of fish by year: as its description says, or else as a guessed one does."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells.source import Reading, Sheet, Source, read_sheets
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.described import arranged, read_records
from salmon_bayes.reading.description import Column, Description, descriptions_in
from salmon_bayes.reading.guess.draft import draft_after, merged, with_draft
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.guess.shape import parts_of
from salmon_bayes.reading.records import COVARIATE, Records


@dataclass
class YearlyTable:
    """A guess has `parts`, whose `descriptions` are finished by `read`. `notes` and `checks` grow as it is read."""

    source: str
    descriptions: Sequence[Description]
    sheets: Sequence[Sheet] = ()
    parts: Sequence[Part] = ()
    notes: list[str] = field(default_factory=list)
    checks: list[str] = field(default_factory=list)
    recognised: str = ""
    records: Records | None = None
    _guessing: Part | None = None

    @property
    def is_guess(self) -> bool:
        return bool(self.parts)

    @property
    def tables(self) -> list[Table]:
        """To look at their headers."""
        return [part.table for part in self.parts] or [table for table, _ in arranged(self.descriptions)]

    def read(
        self, describe: Callable[[Part], None], covariates: Sequence[str] = (), needs_years: bool = True
    ) -> Records:
        """The numbers always come from applying the descriptions to the file. `covariates` are further headers."""
        done, failed = [], {}
        for part in self.parts:
            self._guessing = part
            try:
                describe(part)
                part.check_one_table()
                done.append(part)
            except InputError as error:
                if not part.description.name or (part is self.parts[-1] and not done):
                    raise
                failed[part.description.name] = error
        if done:
            self._guessing, self.descriptions = done[0], merged(done)
        descriptions = [_with_covariates(own, covariates) if not done else own for own in self.descriptions]
        records = read_records(descriptions, sheets=self.sheets)
        if needs_years and not records.dated:
            raise InputError(f"The description of {self.source} needs 'year', the column of years; or 'date'.")
        failed |= {stock: error for part in done for stock, error in part.refused.items()}
        frame = records.frame[~records.frame["stock"].isin(list(failed))] if failed else records.frame
        self.records = replace(records, frame=frame, refused=failed | records.refused)
        of_guessing = [note for part in done for note in part.table.notes]
        self.notes[:] = dict.fromkeys([*self.notes, *of_guessing, *records.notes])
        return self.records

    def describe(self, records: Records, recognised: str, rows: pd.DataFrame) -> None:
        """Note what was recognised, the stocks of the `rows`, and the columns that were not used."""
        named = [stock for stock in rows["stock"].unique() if stock]
        stocks = f"; {'stocks' if named[1:] else 'stock'} {listing(named, 8)}" if named else ""
        self.recognised = recognised + stocks
        unused = f" Columns not used: {listing(records.unused)}." if records.unused else ""
        self.notes.append(f"{self.source}: {self.recognised}.{unused}")

    @contextmanager
    def asking(self) -> Iterator[None]:
        """An error in reading a guessed table gains a draft of its description."""
        try:
            yield
        except InputError as error:
            if self._guessing:
                with_draft(error, draft_after(error, self._guessing, self.parts))
            raise


def _with_covariates(description: Description, headers: Sequence[str]) -> Description:
    named = {name for column in description.column if column.holds == COVARIATE for name in column.name}
    more = (Column((header,), COVARIATE) for header in headers if header not in named)
    return replace(description, column=(*description.column, *more))


def read_yearly_table(source: Source, reading: Reading | None = None) -> YearlyTable:
    """`source` is a table, or a description of one: a TOML file with a `[table]`, or the same mapping."""
    reading = reading or Reading()
    reading.check()
    if descriptions := descriptions_in(source):
        if reading.columns:
            raise InputError("A description says what each column is, so leave out --column and `columns`.")
        sheet = None if reading.sheet is None else (str(reading.sheet),)
        edits: dict[str, Any] = {"sheet": sheet, "decimal": reading.decimal_name}
        edits |= {"year_of": reading.layout, "age_notation": reading.age_notation}
        given = {key: value for key, value in edits.items() if value}
        file = descriptions[0].file
        name = "The DataFrame" if isinstance(file, pd.DataFrame) else Path(file).name
        return YearlyTable(name, [replace(own, **given) for own in descriptions])
    sheets, notes = read_sheets(source, reading), list[str]()
    parts = parts_of(source, sheets, reading, notes)
    notes += dict.fromkeys(note for part in parts for note in part.table.notes)
    return YearlyTable(sheets[0].source, [part.description for part in parts], sheets, parts, notes)
