"""The child processes. Loading the library takes longer than most tasks do, so they are started early and kept."""

import asyncio
import multiprocessing
import tempfile
from collections.abc import Awaitable, Callable
from contextlib import suppress

import psutil

from salmon_bayes.app.project.tasks import COMPILING, Task
from salmon_bayes.app.running.child import STOP, work
from salmon_bayes.app.running.outcomes import Done, Drawn, Failed
from salmon_bayes.progress import Progress

SECONDS_BETWEEN_LOOKS = 0.02
SECONDS_TO_STOP = 3
MOST_FOR_A_TAB = 3
DIED = Failed("The calculation stopped without an answer. The computer may have run out of memory.")
Listener = Callable[[Progress | Done], Awaitable[None]]


async def _ignore(message: Progress | Done) -> None:
    pass


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=work, args=(far_end,), daemon=True)
        self._process.start()
        far_end.close()

    async def ending(self, listen: Listener) -> Drawn | Failed:
        while True:
            while not self.pipe.poll():
                await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
            message = self.pipe.recv()
            if isinstance(message, Drawn | Failed):
                return message
            if isinstance(message, Progress | Done):
                await listen(message)

    def has_spoken(self) -> bool:
        try:
            return self.pipe.poll()
        except OSError:  # as Windows tells that it has died
            return True

    def end(self) -> None:
        """With any compiler that it has started. Windows and macOS may refuse access to a process that is ending."""
        with suppress(psutil.Error):
            process = psutil.Process(self._process.pid)
            with suppress(psutil.Error):
                process.suspend()  # so that it starts no other meanwhile
            for child in process.children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
        self._process.kill()
        self._process.join()


class Reserve:
    """What the server makes ready for its tabs: a warm worker that has seen no data, and the compiled curve."""

    def __init__(self) -> None:
        self._spare = _Worker()
        self._compiler = Workers(self)
        self._compiling: asyncio.Task[None] | None = None

    def take(self) -> _Worker | None:
        """None while the spare is still loading. A worker never comes back, so no two tabs share one."""
        if not self._spare.has_spoken():
            return None
        taken, self._spare = self._spare, _Worker()
        return taken

    def start_compiling(self) -> None:
        self._compiling = self._compiling or asyncio.create_task(self._compile())

    async def _compile(self) -> None:
        self._compiler.add_cold_worker()  # the spare is for a user who is waiting
        await self._compiler.run(COMPILING, _ignore)
        self._compiler.close()

    async def wait_for_the_curve(self, listen: Listener) -> None:
        if self._compiling and not self._compiling.done():
            await listen(Progress("Preparing the model (a minute or two, the first time on a computer)"))
            await asyncio.shield(self._compiling)

    def close(self) -> None:
        self._spare.end()
        self._compiler.close()


class Workers:
    """One tab's workers, and the folder that they work in."""

    def __init__(self, reserve: Reserve) -> None:
        self._reserve = reserve
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._recalls: set[asyncio.Task[None]] = set()

    async def run(self, task: Task, listen: Listener) -> Drawn | Failed:
        """`listen` hears the progress, and the answer as soon as there is one. Cancelling this stops the task."""
        if task.command == "recruitment":
            await self._reserve.wait_for_the_curve(listen)
        worker = await self._free_worker()
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="tab-", ignore_cleanup_errors=True)
        sending = asyncio.create_task(asyncio.to_thread(worker.pipe.send, (self._folder.name, task)))
        try:
            await asyncio.shield(sending)
            ending = await worker.ending(listen)
        except asyncio.CancelledError:
            self._recalls.add(recall := asyncio.create_task(self._recall(worker, sending)))
            recall.add_done_callback(self._recalls.discard)
            raise
        except (EOFError, OSError):
            self._release(worker, is_sound=False)
            return DIED
        self._release(worker, is_sound=True)
        return ending

    def add_cold_worker(self) -> None:
        self._idle.append(_Worker())

    async def _free_worker(self) -> _Worker:
        while not self._idle:
            if len(self._busy) < MOST_FOR_A_TAB and (spare := self._reserve.take()):
                self._idle.append(spare)
            else:
                await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
        self._busy.add(worker := self._idle.pop())
        return worker

    async def _recall(self, worker: _Worker, sending: Awaitable[None]) -> None:
        """A worker that stops when asked stays warm. One that does not, as while it compiles, is ended."""
        has_stopped = False
        try:
            with suppress(EOFError, OSError):  # a TimeoutError too
                async with asyncio.timeout(SECONDS_TO_STOP):
                    await sending
                    worker.pipe.send(STOP)
                    await worker.ending(_ignore)
                    has_stopped = True
        finally:
            self._release(worker, is_sound=has_stopped)

    def _release(self, worker: _Worker, is_sound: bool) -> None:
        if worker not in self._busy:  # the tab has closed
            return
        self._busy.remove(worker)
        if is_sound:
            self._idle.append(worker)
        else:
            worker.end()

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            worker.end()
        self._idle, self._busy = [], set()
        if self._folder:
            self._folder.cleanup()
