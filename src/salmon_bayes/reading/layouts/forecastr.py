"""ForecastR's files: tidy, with settings in the first row of each stock."""

from collections.abc import Sequence

from salmon_bayes.errors import AmbiguousInput, column_choice, listing
from salmon_bayes.reading.cells import dates
from salmon_bayes.reading.cells.table import Table


def recognise(table: Table) -> bool:
    return table.named("Stock_Abundance") is not None


def count_column(table: Table) -> int:
    """`Stock_Abundance` names it: Terminal Run is in Average_Terminal_Run."""
    for name in ("Stock_Abundance", "Stock_Species"):
        if (column := table.named(name)) is not None:
            table.used.add(column)
            table.roles[column] = "setting"
    if "count" in table.chosen:
        return table.require("count")
    labels = table.labels(table.require_named("Stock_Abundance"), required=False)
    headers = [f"Average_{label.replace(' ', '_')}" for label in dict.fromkeys(labels) if label] or ["Average_"]
    if len(headers) > 1:
        raise AmbiguousInput(
            f"{table.source} mixes {listing(filter(None, dict.fromkeys(labels)))}. "
            "Choose one with --column count=HEADER.",
            column_choice("count", headers),
        )
    return table.require_named(headers[0])


def forecast_years(table: Table, stocks: Sequence[str]) -> dict[str, int]:
    """Each stock's `Forecasting_Year`, where it is stated."""
    column = table.named("Forecasting_Year")
    if column is None:
        return {}
    table.used.add(column)
    table.roles[column] = "year to forecast"
    years: dict[str, int] = {}
    for stock, cell in zip(stocks, table.cells(column), strict=True):
        if year := dates.likely_year(cell):
            years.setdefault(stock, year)
    return years
