"""A launcher on the desktop, which starts the page with this Python."""

import shlex
import sys
from pathlib import Path

from platformdirs import user_desktop_path

from salmon_bayes.errors import InputError

MARK = "Written by salmon-bayes app --shortcut"


def put_on_desktop(options: list[str]) -> Path:
    """In place of an earlier one of ours. `options` are passed on to `app`."""
    # -P keeps the files of the desktop off the import path.
    name, text = _launcher(sys.executable, ["-P", "-m", "salmon_bayes", "app", *options])
    path = user_desktop_path() / name
    try:
        if path.exists() and MARK.encode() not in path.read_bytes():
            raise InputError(f"{path} is in the way, and salmon-bayes did not write it. Move it, and try again.")
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())
        path.chmod(0o755)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None
    return path


def _launcher(python: str, arguments: list[str]) -> tuple[str, str]:
    """Each opens a window of its own, and closing that stops the page."""
    if sys.platform == "win32":
        command = f'"{python.replace("%", "%%")}" {" ".join(arguments)}'
        # Code page 65001 is UTF-8, for a folder such as Åse. The pause keeps an error on the screen.
        lines = ["@echo off", f"rem {MARK}", "chcp 65001 >nul", command, "if errorlevel 1 pause"]
        return "salmon-bayes.cmd", "\r\n".join([*lines, ""])
    if sys.platform == "darwin":
        return "salmon-bayes.command", f"#!/bin/sh\n# {MARK}\nexec {shlex.join([python, *arguments])}\n"
    entry = {
        "Type": "Application",
        "Name": "salmon-bayes",
        "Exec": f"{_in_desktop_entry(python)} {' '.join(arguments)}",
        "Terminal": "true",
    }
    return "salmon-bayes.desktop", f"# {MARK}\n[Desktop Entry]\n" + "".join(f"{k}={v}\n" for k, v in entry.items())


def _in_desktop_entry(path: str) -> str:
    """The freedesktop.org rules escape it twice: as an argument, and then as a value."""
    argument = "".join(f"\\{letter}" if letter in '"`$\\' else letter for letter in path)
    return '"' + argument.replace("\\", "\\\\").replace("%", "%%") + '"'
