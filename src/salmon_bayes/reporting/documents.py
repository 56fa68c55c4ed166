"""A section as one self-contained HTML page, or as Markdown with its figures."""

import base64
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.reporting.figures import png
from salmon_bayes.reporting.words import printable
from salmon_bayes.version import __version__


class Pictures:
    """Draws each chart once, however many documents show it."""

    def __init__(self) -> None:
        self._drawn: dict[Chart, bytes] = {}

    def __call__(self, chart: Chart) -> bytes:
        if chart not in self._drawn:
            self._drawn[chart] = png(chart)
        return self._drawn[chart]


@cache
def _template() -> Any:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("salmon_bayes", "reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html")


def html(section: Section, pictures: Pictures) -> str:
    page = _template().render(
        report=section,
        version=__version__,
        kind=lambda block: type(block).__name__,
        image=lambda chart: base64.b64encode(pictures(chart)).decode(),
    )
    return printable(page)


def markdown(section: Section, pictures: Pictures) -> dict[str, bytes]:
    """`report.md` and its figures, by relative path."""
    paths = {chart: f"figures/{n:02}-{chart.name}.png" for n, chart in enumerate(section.charts(), start=1)}
    text = "\n\n".join([f"<!-- Written by salmon-bayes {__version__} -->", *_section(section, 1, paths)]) + "\n"
    return {"report.md": text.encode(), **{path: pictures(chart) for chart, path in paths.items()}}


def _escape(text: object) -> str:
    return re.sub(r"([\\`*_\[\]<>|#&~$])", r"\\\1", " ".join(printable(text).split()))


def _section(section: Section, depth: int, paths: dict[Chart, str]) -> Iterator[str]:
    yield f"{'#' * depth} {_escape(section.title)}"
    if section.warning:
        yield f"> **{_escape(section.warning)}**"
    for block in (*section.answer, *section.details):
        yield _block(block, depth, paths)
    for subsection in section.subsections:
        yield from _section(subsection, depth + 1, paths)


def _block(block: Block, depth: int, paths: dict[Chart, str]) -> str:
    if isinstance(block, Heading):
        return f"{'#' * (depth + 1)} {_escape(block.text)}"
    if isinstance(block, Bullets):
        return "\n".join(f"- {_escape(item)}" for item in block.items)
    if isinstance(block, Chart):
        return f"![{block.name.replace('-', ' ')}]({paths[block]})\n\n*{_escape(block.caption)}*"
    if isinstance(block, Grid):
        rule = ["---" if column < block.labels else "---:" for column in range(len(block.headers))]
        rows = [map(_escape, block.headers), rule, *(map(_escape, row) for row in block.rows)]
        table = "\n".join(f"| {' | '.join(row)} |" for row in rows)
        if block.folded:
            return f"<details><summary>Show the table</summary>\n\n{table}\n\n</details>\n\n*{_escape(block.caption)}*"
        return table + (f"\n\n*{_escape(block.caption)}*" if block.caption else "")
    return _escape(block)
