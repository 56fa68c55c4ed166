"""Progress messages, sent to the "salmon_bayes" logger at level INFO."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("salmon_bayes")
HEARTBEAT_SECONDS = 10


@contextmanager
def step(message: str) -> Iterator[None]:
    """Announce a long step, and keep saying that it is alive."""
    finished = threading.Event()
    start = time.monotonic()

    def beat() -> None:
        while not finished.wait(HEARTBEAT_SECONDS):
            log.info("  still working (%.0f s)", time.monotonic() - start)

    log.info("%s ...", message)
    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
