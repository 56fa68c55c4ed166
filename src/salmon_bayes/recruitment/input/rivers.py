"""The file of rivers: each one's area and covariates, whether or not it has a series."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, Source, read_table
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.recruitment.input.data import Stock

AREA_WORDS = {"area", "habitat", "surface", "superficie"}


@dataclass(frozen=True)
class Rivers:
    """All are indexed by the stock's name. `areas` is None if the file has none."""

    species: pd.Series
    areas: pd.Series | None
    covariates: pd.DataFrame
    notes: list[str]

    @classmethod
    def of_stocks(cls, stocks: Sequence[Stock]) -> "Rivers":
        species = pd.Series({stock.name: stock.species for stock in stocks})
        return cls(species, None, pd.DataFrame(index=species.index), [])


def read_rivers(source: Source, covariates: Sequence[str], stocks: Sequence[Stock], reading: Reading) -> Rivers:
    """Every stock needs its row: a misspelt name would otherwise pass for a river with no series."""
    table = read_table(source, reading)
    area = _area_column(table)
    chosen = {name: table.require_named(name) for name in covariates}
    if area is None and not chosen:
        raise InputError(f"{table.source} needs a column `area`. Its columns are: {table.columns()}.")
    drop_summaries(table, next(iter(chosen.values())) if area is None else area, groups_are_data=True)
    stock = table.require("stock")
    of_species = [c for c, header in enumerate(table.headers) if names.plain(header) in ("species", "espece")]
    kinds = table.labels(of_species[0]) if of_species else None
    labels, species = _matched(table, table.labels(stock), kinds, stocks)
    table.refuse_repeats(labels, stock, "river")
    values = {name: table.values(column, low=-np.inf) for name, column in chosen.items()}
    areas = None if area is None else pd.Series(table.values(area, positive=True), labels)
    for column in (*chosen.values(), *([] if area is None else [area])):
        table.labels(column)  # complains of blanks
    table.check()
    if absent := [own.name for own in stocks if own.name not in labels]:
        raise InputError(f"{table.source} has no row for {listing(absent, 8)}. Its rivers are: {listing(labels)}.")
    used = f"covariates {listing(chosen)}" if chosen else "no covariate (--covariate NAME uses one)"
    sizes = "no areas" if area is None else f"areas in {table.columns([area])}"
    table.describe(f"{len(labels)} rivers; {sizes}; {used}")
    if areas is not None and _look_like_densities(stocks, areas):
        table.notes.append(
            f"{table.source}: the larger rivers have hardly more spawners than the smaller. If the series are already "
            "for each unit of area, multiply them by their areas, or give every river an area of 1."
        )
    return Rivers(pd.Series(species, labels), areas, pd.DataFrame(values, labels), table.notes)


def _look_like_densities(stocks: Sequence[Stock], areas: pd.Series) -> bool:
    """A river's total grows about as its area does, and its density not at all."""
    usual = pd.Series({stock.name: stock.broods["spawners"].median() for stock in stocks}).dropna()
    own = areas[usual.index]
    return len(own) > 3 and own.max() > 10 * own.min() and np.polyfit(np.log(own), np.log(usual), 1)[0] < 0.4


def _area_column(table: Table) -> int | None:
    if "area" in table.chosen:
        return table.require_named(table.chosen["area"])
    if (exact := table.named("area")) is not None:
        return exact
    found = [column for column, header in enumerate(table.headers) if AREA_WORDS & set(names.plain(header).split())]
    if len(found) > 1:
        raise InputError(
            f"{table.source} has several columns that could be the area: {table.columns(found)}. "
            "Choose one with --column area=HEADER."
        )
    return found[0] if found else None


def _matched(
    table: Table, rivers: list[str], kinds: list[str] | None, stocks: Sequence[Stock]
) -> tuple[list[str], list[str]]:
    """Each row's name and species, as the file of series spells them."""
    known = {names.squeezed(stock.name): stock for stock in stocks}
    spellings = {stock.species.casefold(): stock.species for stock in stocks}
    labels, species = [], []
    for river, kind in zip(rivers, kinds or [""] * len(rivers), strict=True):
        stock = known.get(names.squeezed(river + kind)) or known.get(names.squeezed(river))
        if stock and (not kind or stock.species.casefold() in ("", kind.casefold())):
            labels.append(stock.name)
            species.append(stock.species)
            continue
        if len(spellings) > 1 and kind.casefold() not in spellings:
            raise InputError(
                f"{table.source}: {river} has no series, so it needs one of {listing(spellings.values())} in a "
                "column `species`."
            )
        labels.append(f"{river} ({kind})" if rivers.count(river) > 1 and kind else river)
        species.append(spellings.get(kind.casefold(), stocks[0].species))
    return labels, species
