"""The records of pairs, a brood table or a run table -> each stock's broods."""

from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reading.guess.broods import describe_broods
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.reading.reconcile.fish import Remarks, check_units, fish_of
from salmon_bayes.reading.records import Records
from salmon_bayes.reading.yearly import YearlyTable
from salmon_bayes.recruitment.input.tracing import ADULTS, Stock, Tracing

__all__ = ["ONE_STOCK", "Stock", "Stocks", "pick", "read_stocks"]

ONE_STOCK = "all"


@dataclass(frozen=True)
class Stocks:
    """`spawner_word` is spawners or eggs, and `recruit_word` is recruits or smolts."""

    source: str
    stocks: list[Stock]
    dated: bool
    spawner_word: str
    recruit_word: str
    notes: list[str]
    spawners_meaning: Meaning = field(default_factory=lambda: Meaning("spawners"))
    recruits_meaning: Meaning = field(default_factory=lambda: Meaning("recruits"))

    def frame(self) -> pd.DataFrame:
        """The complete broods, as they were understood."""
        frame = pd.concat([stock.broods for stock in self.stocks], ignore_index=True)
        frame.insert(0, "stock", [stock.name for stock in self.stocks for _ in range(len(stock.broods))])
        words = {"spawners": self.spawner_word, "recruits": self.recruit_word, "year": "year" if self.dated else "row"}
        return frame.rename(columns=words)


def pick(wanted: str, labels: list[str]) -> str:
    """The stock of this name, whatever its case and spacing."""
    found = [label for label in labels if label == wanted]
    found = found or [label for label in labels if names.squeezed(label) == names.squeezed(wanted)]
    found = found or [label for label in labels if label.casefold().startswith(f"{wanted.casefold()} (")]
    if len(found) != 1:
        raise unknown("stock", wanted, found or labels)
    return found[0]


def read_stocks(
    table: YearlyTable, only: str | None = None, return_age: int | None = None, smolt_age: int | None = None
) -> Stocks:
    """The two ages trace fish to their broods, where the table cannot. The faults of other stocks than `only` pass."""
    with table.asking():
        records = table.read(partial(describe_broods, has_smolt_age=smolt_age is not None), needs_years=False)
        frame = _wanted_rows(records, only)
        parents, offspring = _generations(records)
        spawner_word = "eggs" if parents == "eggs" else "spawners"
        frame = frame.assign(holds=frame["holds"].replace(parents, spawner_word))
        arrays = {key: frame[key].to_numpy() for key in frame}
        rows = {stock: {k: v[own] for k, v in arrays.items()} for stock, own in frame.groupby("stock").indices.items()}
        remarks = Remarks(table.source, len(rows) > 1, is_guess=False)
        tracing = Tracing(records, spawner_word, offspring, return_age, smolt_age, remarks, table.is_guess)
        stocks = [tracing.stock(fish, fish.stock or only or ONE_STOCK, rows[fish.stock]) for fish in fish_of(frame)]
        is_run_table = any(stock.run_table for stock in stocks)
        adults = [*ADULTS, "harvest"] if is_run_table else [*ADULTS]
        parts = ["smolts"] if offspring == "smolts" else adults
        table.notes += check_units(records, [*parts, parents] if is_run_table else parts, table.is_guess)
    if not table.is_guess:
        table.notes += remarks.notes()

    years = {year for stock in stocks for year in stock.broods["year"].tolist()}
    ages = [age for age in frame["age"].unique() if age != TOTAL]
    of_parents = records.meaning(parents, [parents], (), years, "brood")
    of_offspring = records.meaning(offspring, parts, ages, years, "brood")
    if not is_run_table and (of_parents.fish_per_unit or 1) != (of_offspring.fish_per_unit or 1):
        table.notes.append(f"{table.source}: the {parents} and {offspring} are in different units, unconverted.")
    layout = "a run table" if is_run_table else "a brood table" if ages else "pairs"
    found = [f"{own.holds} in '{header}'" for header, own in records.columns if own.age in ((), (TOTAL,))]
    found += [f"ages {listing(ages)}"] if ages else []
    table.describe(records, f"{layout}; {listing(dict.fromkeys(found))}", frame)
    return Stocks(table.source, stocks, records.dated, spawner_word, offspring, table.notes, of_parents, of_offspring)


def _wanted_rows(records: Records, only: str | None) -> pd.DataFrame:
    frame = records.frame[~records.frame["barred"]]
    labels = [*filter(None, frame["stock"].unique()), *records.refused]
    if only is None or not labels:
        records.of_every_stock()
    elif (name := pick(only, labels)) in records.refused:
        raise records.refused[name]
    else:
        frame = frame[frame["stock"] == name]
    if frame.empty:
        raise InputError(f"{records.source} has no rows to fit: all are flagged as not for use.")
    return frame


def _generations(records: Records) -> tuple[str, str]:
    """What the parents are, and what their offspring. Eggs go with smolts, and spawners with recruits."""
    held = {own.holds for _, own in records.columns}
    offspring = "smolts" if "smolts" in held and "recruits" not in held else "recruits"
    order = ("eggs", "spawners", "index") if offspring == "smolts" else ("spawners", "eggs", "index")
    parents = next((own for own in order if own in held), None)
    if parents is None and not held >= {"run", "harvest"}:
        raise InputError(f"{records.source} has no column that holds the spawners or eggs.")
    if not held & {*ADULTS, "harvest", "smolts"} and not any(own.year_of == "brood" for own in records.descriptions):
        raise InputError(f"{records.source} needs a column of the recruits; or of the harvest or the run.")
    return parents or "spawners", offspring
