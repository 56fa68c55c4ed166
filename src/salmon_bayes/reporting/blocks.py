"""What a report is made of. All strings are plain text; each renderer escapes them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """A table. The first `labels` columns are text, and the rest are numbers.

    In HTML, `sort_keys` (a value for each cell) let the reader sort it, and `links` lead from each row's first cell to
    the subsection of that title.
    """

    headers: Sequence[str]
    rows: Sequence[Sequence[object]]
    caption: str = ""
    labels: int = 1
    folded: bool = False
    sort_keys: Sequence[Sequence[float | str | None]] = ()
    links: Sequence[str] = ()


@dataclass(frozen=True)
class Chart:
    """`draw` fills a matplotlib figure, and runs only when a picture is needed."""

    name: str
    caption: str
    draw: Callable[[Any], None]
    height: float = 3.6


Block = str | Heading | Bullets | Grid | Chart


@dataclass(frozen=True)
class Section:
    """The terminal shows the `answer`; a report goes on with the `details` and the `subsections`."""

    title: str
    answer: Sequence[Block]
    details: Sequence[Block] = ()
    subsections: Sequence["Section"] = field(default=())
    warning: str = ""

    def charts(self) -> list[Chart]:
        own = [block for block in (*self.answer, *self.details) if isinstance(block, Chart)]
        return own + [chart for section in self.subsections for chart in section.charts()]
