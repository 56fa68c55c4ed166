"""A section's short answer as plain text."""

import textwrap

from salmon_bayes.reporting.blocks import Block, Bullets, Grid, Heading, Section
from salmon_bayes.reporting.words import printable

WIDTH = 100


def render(section: Section) -> str:
    blocks = [section.title, *([section.warning] if section.warning else []), *section.answer]
    return printable("\n\n".join(text for block in blocks if (text := _block(block))))


def _block(block: Block) -> str:
    if isinstance(block, str):
        return textwrap.fill(block, WIDTH)
    if isinstance(block, Heading):
        return block.text
    if isinstance(block, Bullets):
        return "\n".join(
            textwrap.fill(item, WIDTH, initial_indent="- ", subsequent_indent="  ") for item in block.items
        )
    return _grid(block) if isinstance(block, Grid) else ""


def _grid(grid: Grid) -> str:
    rows = [[str(cell) for cell in row] for row in grid.rows]
    # Long labels wrap, so that a table fits the window.
    limit = max(24, WIDTH // max(grid.labels, 2) - 4)
    widths = [min(max(len(cell) for cell in column), limit) for column in zip(grid.headers, *rows, strict=True)]
    if sum(widths) + 2 * len(widths) - 2 > WIDTH:  # then the headers wrap too
        narrowest = [max(map(len, str(header).split()), default=0) for header in grid.headers]
        cells_need = [max(map(len, column)) for column in zip([""] * len(widths), *rows, strict=True)]
        widths = [min(width, max(*needs, 12)) for width, *needs in zip(widths, narrowest, cells_need, strict=True)]
    lines = []
    for row in (grid.headers, ["-" * width for width in widths], *rows):
        cells = [textwrap.wrap(cell, max(width, 1)) or [""] for cell, width in zip(row, widths, strict=True)]
        for depth in range(max(map(len, cells))):
            parts = [cell[depth] if depth < len(cell) else "" for cell in cells]
            aligned = [
                part.ljust(width) if column < grid.labels else part.rjust(width)
                for column, (part, width) in enumerate(zip(parts, widths, strict=True))
            ]
            lines.append("  ".join(aligned).rstrip())
    return "\n".join([*lines, *textwrap.wrap(grid.caption, WIDTH)])
