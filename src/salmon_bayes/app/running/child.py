"""The child process: it takes tasks from a pipe, and sends back their progress and outcomes."""

import logging
import os
import signal
import tempfile
import threading
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection

from salmon_bayes.app.running.analyses import run
from salmon_bayes.app.running.outcomes import Failed
from salmon_bayes.progress import log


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


def work(pipe: Connection, folder: str) -> None:
    """All temporary files, a compiler's too, go into the tab's `folder`, so that none outlives the tab."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends its children itself
    os.environ["TMPDIR"] = tempfile.tempdir = folder
    relay = _Relay(pipe)
    log.addHandler(relay)
    log.setLevel(logging.DEBUG)
    with suppress(EOFError, ConnectionError):  # the server has gone
        while True:
            task = pipe.recv()
            try:
                outcome = run(task)
            except Exception as error:
                traceback.print_exc()
                outcome = Failed(f"This is a fault of the program, not of your data: {error!r}. Please report it.")
            relay.send(outcome)
