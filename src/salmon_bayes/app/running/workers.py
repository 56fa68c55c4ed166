"""One tab's child processes, and the folder that they work in."""

import asyncio
import multiprocessing
import tempfile
from collections.abc import Awaitable, Callable
from contextlib import suppress

import psutil

from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running.child import work
from salmon_bayes.app.running.outcomes import Failed, Outcome
from salmon_bayes.progress import Progress

SECONDS_BETWEEN_LOOKS = 0.03


class _Worker:
    def __init__(self, folder: str) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=work, args=(far_end, folder), daemon=True)
        self._process.start()
        far_end.close()

    def end(self) -> None:
        """With any compiler that it has started."""
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(self._process.pid)
            process.suspend()  # so that it starts no other meanwhile
            for child in process.children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
        self._process.kill()
        self._process.join()


class Workers:
    """A worker is kept for the next task, since loading the library takes longer than most tasks do."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="tab-", ignore_cleanup_errors=True)
        self._idle = [_Worker(self._folder.name)]
        self._busy: set[_Worker] = set()

    async def run(self, task: Task, report: Callable[[Progress], Awaitable[None]]) -> Outcome:
        """Cancelling this ends the process."""
        worker = self._idle.pop() if self._idle else _Worker(self._folder.name)
        self._busy.add(worker)
        try:
            await asyncio.to_thread(worker.pipe.send, task)
            while isinstance(message := await _received(worker), Progress):
                await report(message)
        except (EOFError, OSError):
            return Failed("The calculation stopped without an answer. The computer may have run out of memory.")
        else:
            self._busy.discard(worker)
            self._idle.append(worker)
            return message
        finally:
            if worker in self._busy:
                self._busy.remove(worker)
                worker.end()

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            worker.end()
        self._idle, self._busy = [], set()
        self._folder.cleanup()


async def _received(worker: _Worker) -> Progress | Outcome:
    while not worker.pipe.poll():
        await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
    return worker.pipe.recv()
