"""The `app` command."""

from importlib.util import find_spec
from typing import Annotated

from typer import Option

from salmon_bayes.cli.output import tell
from salmon_bayes.errors import InputError

EXTRA = ("shiny", "psutil", "tomli_w")


def app(
    port: Annotated[
        int, Option(metavar="N", min=0, max=65535, show_default=False, help="By default, any free port.")
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the page's address.")] = False,
    shortcut: Annotated[
        bool, Option("--shortcut", help="Put a launcher for the page on the desktop, and do not start it.")
    ] = False,
) -> None:
    """Open a page in the browser that goes from a spreadsheet to catch advice."""
    if not all(map(find_spec, EXTRA)):
        raise InputError('The page needs the extra "app". In the folder of salmon-bayes, run: pip install ".[app]"')
    if shortcut:
        from salmon_bayes.app.shortcut import put_on_desktop

        launcher = put_on_desktop(["--port", str(port)] * bool(port) + ["--no-browser"] * no_browser)
        tell(f"Double-click {launcher} to open the page.")
        return
    from salmon_bayes.app.server import serve

    serve(port, not no_browser, tell)
