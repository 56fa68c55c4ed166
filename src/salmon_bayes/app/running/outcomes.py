"""What comes back from a task: first its answer, and then its figures and files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from salmon_bayes.app.project.facts import Facts
from salmon_bayes.errors import BadCell, Choice
from salmon_bayes.spawning.advice.risk import Risk


@dataclass(frozen=True)
class Coming:
    """The median of a year's run, in single fish. `day` is that of an update during the season."""

    year: int | None
    fish: float
    day: str = ""
    holds: str = "run"  # or spawners, or a catch


@dataclass(frozen=True)
class LimitInUse:
    """`is_as_fitted` if it is the very number that the fit's own report calls the limit.

    `multiplier` is what the river's file must say, where the user keeps a share of the fitted point.
    """

    amount: str
    sentence: str
    cautions: tuple[str, ...] = ()
    is_as_fitted: bool = False
    multiplier: float | None = None


@dataclass(frozen=True)
class SheetColumn:
    """`name` is what a description calls it, and `labels` are the first of its different cells.

    `age` is the one in its header, if there is one.
    """

    name: str
    letter: str
    header: str
    labels: list[str]
    age: str


@dataclass(frozen=True)
class SheetView:
    """`sheets` are those to choose from. `table` is the description, where the menus can show it.

    Each of the `rows` has its number, whether it is taken, and its cells.
    """

    sheets: tuple[str, ...]
    name: str = ""
    columns: list[SheetColumn] = field(default_factory=list)
    rows: list[tuple[int, bool, list[str]]] = field(default_factory=list)
    table: dict[str, Any] | None = None


@dataclass(frozen=True)
class Done:
    """`html` is the report as the page shows it, without its figures. `fit` holds files that a later task reads."""

    html: str = ""
    warning: str = ""
    headers: tuple[str, ...] = ()
    facts: Facts = field(default_factory=Facts)
    headline: str = ""  # where the page puts it apart from the report
    sheet: SheetView | None = None
    fit: Mapping[str, bytes] = field(default_factory=dict)
    unit: str = ""  # of a fitted limit
    coming: Coming | None = None
    limit: LimitInUse | None = None
    risk: Risk | None = None
    quota: int | None = None  # the chosen one, which heads the sheet


@dataclass(frozen=True)
class Drawn:
    """The report with its figures, and the `files` that `--out` writes."""

    html: str = ""
    files: Mapping[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class Excerpt:
    """The rows of a file around its bad cells, by their numbers in the spreadsheet."""

    sheet: str
    headers: list[str]
    rows: dict[int, list[str]]

    def shows(self, cell: BadCell) -> bool:
        return cell.sheet == self.sheet and cell.row in self.rows


@dataclass(frozen=True)
class Failed:
    message: str
    cells: tuple[BadCell, ...] = ()
    choices: tuple[Choice, ...] = ()
    excerpt: Excerpt | None = None
    headers: tuple[str, ...] = ()


CANCELLED = Failed("Cancelled.")
Outcome = Done | Failed
