"""The `salmon-bayes` command: arguments in, one library call, output out."""

import io
import sys

from salmon_bayes.cli.bars import progress_handler
from salmon_bayes.cli.commands import app
from salmon_bayes.cli.output import BAD_INPUT, tell
from salmon_bayes.errors import InputError
from salmon_bayes.progress import log

__all__ = ["main"]


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit: 0 done, 2 bad input, 3 the sampler's diagnostics failed."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an old console cannot show every river's name
    progress, level = progress_handler(), log.level
    log.addHandler(progress)
    log.setLevel(progress.level)
    log.propagate = False
    try:
        app(arguments, prog_name="salmon-bayes")
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(BAD_INPUT)
    finally:
        log.removeHandler(progress)
        log.setLevel(level)
        log.propagate = True
