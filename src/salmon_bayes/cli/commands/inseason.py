"""The `inseason` command."""


def inseason() -> None:
    """The season's run, updated from its daily counts."""
    raise NotImplementedError
