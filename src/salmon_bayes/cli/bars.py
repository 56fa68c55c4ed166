"""Progress on standard error: bars on a terminal, and plain lines elsewhere."""

import logging
import os
import sys
from typing import Any

from salmon_bayes.cli.output import tell
from salmon_bayes.progress import Progress
from salmon_bayes.reporting.words import printable


def progress_handler() -> logging.Handler:
    on_terminal = sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    return Bars(logging.DEBUG) if on_terminal else Lines(logging.INFO)


class Lines(logging.Handler):
    """Says a message once, however many fits in a row repeat it."""

    last = ""

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.INFO and record.getMessage() != self.last:
            self.last = record.getMessage()
            tell(self.last)


class Bars(Lines):
    """A bar for each step while it runs. Other messages are printed above the bars, and stay."""

    def __init__(self, level: int) -> None:
        super().__init__(level)
        self._display: Any = None
        self._tasks: dict[str, Any] = {}

    def emit(self, record: logging.LogRecord) -> None:
        progress: Progress | None = getattr(record, "progress", None)
        if progress is None:
            super().emit(record)
        elif progress.finished:
            self._remove(progress.step)
        else:
            self._show(progress)

    def _show(self, progress: Progress) -> None:
        if self._display is None:
            self._display = _started_display()
        if progress.step not in self._tasks:
            self._tasks[progress.step] = self._display.add_task(printable(progress.step), total=None)
        if progress.done is not None:
            self._display.update(self._tasks[progress.step], total=1, completed=progress.done)

    def _remove(self, step: str) -> None:
        task = self._tasks.pop(step, None)
        if task is not None and self._tasks:
            self._display.remove_task(task)
        elif task is not None:
            self._display.stop()
            self._display = None


def _started_display() -> Any:
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    display = progress.Progress(
        progress.BarColumn(bar_width=24),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False, table_column=Column(ratio=1)),
        console=Console(stderr=True),
        transient=True,
        expand=True,
        redirect_stdout=False,
        refresh_per_second=5,
    )
    display.start()
    return display
