"""Whether each row of a text file has its cells under the right headers."""

from typing import Any

from salmon_bayes.errors import BadCell
from salmon_bayes.reading.cells import numbers
from salmon_bayes.reading.cells.problems import Problem, error_of


def aligned_headers(name: str, headers: list[str], body: list[tuple[int, list[Any]]], delimiter: str) -> list[str]:
    """The headers, once every row is known to fit under them."""
    if not delimiter:
        return headers
    # A second table, further down, may be wider than the first.
    later_headers = [row for _, row in body if row[0] == headers[0]]
    headers = headers + [""] * (max(map(len, later_headers), default=0) - len(headers))
    row_names = [row[0] for _, row in body]
    if all(len(row) == len(headers) + 1 and row[-1] != "" for _, row in body) and (
        row_names == [str(n + 1) for n in range(len(body))] or all(row[0] == row[1] for _, row in body)
    ):
        return ["", *headers]  # R's write.table gives the row names no header
    problems = []
    for index, (number, row) in enumerate(body):
        if any(row[len(headers) :]) and any(map(numbers.is_number, row)):
            problem = (
                f"has {len(row)} cells, but the header has {len(headers)}. "
                f"Put quotation marks around a value that contains '{delimiter}', or add the missing header."
            )
            problems.append(Problem(index, BadCell(number, "", problem), "too many cells"))
    if problems:
        raise error_of(name, problems)
    return headers
