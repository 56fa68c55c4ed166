"""One river's part of the runs that were estimated for many."""

from dataclasses import replace

from salmon_bayes.errors import InputError
from salmon_bayes.results.estimates import select
from salmon_bayes.results.result import Result


def own_part(result: Result, stock: str) -> Result:
    for refused in select(result.tables["not_estimated"], stock=stock):
        raise InputError(f"The runs of {stock} cannot be estimated. {refused['reason']}")
    tables = {name: [row for row in rows if row.get("stock", stock) == stock] for name, rows in result.tables.items()}
    return replace(
        result,
        posterior=result.posterior.sel(stock=[stock]),
        estimates=select(result.estimates, stock=stock),
        tables=tables,
        data=select(result.data, stock=stock),
    )
