"""Rivers side by side, each as a heading over its own columns of ages."""

from dataclasses import replace

from salmon_bayes.reading.cells.ages import could_be_age, parse_age
from salmon_bayes.reading.cells.headed import Origin
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.guess.stock_names import could_name_a_stock, names_a_total


def unstacked(table: Table) -> Table:
    """The same table with a stock column, or the table itself if its headings are not rivers."""
    own_name = {header: header.removesuffix(f" ({span})") for header, span in table.spans.items()}
    headings = dict.fromkeys(span for header, span in table.spans.items() if could_be_age(own_name[header]))
    stocks = [heading for heading in headings if not names_a_total(heading)]
    is_chosen = any(role == "count" or parse_age(role) for role in table.chosen)
    if len(stocks) < 2 or not all(map(could_name_a_stock, stocks)) or is_chosen or table.candidates("stock"):
        return table
    shared = [column for column, header in enumerate(table.headers) if table.spans.get(header) not in headings]
    names = list(dict.fromkeys(own_name[header] for header, span in table.spans.items() if span in stocks))
    if len(set(table.headers)) < len(table.headers) - table.headers.count(""):
        return table
    rows, origins = [], []
    for stock in stocks:
        headers = [f"{name} ({stock})" for name in names]
        own = [table.headers.index(header) if header in table.headers else None for header in headers]
        for row, origin in zip(table.rows, table.origins or [Origin()] * len(table.rows), strict=True):
            rows.append([stock, *(row[c] for c in shared), *("" if c is None else row[c] for c in own)])
            places = {
                name: origin.rows[header] for name, header in zip(names, headers, strict=True) if header in origin.rows
            }
            origins.append(replace(origin, rows=places, headers=dict(zip(names, headers, strict=True))))
    table.notes.append(f"{table.source}: took each heading over a set of ages as a stock.")
    headers = ["stock", *(table.headers[column] for column in shared), *names]
    return replace(
        table, headers=headers, rows=rows, row_numbers=table.row_numbers * len(stocks), origins=origins, spans={}
    )
