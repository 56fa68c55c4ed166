"""Opening a file of fish by year as one table whose years go down the rows."""

from contextlib import suppress

from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells.source import Reading, Sheet, Source, read_sheets, table_of, without_ignored
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.layouts.sheets import stacked
from salmon_bayes.reading.layouts.stocks_across import unstacked
from salmon_bayes.reading.layouts.stocks_down import with_stock_column
from salmon_bayes.reading.layouts.years_across import turned


def read_yearly_table(source: Source, reading: Reading | None = None) -> Table:
    """As `read_table`, but sheets and headings that are rivers become a stock column, and years across are turned."""
    reading = reading or Reading()
    sheets = read_sheets(source, reading)
    if len(sheets) == 1:
        return without_ignored(_upright(sheets[0], reading))
    tables = {}
    for sheet in sheets:
        with suppress(InputError):  # a sheet of notes or workings, which `stacked` names as left out
            tables[sheet.name] = _upright(sheet, reading)
    return without_ignored(stacked(sheets[0].source, tables, [sheet.name for sheet in sheets]))


def _upright(sheet: Sheet, reading: Reading) -> Table:
    return with_stock_column(unstacked(turned(table_of(sheet, reading))))
