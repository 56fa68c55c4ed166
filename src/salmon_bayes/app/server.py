"""Serves the page on the loopback address."""

import os
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import closing, suppress

import uvicorn

from salmon_bayes.app.guard import ADDRESS, Guard
from salmon_bayes.app.page import page
from salmon_bayes.app.running.workers import Reserve
from salmon_bayes.app.uploads import own_temporary_folder
from salmon_bayes.errors import InputError

SECONDS_TO_STOP = 3
ENDINGS = ("SIGTERM", "SIGHUP", "SIGBREAK")


def serve(port: int, browser: bool, tell: Callable[[str], None]) -> None:
    """Run until interrupted. Port 0 takes a free one."""
    with _listening(port) as listener, own_temporary_folder(), closing(Reserve()) as reserve:
        for name in ENDINGS:
            if hasattr(signal, name):  # so that these too leave no upload behind
                signal.signal(getattr(signal, name), signal.default_int_handler)
        port = listener.getsockname()[1]
        config = uvicorn.Config(
            Guard(page(reserve), port),
            log_level="warning",
            proxy_headers=False,
            ws_ping_interval=None,  # a laptop that slept answers no ping, and would lose its page
            timeout_graceful_shutdown=SECONDS_TO_STOP,
        )
        address = f"http://{ADDRESS}:{port}/"
        tell(f"The page is at {address}\nKeep this window open while you use it. Ctrl+C stops it.")
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((ADDRESS, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise InputError(f"Port {port} cannot be used: {reason}. Leave out --port to take a free one.") from None
