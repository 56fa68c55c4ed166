"""Rivers one below the other, each under a row that holds only its name."""

from dataclasses import replace

from salmon_bayes.reading.cells import dates, numbers
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.guess.stock_names import could_name_a_stock

LONGEST_NAME = 40


def with_stock_column(table: Table) -> Table:
    """The same table with a stock column, or the table itself if it is not in such blocks."""
    titles = {
        row: filled[0]
        for row, cells in enumerate(table.rows[:-1])
        if cells.count("") == len(cells) - 1 and not numbers.is_number((filled := [c for c in cells if c != ""])[0])
    }
    if (
        not titles
        or table.origins
        or table.candidates("stock")
        or not (found := table.candidates("year", "brood_year"))
    ):
        return table
    stock = "" if 0 in titles or not table.titles else str(table.titles[-1])
    stocks, years = [], dict[str, set[int]]()
    for row, cells in enumerate(table.rows):
        stocks.append(stock := titles.get(row, stock))
        if year := dates.likely_year(cells[found[0]]):
            years.setdefault(stock, set()).add(year)
    # Remarks between the rows of one river, such as 'New trap', do not make its years start again.
    years_repeat = sum(map(len, years.values())) > len(set[int]().union(*years.values()))
    if not years_repeat or not all(len(name) <= LONGEST_NAME and could_name_a_stock(name) for name in years):
        return table
    table.notes.append(f"{table.source}: took the name above each block of rows as its stock.")
    table = replace(
        table, headers=["stock", *table.headers], rows=[[s, *r] for s, r in zip(stocks, table.rows, strict=True)]
    )
    table.keep([row not in titles and cells[1:] != table.headers[1:] for row, cells in enumerate(table.rows)])
    return table
