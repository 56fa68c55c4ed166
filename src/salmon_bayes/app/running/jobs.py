"""One analysis of a tab, as reactive values: what is wanted, what is running, and what came of it."""

import asyncio
from collections.abc import Callable

from shiny import reactive

from salmon_bayes.app.project.state import FormError
from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running.outcomes import Done, Failed, Outcome
from salmon_bayes.app.running.workers import Workers
from salmon_bayes.app.steady import steady
from salmon_bayes.errors import InputError
from salmon_bayes.progress import Progress

CANCELLED = Failed("Cancelled.")


class Job:
    """An outcome is shown only while the forms still ask for the task that gave it."""

    def __init__(self, workers: Workers, doing: str, task: Callable[[], Task | None]) -> None:
        self._workers, self._doing, self._task = workers, doing, task
        self._running: tuple[Task, asyncio.Task[None]] | None = None
        self._finished = reactive.value[tuple[Task, Outcome] | None](None)
        self._asked = reactive.calc(self._task_or_error)
        self.progress = reactive.value[Progress | None](None)
        self.wanted = steady(lambda: asked if isinstance(asked := self._asked(), Task) else None)
        self.busy = steady(lambda: self.progress() is not None)
        self.outcome = steady(self._outcome)

        @reactive.effect(priority=1)
        def _drop_what_is_no_longer_wanted() -> None:
            wanted = self.wanted()
            if self._running and self._running[0] != wanted:
                self.stop()

    def _task_or_error(self) -> Task | InputError | None:
        try:
            return self._task()
        except InputError as error:
            return error

    def _outcome(self) -> Outcome | None:
        finished = self._finished()
        return finished[1] if finished and finished[0] == self._asked() else None

    def done(self) -> Done | None:
        return outcome if isinstance(outcome := self.outcome(), Done) else None

    def problems(self) -> dict[str, str]:
        """Why there is no task, by the key of each field. A problem of no one field has a blank key."""
        error = self._asked()
        if isinstance(error, FormError):
            return error.problems
        return {"": str(error)} if isinstance(error, InputError) else {}

    def follow(self, when: Callable[[], bool] = lambda: True, pause: float = 0) -> None:
        """Start of its own accord whenever the task changes, `pause` seconds after the last change."""

        @reactive.effect
        def _start() -> None:
            if self.wanted() and when():
                self.start(pause)

    def start(self, pause: float = 0) -> None:
        with reactive.isolate():
            task = self._asked()
            if not isinstance(task, Task) or self._running or self.done():
                return
        self._finished.set(None)
        self.progress.set(Progress(self._doing))
        self._running = task, asyncio.create_task(self._run(task, pause))

    def cancel(self) -> None:
        if self._running:
            self._finished.set((self._running[0], CANCELLED))
            self.stop()

    def stop(self) -> None:
        if self._running:
            self._running[1].cancel()
        self._running = None
        self.progress.set(None)

    async def _run(self, task: Task, pause: float) -> None:
        await asyncio.sleep(pause)
        outcome = await self._workers.run(task, self._report)
        async with reactive.lock():
            self._running = None
            self._finished.set((task, outcome))
            self.progress.set(None)
            await reactive.flush()

    async def _report(self, progress: Progress) -> None:
        async with reactive.lock():
            is_plain = progress.finished or progress.step.startswith("Writing")
            self.progress.set(Progress(self._doing) if is_plain else progress)
            await reactive.flush()
