"""Records -> each stock's counts of each kind of fish, and the remarks on them."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
import pandas as pd

from salmon_bayes.errors import AmbiguousInput, InputError, listing
from salmon_bayes.reading.cells import units
from salmon_bayes.reading.cells.ages import ALL_AGES, TOTAL, parse_age
from salmon_bayes.reading.meaning import CAUTION
from salmon_bayes.reading.reconcile.counts import Counts, counts_of
from salmon_bayes.reading.records import COVARIATE, Records, group_numbers

Numbers = TypeVar("Numbers", np.ndarray, pd.Series)


def run_of(spawners: Numbers, harvest: Numbers) -> Numbers:
    """The run before fishing. It is unknown where either part is."""
    return spawners + harvest


@dataclass
class Fish:
    """One stock's counts under what they hold: `aged` by year and age, and `whole` by year alone."""

    stock: str
    aged: dict[str, Counts] = field(default_factory=dict)
    whole: dict[str, Counts] = field(default_factory=dict)


def fish_of(frame: pd.DataFrame) -> list[Fish]:
    """`frame` is that of `Records`. Kinds of fish that are blank throughout are left out."""
    keys = ("stock", "holds", "year_of", "year", "value", "row")
    owner, held, clocks, years, values, rows = (frame[key].to_numpy() for key in keys)
    age, labels = pd.factorize(frame["age"].to_numpy())
    ages, are_whole = [parse_age(label) or ALL_AGES for label in labels], (labels == TOTAL)[age]
    stocks = {stock: Fish(stock) for stock in dict.fromkeys(owner)}
    groups = group_numbers(owner, held, clocks, are_whole)
    for own in np.split(np.argsort(groups, kind="stable"), np.bincount(groups).cumsum())[:-1]:
        stock, holds, year_of, is_whole = (key[own[0]] for key in (owner, held, clocks, are_whole))
        kinds = stocks[stock].whole if is_whole else stocks[stock].aged
        if holds in kinds:
            raise InputError(f"The {holds} of {stock or 'the stock'} is described with two kinds of year. Keep one.")
        if holds != COVARIATE and not np.isnan(values[own]).all():
            clock = year_of or ("brood" if holds == "recruits" else "return")
            kinds[holds] = counts_of(stock, ages, years[own], age[own], values[own], rows[own], clock)
    return list(stocks.values())


class Remarks:
    """Notes on a file of many stocks, each kind told once. What stops a guess only cautions on a described table."""

    def __init__(self, source: str = "", several_stocks: bool = False, is_guess: bool = False) -> None:
        self.source, self.several_stocks, self.is_guess = source, several_stocks, is_guess
        self.checks: list[str] = []
        self._stocks: dict[str, list[str]] = defaultdict(list)
        self._first: dict[str, str] = {}

    def where(self, counts: Counts) -> str:
        return f"{self.source}, {counts.stock}" if self.several_stocks else self.source

    def confirm(self, counts: Counts, sentence: str) -> None:
        """A check that passed, which only `inspect` shows."""
        self.checks.append(f"{counts.stock}: {sentence}" if self.several_stocks else sentence[0].upper() + sentence[1:])

    def note(self, counts: Counts, kind: str, sentence: str, opening: str = "") -> None:
        self.confirm(counts, sentence)
        self._first.setdefault(kind, f"{opening}{self.where(counts)}: {sentence}")
        self._stocks[kind].append(counts.stock)

    def doubt(self, counts: Counts, kind: str, sentence: str) -> None:
        if self.is_guess:
            raise AmbiguousInput(f"{self.where(counts)}: {sentence}")
        self.note(counts, kind, sentence, CAUTION)

    def notes(self) -> list[str]:
        notes = []
        for kind, first in self._first.items():
            others = list(dict.fromkeys(self._stocks[kind]))[1:]
            notes.append(f"{first} Likewise for {listing(others, 6)}; `inspect` shows each." if others else first)
        return notes


def check_units(records: Records, holds: Collection[str], is_guess: bool) -> list[str]:
    """Counts that are added up must be on one scale. Returns a caution where a header gainsays the description."""
    columns = [(header, own) for header, own in records.columns if own.holds in holds]
    quoted = listing(dict.fromkeys(f"'{header}'" for header, _ in columns), 8)
    if len({own.unit or "fish" for _, own in columns}) > 1:
        remedy = "Give all in one unit, or describe each with 'times', the fish for each unit."
        raise AmbiguousInput(f"{records.source}: the headers {quoted} give different units. {remedy}")
    for header, own in columns:
        if not (own.times or own.unit or is_guess) and (unit := units.unit_of(header)) != units.SINGLE:
            finding = f"'{header}' seems to be in {unit}, but its numbers were taken as they are."
            return [f"{CAUTION}{records.source}: {finding} 'times' gives the fish for each unit."]
    return []
