"""Opening a file of fish by day: as its description says, or else as a guessed one does."""

from dataclasses import replace

from salmon_bayes.reading.cells.source import Reading, Source, read_sheets
from salmon_bayes.reading.described import read_records
from salmon_bayes.reading.description import descriptions_in
from salmon_bayes.reading.guess.daily import guess_daily
from salmon_bayes.reading.records import Records
from salmon_bayes.reading.yearly import read_yearly_table


def read_daily(source: Source, reading: Reading, order: str | None = None) -> Records:
    """The records of a table or of a description, by day. `order` says whether the day or the month comes first."""
    if descriptions_in(source):
        descriptions = read_yearly_table(source, reading).descriptions  # with the options applied
        return read_records([replace(own, dates=order or own.dates) for own in descriptions], by_day=True)
    sheets = read_sheets(source, reading)
    guess = guess_daily(source, sheets, reading)
    return read_records([replace(guess, dates=order or guess.dates)], by_day=True, sheets=sheets)
