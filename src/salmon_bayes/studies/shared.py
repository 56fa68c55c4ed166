"""What the studies' re-analyses have in common."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reporting.blocks import Block, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, appendix
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.result import Result
from salmon_bayes.studies import anchors, bundled
from salmon_bayes.transitions.fitting import DRAWS, fit_censuses, load


@dataclass
class Context:
    seed: int

    @cached_property
    def little_codroy(self) -> Result:
        """Fitted once, since the Matamek study borrows it."""
        loaded = load(bundled.analysis("little-codroy"), None, Reading())
        return fit_censuses(*loaded, self.seed, DRAWS, pad=False)


def claim(what: str, printed: str, replica: str, now: str) -> Row:
    return {"claim": what, "printed": printed, "replica": replica, "now": now}


def as_study(
    main: Result, study: str, describe: Callable[[Result], Section], found: list[Row], claims: list[Row], **details: Any
) -> Result:
    """A topic's result, with the comparison to the paper added."""
    tables = {**main.tables, "anchors": found, "claims": claims}
    return replace(main, topic=study, describe=describe, tables=tables, details={**main.details, **details})


def section(result: Result, title: str, question: str, body: Sequence[Block]) -> Section:
    rows = [(row["claim"], row["printed"], row["replica"], row["now"]) for row in result.tables["claims"]]
    return Section(
        title,
        [question, Grid(("Claim", "Printed", "Replica", "With uncertainty"), rows, INTERVALS)],
        [*body, Heading("The replica"), *anchors.blocks(result.tables["anchors"]), *appendix(result)],
    )
