"""Notes on a file of many stocks, with each kind of note told once."""

from collections import defaultdict

from salmon_bayes.errors import listing
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.reconcile.counts import Counts


class Remarks:
    def __init__(self, table: Table, several_stocks: bool) -> None:
        self.table, self.several_stocks = table, several_stocks
        self._by_kind: dict[str, list[Counts]] = defaultdict(list)
        self._first: dict[str, str] = {}

    def where(self, counts: Counts) -> str:
        return f"{self.table.source}, {counts.stock}" if self.several_stocks else self.table.source

    def confirm(self, counts: Counts, sentence: str) -> None:
        """A check that passed, which only `inspect` shows."""
        self.table.checks.append(
            f"{counts.stock}: {sentence}" if self.several_stocks else sentence[0].upper() + sentence[1:]
        )

    def note(self, counts: Counts, kind: str, sentence: str) -> None:
        self.confirm(counts, sentence)
        self._first.setdefault(kind, f"{self.where(counts)}: {sentence}")
        self._by_kind[kind].append(counts)

    def notes(self) -> list[str]:
        notes = []
        for kind, first in self._first.items():
            others = list(dict.fromkeys(counts.stock for counts in self._by_kind[kind]))[1:]
            notes.append(first + (f" Likewise for {listing(others, 6)}; `inspect` shows each." if others else ""))
        return notes
