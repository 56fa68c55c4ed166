"""Bayesian forecasts, spawning targets and catch advice for salmon rivers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from salmon_bayes.errors import InputError
from salmon_bayes.version import __version__

if TYPE_CHECKING:
    from salmon_bayes import (
        abundance,
        fecundity,
        forecast,
        growth,
        inseason,
        lifecycle,
        recruitment,
        spawning,
        studies,
        transitions,
    )
    from salmon_bayes.inspection import inspect
    from salmon_bayes.loading import load
    from salmon_bayes.results.result import Result

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "abundance",
    "fecundity",
    "forecast",
    "growth",
    "inseason",
    "inspect",
    "lifecycle",
    "load",
    "recruitment",
    "spawning",
    "studies",
    "transitions",
]

_HOMES = {"inspect": "inspection", "load": "loading", "Result": "results.result"}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that a command loads only what it needs.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
