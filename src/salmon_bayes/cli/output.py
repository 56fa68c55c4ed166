"""Results go to standard output; progress, notes and errors go to standard error."""

import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from typer import Exit

from salmon_bayes.reporting.words import printable
from salmon_bayes.results.folder import FILES, check_writable

if TYPE_CHECKING:
    from salmon_bayes.results.result import Result

BAD_INPUT, DIAGNOSTICS_FAILED = 2, 3
MOST_NOTES = 30


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def run(analysis: Callable[[], "Result"], out: Path | None, as_json: bool, files: Sequence[str] = FILES) -> None:
    """`files` are checked first, so that a long run does not end at a folder that cannot take them."""
    if out is not None:
        check_writable(out, files)
    result = analysis()
    if out is not None:
        from salmon_bayes.results.saving import save_folder

        save_folder(result, out)
    show(result, as_json, out)


def show(result: "Result", as_json: bool, folder: Path | None) -> None:
    answer = json.dumps(result.to_dict(), allow_nan=False) if as_json else str(result)
    already_said = "" if as_json else " ".join(answer.split())
    notes = [note for note in result.notes if " ".join(note.split()) not in already_said]
    for note in notes[:MOST_NOTES]:
        tell(f"Note: {note}")
    if notes[MOST_NOTES:]:
        tell(f"Note: {len(notes) - MOST_NOTES} more notes are in the JSON.")
    print(answer)
    if folder is not None:
        tell(f"The report is {folder / 'report.html'}")
    if warning := result.warning():
        tell(f"Warning: {warning}")
        raise Exit(DIAGNOSTICS_FAILED)
