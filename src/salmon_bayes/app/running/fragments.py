"""Blocks of a report as HTML, rendered and escaped as in the report itself."""

from collections.abc import Sequence
from html import escape

from salmon_bayes.reporting import documents
from salmon_bayes.reporting.blocks import Block, Section


def fragment(blocks: Sequence[Block]) -> str:
    page = documents.html(Section("", [], blocks), documents.Pictures())
    return page.partition('<div class="answer"></div>')[2].rpartition("</section>")[0]


def folded(summary: str, blocks: Sequence[Block]) -> str:
    return f"<details><summary>{escape(summary)}</summary>{fragment(blocks)}</details>" if blocks else ""
