"""One analysis of a tab, as reactive values: what is wanted, what is running, and what came of it."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, replace

from shiny import reactive

from salmon_bayes.app.project.state import FormError
from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running.outcomes import CANCELLED, Done, Drawn, Failed, Outcome
from salmon_bayes.app.running.workers import Workers
from salmon_bayes.app.steady import steady
from salmon_bayes.errors import InputError
from salmon_bayes.progress import Progress


@dataclass(frozen=True)
class _Run:
    task: Task | None = None
    progress: Progress | None = None
    outcome: Outcome | None = None
    drawn: Drawn | None = None


class Job:
    """It runs whenever its task changes, `pause` seconds after the last change, and shows only that task's outcome.

    It is `busy` until it has an answer, and `unfinished` until it has the figures and files too.
    """

    def __init__(self, workers: Workers, doing: str, task: Callable[[], Task | None], pause: float = 0) -> None:
        self._workers, self._doing, self._task, self._pause = workers, doing, task, pause
        self._running: asyncio.Task[None] | None = None
        self._latest = reactive.value(_Run())
        self._asked = reactive.calc(self._task_or_error)
        self.wanted = steady(lambda: asked if isinstance(asked := self._asked(), Task) else None)
        self.progress = steady(lambda: self._current().progress)
        self.outcome = steady(lambda: self._current().outcome)
        self.drawn = steady(lambda: self._current().drawn)
        self.busy = steady(lambda: self.wanted() is not None and self.outcome() is None)
        self.unfinished = steady(lambda: self.busy() or (self.done() is not None and self.drawn() is None))

        @reactive.effect
        def _follow() -> None:
            self.wanted()
            self.restart()

    def _task_or_error(self) -> Task | InputError | None:
        try:
            return self._task()
        except InputError as error:
            return error

    def _current(self) -> _Run:
        return self._latest() if self._latest().task == self._asked() else _Run()

    def done(self) -> Done | None:
        return outcome if isinstance(outcome := self.outcome(), Done) else None

    def problems(self) -> dict[str, str]:
        """Why there is no task, by the key of each field. A problem of no one field has a blank key."""
        error = self._asked()
        if isinstance(error, FormError):
            return error.problems
        return {"": str(error)} if isinstance(error, InputError) else {}

    def restart(self) -> None:
        """A task that was finished before a slip in a form is not run again."""
        self.stop()
        with reactive.isolate():
            task, is_finished = self.wanted(), self._current().drawn is not None
        if task and not is_finished:
            self._latest.set(_Run(task, Progress(self._doing)))
            self._running = asyncio.create_task(self._run(task))

    def cancel(self) -> None:
        self.stop()
        self._latest.set(_Run(self.wanted(), outcome=CANCELLED))

    def stop(self) -> None:
        if self._running:
            self._running.cancel()
        self._running = None

    async def _run(self, task: Task) -> None:
        own = asyncio.current_task()

        async def hear(message: Progress | Done | Drawn | Failed) -> None:
            # An answer can change its own task. That stops this run, but must not stop the page's redrawing.
            await asyncio.shield(self._show(message, own))

        await asyncio.sleep(self._pause)
        await hear(await self._workers.run(task, hear))

    async def _show(self, message: Progress | Done | Drawn | Failed, sender: object) -> None:
        async with reactive.lock():
            if sender is not self._running:
                return
            with reactive.isolate():
                run = self._latest()
            if isinstance(message, Drawn):
                self._latest.set(replace(run, drawn=message))
            elif not isinstance(message, Progress):
                self._latest.set(_Run(run.task, outcome=message))
            elif run.outcome is None:
                self._latest.set(replace(run, progress=Progress(self._doing) if message.finished else message))
            await reactive.flush()
