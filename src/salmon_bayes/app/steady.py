"""A reactive value that tells its readers only of real changes."""

from collections.abc import Callable
from typing import TypeVar

from shiny import reactive

T = TypeVar("T")
FIRST = 10  # so that it has settled before anything is started or drawn


def steady(compute: Callable[[], T]) -> Callable[[], T]:
    """Unlike a `reactive.calc`, it does not redraw a form at each key that is typed into it."""
    with reactive.isolate():
        value = reactive.value(compute())

    @reactive.effect(priority=FIRST)
    def _update() -> None:
        new = compute()
        with reactive.isolate():
            if new != value():
                value.set(new)

    return value.get
