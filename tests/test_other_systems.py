"""What Windows and macOS do differently, simulated."""

import errno
import os
import shutil
import tempfile
import tomllib
from collections import Counter
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from salmon_bayes import InputError, disk
from salmon_bayes.inference import cache, environment
from salmon_bayes.results import folder


@pytest.fixture
def refusals(tmp_path, monkeypatch):
    """`tmp_path` looks writable and refuses every new file, as a Windows folder with an access list does."""
    refused = []

    def refusing(original):
        def create(path, *arguments, **options):
            if Path(path).parent != tmp_path:
                return original(path, *arguments, **options)
            refused.append(path)
            assert len(refused) < 20, "It keeps trying."
            raise PermissionError(errno.EACCES, "Access is denied")

        return create

    def keep_trying(*_, dir, **__):
        while True:  # as tempfile does there, since it takes the refusal for a name that is in use
            with pytest.raises(PermissionError):
                os.mkdir(Path(dir, "another-name"))  # noqa: PTH102

    for name in ("open", "mkdir"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    for name in ("TemporaryFile", "NamedTemporaryFile", "mkstemp", "mkdtemp"):
        monkeypatch.setattr(tempfile, name, keep_trying)
    return refused


def test_a_result_folder_that_refuses_files_is_named_at_once(tmp_path, refusals):
    with pytest.raises(InputError, match=r"Cannot write into .*Access is denied"):
        folder.check_writable(tmp_path, ["report.html"])
    assert len(refusals) == 1


def test_a_home_that_refuses_files_is_noticed_at_once(tmp_path, refusals, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(environment, "user_cache_path", lambda: tmp_path)
    variables = environment.for_compiler("salmon_bayes.fecundity.model", Path("elsewhere"))
    assert (variables["XDG_CACHE_HOME"], len(refusals)) == ("elsewhere", 1)


def test_a_cache_that_refuses_files_is_given_up_at_once(tmp_path, refusals, monkeypatch, caplog):
    monkeypatch.setenv("SALMON_BAYES_CACHE", str(tmp_path))
    cache.write("key", b"code")
    assert ("could not be kept" in caplog.text, len(refusals)) == (True, 1)


@pytest.fixture
def scanner(monkeypatch):
    """Holds each file through the first two tries to move or delete it."""
    tries = Counter()

    def held(original):
        def act(path, *arguments, **options):
            tries[original, path] += 1
            if tries[original, path] % 3 and not options.get("ignore_errors"):
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return original(path, *arguments, **options)

        return act

    monkeypatch.setattr(disk, "PAUSES", [0] * len(disk.PAUSES))
    for owner, name in ((Path, "rename"), (Path, "replace"), (Path, "unlink"), (shutil, "rmtree")):
        monkeypatch.setattr(owner, name, held(getattr(owner, name)))


def test_a_result_is_saved_while_a_scanner_holds_its_files(tmp_path, scanner):
    for text in (b"old", b"new"):
        page = folder.SIGNATURES[".html"] + text
        folder.publish(tmp_path, {"report.html": page})
    left = {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.name != folder.LOCK}
    assert left == {"report.html": page}


def test_a_model_is_kept_while_a_scanner_holds_it(tmp_path, scanner, monkeypatch):
    monkeypatch.setenv("SALMON_BAYES_CACHE", str(tmp_path))
    cache.write("key", b"code")
    assert (cache.read("key"), [path.name for path in tmp_path.iterdir()]) == (b"code", ["key.model"])


@pytest.mark.parametrize(
    ("system", "machine", "takes_later"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True), ("win32", "AMD64", True)],
)
def test_only_an_intel_mac_is_held_to_its_last_wheels(system, machine, takes_later):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    computer = {"sys_platform": system, "platform_machine": machine}
    needs = [
        need for need in map(Requirement, project["dependencies"]) if not need.marker or need.marker.evaluate(computer)
    ]

    def allows(name, version):
        return all(version in need.specifier for need in needs if need.name == name)

    assert allows("numba", "0.62.1") and allows("llvmlite", "0.45.1")
    assert allows("numba", "0.63.0") == allows("llvmlite", "0.46.0") == takes_later
