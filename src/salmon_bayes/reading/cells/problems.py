"""A table's bad cells -> one error, in which each cause is told once."""

from collections.abc import Iterable
from dataclasses import dataclass

from salmon_bayes.errors import BadCell, CellErrors, listing, problems_message


@dataclass(frozen=True)
class Problem:
    """`index` is the position in the table's rows. Problems with the same `cause` have the same remedy."""

    index: int
    cell: BadCell
    cause: str = ""


def error_of(source: str, problems: Iterable[Problem]) -> CellErrors:
    ordered = sorted(problems, key=lambda problem: problem.index)
    by_cause: dict[object, list[BadCell]] = {}
    for number, problem in enumerate(ordered):
        by_cause.setdefault(problem.cause or number, []).append(problem.cell)
    lines = [f"{first}{_likewise(first, others)}" for first, *others in by_cause.values()]
    return CellErrors(problems_message(source, lines), (problem.cell for problem in ordered))


def _likewise(first: BadCell, others: list[BadCell]) -> str:
    if not others:
        return ""
    if all((cell.sheet, cell.column) == (first.sheet, first.column) for cell in others):
        return f" The same goes for {'rows' if others[1:] else 'row'} {listing((cell.row for cell in others), 6)}."
    return f" The same goes for {listing((f'({cell.place})' for cell in others), 3)}."
