"""Blueprints -> models that are ready to sample: from memory, from disk, or newly compiled and checked.

A model always runs from its saved bytes, so the first run and later runs give the same numbers.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from salmon_bayes.inference import cache, environment, nuts
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.native import NativeModel
from salmon_bayes.inference.sources import digest
from salmon_bayes.progress import log, step

MOST_COMPILERS = 2  # each takes most of a gigabyte
SWITCH = "SALMON_BAYES_PLAIN_NUTPIE"


class NotCompiled(Exception):
    """The message says why a model has no saved code, and so must take nutpie's public route."""


_loaded: dict[str, NativeModel | NotCompiled] = {}


def compiled(blueprints: Sequence[Blueprint]) -> list[NativeModel | NotCompiled]:
    """Load these models, compiling side by side those that are not on disk."""
    if os.environ.get(SWITCH, "0") not in ("", "0"):
        return [NotCompiled(f"{SWITCH} is set") for _ in blueprints]
    if not nuts.takes_native_code():
        return [NotCompiled("this version of nutpie does not take saved code") for _ in blueprints]
    digests = {blueprint.module: digest(blueprint.module) for blueprint in blueprints}
    keys = [cache.key_of(blueprint, digests[blueprint.module]) for blueprint in blueprints]
    missing = {}
    for key, blueprint in zip(keys, blueprints, strict=True):
        if key not in _loaded:
            if body := cache.read(key):
                _loaded[key] = NativeModel(json.loads(body))
            else:
                missing[key] = blueprint
    if missing:
        _compile_all(missing, digests)
    return [_loaded[key] for key in keys]


def _compile_all(blueprints: dict[str, Blueprint], digests: dict[str, str]) -> None:
    labels = ", ".join(dict.fromkeys(blueprint.label for blueprint in blueprints.values()))
    stopped = threading.Event()
    with (
        step(f"Compiling {labels} (up to a minute or so; later runs reuse the result)") as report,
        ThreadPoolExecutor(min(MOST_COMPILERS, os.cpu_count() or 1)) as pool,
    ):
        try:
            jobs = {key: pool.submit(_compile, each, digests[each.module], stopped) for key, each in blueprints.items()}
            for done, (key, job) in enumerate(jobs.items(), start=1):
                try:
                    cache.write(key, job.result())
                    _loaded[key] = NativeModel(json.loads(job.result()))
                except NotCompiled as failure:
                    _loaded[key] = failure
                report(done / len(jobs))
        finally:
            stopped.set()


def _compile(blueprint: Blueprint, source_digest: str, stopped: threading.Event) -> bytes:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "blueprint.json").write_text(blueprint.to_json())
        (folder / "digest").write_text(source_digest)
        for stage in ("compiling", "checking"):
            _run(stage, folder, environment.for_compiler(blueprint.module, folder), stopped)
        return (folder / "model.json").read_bytes()


def _run(stage: str, folder: Path, variables: dict[str, str], stopped: threading.Event) -> None:
    # -P keeps the user's working folder off the import path.
    command = [sys.executable, "-P", "-m", f"salmon_bayes.inference.{stage}", str(folder)]
    with (folder / "printed").open("wb") as printed:
        try:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=printed, stderr=printed, env=variables)
        except OSError as error:
            raise NotCompiled(f"no {stage} process could be started: {error}") from None
        while process.poll() is None:
            if stopped.wait(0.05):
                process.kill()
    if process.returncode:
        lines = (folder / "printed").read_text(errors="replace").strip().splitlines()
        log.debug("The %s process printed:\n%s", stage, "\n".join(lines))
        reason = lines[-1][:200] if lines and process.returncode == 1 else f"status {process.returncode}"
        raise NotCompiled(f"{stage} its saved code failed: {reason}")
