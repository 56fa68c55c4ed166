"""The errors that bad input raises."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

MOST_PROBLEMS_SHOWN = 20


@dataclass(frozen=True)
class BadCell:
    """A cell that cannot be used. `row` counts from 1 as a spreadsheet does, and `column` is the header."""

    row: int
    column: str
    problem: str
    sheet: str = ""

    @property
    def place(self) -> str:
        sheet = f"sheet '{self.sheet}', " if self.sheet else ""
        return f"{sheet}row {self.row}" + (f", column '{self.column}'" if self.column else "")

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}"


@dataclass(frozen=True)
class Choice:
    """An option of the command line, such as `--sheet`, and the values to choose from."""

    option: str
    values: tuple[str, ...]


class InputError(ValueError):
    """Something that the user gave cannot be used. The message says what to change.

    For a program that shows the fault in its own way, `cells` holds every bad cell, and `choices` the options
    that would settle an ambiguous file. Either may be empty.
    """

    cells: tuple[BadCell, ...] = ()
    choices: tuple[Choice, ...] = ()


class CellErrors(InputError):
    """Cells that must be corrected in the file."""

    def __init__(self, message: str, cells: Iterable[BadCell] = ()) -> None:
        super().__init__(message)
        self.cells = tuple(cells)


class AmbiguousInput(InputError):
    """A file with more than one reading, which an option settles."""

    def __init__(self, message: str, *choices: Choice, cells: Iterable[BadCell] = ()) -> None:
        super().__init__(message)
        self.choices, self.cells = choices, tuple(cells)


def column_choice(role: str, headers: Iterable[str]) -> Choice:
    return Choice("--column", tuple(f"{role}={header}" for header in headers if header))


def listing(names: Iterable[object], most: int = 25) -> str:
    shown = [str(name) for name in names]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def unknown(kind: str, name: object, valid: Iterable[object]) -> InputError:
    return InputError(f"Unknown {kind} '{name}'. Valid: {listing(valid, most=60)}.")


def problems_message(source: str, problems: Sequence[str]) -> str:
    if len(problems) == 1:
        return f"{source}, {problems[0]}"
    lines = [f"  {problem}" for problem in problems[:MOST_PROBLEMS_SHOWN]]
    if len(problems) > MOST_PROBLEMS_SHOWN:
        lines.append(f"  ... and {len(problems) - MOST_PROBLEMS_SHOWN} more.")
    return "\n".join([f"{source} has {len(problems)} problems:", *lines])


def raise_problems(source: str, problems: Sequence[str]) -> None:
    """Raise one error that lists a file's problems, if it has any."""
    if problems:
        raise InputError(problems_message(source, problems))
