"""The launchers. Only the one for macOS, which is a shell script, can be run here."""

import configparser
import shlex
import subprocess
import sys
from types import SimpleNamespace

import pytest

from salmon_bayes.app import shortcut


@pytest.fixture
def launcher(cli, tmp_path, monkeypatch):
    def made(platform, python, *options):
        monkeypatch.setattr(shortcut, "sys", SimpleNamespace(platform=platform, executable=str(python)))
        assert cli("app", "--shortcut", *options).status == 0
        (path,) = (tmp_path / "Desktop").iterdir()
        return path

    monkeypatch.setattr(shortcut, "user_desktop_path", lambda: tmp_path / "Desktop")
    return made


@pytest.mark.skipif(sys.platform == "win32", reason="It runs a shell script.")
def test_on_macos_it_starts_this_python_wherever_that_is(launcher, write):
    python = write('#!/bin/sh\necho "$@"', "Åse's $python")
    python.chmod(0o755)
    printed = subprocess.run([launcher("darwin", python, "--port", 8765)], capture_output=True, text=True).stdout
    assert printed == "-P -m salmon_bayes app --port 8765\n"


def test_on_windows_it_is_a_batch_file_in_utf8(launcher):
    path = launcher("win32", r"C:\Users\Åse 100%\python.exe")
    lines = path.read_bytes().decode().split("\r\n")
    assert path.suffix == ".cmd"
    assert lines[2:4] == ["chcp 65001 >nul", r'"C:\Users\Åse 100%%\python.exe" -P -m salmon_bayes app']


def test_on_linux_it_is_a_desktop_entry_and_replaces_only_its_own(launcher, cli):
    launcher("linux", "/old/python")
    path, entry = launcher("linux", "/my rivers/python"), configparser.ConfigParser()
    entry.read(path)
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == ["/my rivers/python", "-P", "-m", "salmon_bayes", "app"]
    path.write_text("mine")
    assert (cli("app", "--shortcut").status, path.read_text()) == (2, "mine")
