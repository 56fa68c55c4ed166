"""Daily counts, read as `inseason` reads them."""

from contextlib import suppress

import pandas as pd

from salmon_bayes.errors import InputError
from salmon_bayes.inseason.input.daily import COUNTS, daily_of
from salmon_bayes.inseason.input.seasons import seasons_of
from salmon_bayes.inspection.readers import Understood
from salmon_bayes.reading.cells.source import Reading, Source, read_sheets, table_of
from salmon_bayes.reading.cells.table import span
from salmon_bayes.reading.daily import read_daily
from salmon_bayes.reading.description import descriptions_in
from salmon_bayes.reading.guess.daily import is_daily
from salmon_bayes.reading.yearly import YearlyTable


def holds_days(source: Source, reading: Reading) -> bool:
    if descriptions := descriptions_in(source):
        held = {column.holds for own in descriptions for column in own.column}
        return all(own.date and not own.add for own in descriptions) and len(held & set(COUNTS)) == 1
    with suppress(InputError):  # which the reader of its own kind then reports
        return is_daily(table_of(read_sheets(source, reading)[0], reading))
    return False


def read_days(source: Source, reading: Reading) -> Understood:
    """The rows are the file's own. The checks say how its seasons would be taken."""
    records = read_daily(source, reading).of_every_stock()
    daily, table = daily_of(records), YearlyTable(records.source, records.descriptions, records=records)
    for stock, days in daily.stocks.items():
        try:
            checks = seasons_of(stock, days, None, None).notes
        except InputError as error:
            checks = (str(error),)
        table.checks += [f"{stock}: " * (len(daily.stocks) > 1) + check for check in checks]
    rows = pd.concat(daily.stocks.values())
    table.notes += daily.notes
    table.describe(records, f"days of {span(rows['date'].dt.year)}", records.frame)
    rows = rows.assign(date=rows["date"].dt.strftime("%Y-%m-%d")).dropna(axis="columns", how="all")
    return Understood(table, rows)
