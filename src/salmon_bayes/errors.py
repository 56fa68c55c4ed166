"""The one error that bad input raises."""

from collections.abc import Iterable, Sequence

MOST_PROBLEMS_SHOWN = 20


class InputError(ValueError):
    """Something that the user gave cannot be used. The message says what to change."""


def listing(names: Iterable[object], most: int = 25) -> str:
    shown = [str(name) for name in names]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def unknown(kind: str, name: object, valid: Iterable[object]) -> InputError:
    return InputError(f"Unknown {kind} '{name}'. Valid: {listing(valid, most=60)}.")


def raise_problems(source: str, problems: Sequence[str]) -> None:
    """Raise one error that lists a file's problems, if it has any."""
    if len(problems) == 1:
        raise InputError(f"{source}, {problems[0]}")
    if problems:
        lines = [f"  {problem}" for problem in problems[:MOST_PROBLEMS_SHOWN]]
        if len(problems) > MOST_PROBLEMS_SHOWN:
            lines.append(f"  ... and {len(problems) - MOST_PROBLEMS_SHOWN} more.")
        raise InputError("\n".join([f"{source} has {len(problems)} problems:", *lines]))
