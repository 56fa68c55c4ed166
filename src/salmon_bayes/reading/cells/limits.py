"""Sizes far above real use, past which a file is refused at once."""

from salmon_bayes.errors import InputError

MOST_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 300_000_000
MOST_TOML_BYTES = 1_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 2_000
MOST_CELLS = 20_000_000
LONGEST_SPAN_OF_YEARS = 300
LARGEST_NUMBER = 1e15


def check_extent(source: str, rows: int, columns: int) -> None:
    for size, most, unit in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if size > most:
            raise InputError(
                f"{source} is too large: it spans more than the limit of {most:,} {unit}. "
                "Copy the table that you need into a new file."
            )
