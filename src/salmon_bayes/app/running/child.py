"""The child process: it takes tasks from a pipe, and sends back their progress and outcomes."""

import logging
import os
import signal
import tempfile
import threading
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection

from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running import analyses
from salmon_bayes.app.running.outcomes import CANCELLED, Drawn, Failed
from salmon_bayes.progress import log

READY, STOP = "ready", "stop"


class _Relay(logging.Handler):
    def __init__(self, pipe: Connection) -> None:
        super().__init__()
        self._pipe, self._sending = pipe, threading.Lock()

    def send(self, message: object) -> None:
        with self._sending:
            self._pipe.send(message)

    def emit(self, record: logging.LogRecord) -> None:
        if progress := getattr(record, "progress", None):
            self.send(progress)
            # During a task only STOP can arrive. Between steps, leaving does no harm to the next task.
            if threading.current_thread() is threading.main_thread() and self._pipe.poll():
                raise KeyboardInterrupt


def work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends its children itself
    analyses.warm_up()
    relay = _Relay(pipe)
    log.addHandler(relay)
    log.setLevel(logging.DEBUG)
    with suppress(EOFError, ConnectionError):  # the server has gone
        relay.send(READY)
        while True:
            if (message := pipe.recv()) != STOP:
                relay.send(_ending(relay, *message))


def _ending(relay: _Relay, folder: str, task: Task) -> Drawn | Failed:
    """All temporary files, a compiler's too, go into the tab's `folder`, so that none outlives the tab."""
    os.environ["TMPDIR"] = tempfile.tempdir = folder
    try:
        return analyses.run(task, relay.send)
    except KeyboardInterrupt:
        return CANCELLED
    except Exception as error:
        traceback.print_exc()
        return Failed(f"This is a fault of the program, not of your data: {error!r}. Please report it.")
