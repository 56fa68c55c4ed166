"""Whether each row of a text file has its cells under the right headers."""

import re
from collections import Counter
from typing import Any

from salmon_bayes.errors import BadCell
from salmon_bayes.reading.cells import numbers
from salmon_bayes.reading.cells.problems import Problem, error_of

_SPLIT_THOUSANDS = re.compile(r"(?<![^,])[1-9]\d{0,2},\d{3}(?![^,])")


def aligned_headers(name: str, headers: list[str], body: list[tuple[int, list[Any]]], delimiter: str) -> list[str]:
    """The headers, once every row is known to fit under them."""
    if not delimiter or {len(row) for _, row in body} == {len(headers)}:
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
    if not problems and delimiter == ",":
        problems = _split_numbers(body)
    if problems:
        raise error_of(name, problems)
    return headers


def _split_numbers(body: list[tuple[int, list[Any]]]) -> list[Problem]:
    """An unquoted 1,234 pushes its row one cell on, which an empty column of remarks would hide."""
    usual = Counter(len(row) for _, row in body).most_common(1)[0][0]
    longer = [(index, number, row) for index, (number, row) in enumerate(body) if len(row) > usual]
    if not longer:
        return []
    with_numbers = {c for _, row in body if len(row) <= usual for c, cell in enumerate(row) if numbers.is_number(cell)}
    problems = []
    for index, number, row in longer:
        is_pushed_on = any(numbers.is_number(cell) and c not in with_numbers for c, cell in enumerate(row))
        if is_pushed_on and (split := _SPLIT_THOUSANDS.search(",".join(row))):
            problem = (
                f"has more cells than the other rows, so '{split[0]}' may be one number. If it is, take out its comma. "
                "If not, give every row the same number of commas."
            )
            problems.append(Problem(index, BadCell(number, "", problem), "split number"))
    return problems
