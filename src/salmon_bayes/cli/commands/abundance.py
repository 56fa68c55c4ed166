"""The `abundance` command."""


def abundance() -> None:
    """Runs and spawners from catches, counts and marked fish."""
    raise NotImplementedError
