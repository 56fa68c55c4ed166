"""Blocks of a report as HTML, in the page's words, and rendered and escaped as in the report itself."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape

from salmon_bayes.app.plain_words import plain
from salmon_bayes.reporting import documents
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section

NOT_YET = "(A figure is being drawn.)"


@dataclass(frozen=True)
class Shown:
    """A report as the page lays it out. Each of the `folds` opens under its summary."""

    answer: Sequence[Block] = ()
    evidence: Sequence[Block] = ()
    folds: Mapping[str, Sequence[Block]] = field(default_factory=dict)

    def html(self, pictures: documents.Pictures | None = None) -> str:
        """With no `pictures`, a line stands for each figure."""
        html = f'<div class="answer">{_fragment(self.answer, pictures)}</div>{_fragment(self.evidence, pictures)}'
        for summary, blocks in self.folds.items():
            if blocks:
                html += f"<details><summary>{escape(summary)}</summary>{_fragment(blocks, pictures)}</details>"
        return html


def split(blocks: Sequence[Block], headings: Sequence[str]) -> tuple[list[Block], list[Block]]:
    """At the first of these headings."""
    cuts = (index for index, block in enumerate(blocks) if isinstance(block, Heading) and block.text in headings)
    cut = next(cuts, len(blocks))
    return list(blocks[:cut]), list(blocks[cut:])


def _fragment(blocks: Sequence[Block], pictures: documents.Pictures | None) -> str:
    shown = [NOT_YET if isinstance(block, Chart) and not pictures else _in_plain_words(block) for block in blocks]
    page = documents.html(Section("", [], shown), pictures or documents.Pictures())
    return page.partition('<div class="answer"></div>')[2].rpartition("</section>")[0]


def _in_plain_words(block: Block) -> Block:
    if isinstance(block, str):
        return plain(block)
    if isinstance(block, Bullets):
        return Bullets([plain(item) for item in block.items])
    if isinstance(block, Grid):
        return _without_code_names(replace(block, caption=plain(block.caption)))
    return block


def _without_code_names(grid: Grid) -> Grid:
    """A column "Name" beside a description says what to type in a TOML file."""
    if list(grid.headers[1:2]) != ["Name"] or not all(re.fullmatch(r"[a-z_]+", str(row[1])) for row in grid.rows):
        return grid
    rows = [[row[0], *row[2:]] for row in grid.rows]
    return replace(grid, headers=[grid.headers[0], *grid.headers[2:]], rows=rows, labels=grid.labels - 1)
