"""One function for each command. The library is imported on first use, so --help stays quick."""

from collections.abc import Callable
from typing import Annotated

from typer import Exit, Option, Typer

import salmon_bayes
from salmon_bayes.cli.commands import (
    abundance,
    fecundity,
    forecast,
    growth,
    inseason,
    inspect,
    lifecycle,
    page,
    recruitment,
    report,
    spawning,
    studies,
    transitions,
)

COMMANDS: tuple[Callable[..., None], ...] = (
    studies.reanalyse,
    studies.replicate,
    studies.example,
    inspect.inspect,
    transitions.transitions,
    fecundity.fecundity,
    abundance.abundance,
    forecast.forecast,
    recruitment.recruitment,
    spawning.targets,
    spawning.advise,
    inseason.inseason,
    growth.growth,
    lifecycle.lifecycle,
    report.report,
    page.app,
)

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in COMMANDS:
    app.command()(command)


def _version(asked: bool) -> None:
    if asked:
        print(f"salmon-bayes {salmon_bayes.__version__}")
        raise Exit


@app.callback()
def _program(
    version: Annotated[bool, Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Forecasts, spawning targets and catch advice for salmon rivers, with their uncertainty."""
