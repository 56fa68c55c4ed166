"""Progress messages, sent to the "salmon_bayes" logger.

Level INFO gives plain lines. A caller that draws bars listens at level DEBUG, and reads each record's
`progress`, where it has one.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

log = logging.getLogger("salmon_bayes")
HEARTBEAT_SECONDS = 10
_stop_signal: ContextVar[threading.Event | None] = ContextVar("stop_signal", default=None)


@dataclass(frozen=True)
class Progress:
    """`done` is a share from 0 to 1, or None where it is not known."""

    step: str
    done: float | None = None
    finished: bool = False


@contextmanager
def in_background() -> Iterator[ThreadPoolExecutor]:
    """One more thread for work. Ctrl-C reaches only the main thread, so leaving stops this one at its next step."""
    left = threading.Event()
    pool = ThreadPoolExecutor(1, initializer=_stop_signal.set, initargs=(left,))
    try:
        yield pool
    finally:
        left.set()
        pool.shutdown(cancel_futures=True)


def _stop_if_asked() -> None:
    if (signal := _stop_signal.get()) and signal.is_set():
        raise KeyboardInterrupt


@contextmanager
def step(message: str) -> Iterator[Callable[[float], None]]:
    """Announce a long step, and keep saying that it is alive. Yields a function that takes the share done."""
    _stop_if_asked()
    finished = threading.Event()
    start, state = time.monotonic(), Progress(message)

    def report(done: float) -> None:
        nonlocal state
        _stop_if_asked()
        state = replace(state, done=float(done))
        log.debug("%s: %.0f%%", message, 100 * done, extra={"progress": state})

    def beat() -> None:
        while not finished.wait(HEARTBEAT_SECONDS):
            share = "" if state.done is None else f", {state.done:.0%} done"
            log.info("  still working (%.0f s%s)", time.monotonic() - start, share, extra={"progress": state})

    log.info("%s ...", message, extra={"progress": state})
    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield report
    finally:
        finished.set()
        heart.join()
        log.debug("%s: finished", message, extra={"progress": replace(state, finished=True)})
