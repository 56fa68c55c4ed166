"""What comes back from a task."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from salmon_bayes.app.project.facts import Facts
from salmon_bayes.errors import BadCell, Choice
from salmon_bayes.spawning.advice.risk import Risk


@dataclass(frozen=True)
class Done:
    """`html` is the report as the page shows it, and `files` are what `--out` writes."""

    html: str
    files: Mapping[str, bytes] = field(default_factory=dict)
    warning: str = ""
    headers: tuple[str, ...] = ()
    facts: Facts = field(default_factory=Facts)
    unit: str = ""  # of a fitted limit
    risk: Risk | None = None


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


Outcome = Done | Failed
