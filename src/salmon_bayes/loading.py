"""Opening a saved result."""

import math
import os
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from salmon_bayes.reporting.blocks import Section
from salmon_bayes.results import netcdf
from salmon_bayes.results.file_format import FILE_NAME
from salmon_bayes.results.folder import finish_interrupted
from salmon_bayes.results.result import Result
from salmon_bayes.results.stale import study_folders
from salmon_bayes.studies import running
from salmon_bayes.studies.bundled import COMMANDS

REPORTS = {
    **{topic: f"{topic}.report" for topic in ("transitions", "fecundity", "growth", "lifecycle")},
    **{topic: f"{topic}.report.sections" for topic in ("forecast", "recruitment", "abundance", "inseason")},
    **{study: f"studies.{study.replace('-', '_')}.report" for study in COMMANDS},
    "inspect": "inspection.report",
    "targets": "spawning.targets.report",
    "advise": "spawning.advice.report",
}


def _describer(topic: str) -> Callable[[Result], Section]:
    collections = {"reanalyse": running.describe_collection, "replicate": running.describe_replicas}
    return collections.get(topic) or import_module(f"salmon_bayes.{REPORTS[topic]}").describe


def _with_observations(result: Result) -> Result:
    """A topic that fits observations has `observe` in an `observations.py` beside its report."""
    module = f"{result.describe.__module__.rpartition('.')[0]}.observations"
    observe = import_module(module).observe if find_spec(module) else None
    return replace(result, observe=observe, parts={name: _with_observations(p) for name, p in result.parts.items()})


def _read(path: Path) -> Result:
    return _with_observations(netcdf.read(path, _describer))


def load(path: str | os.PathLike[str]) -> Result:
    """Open a saved result, without sampling again.

    Parameters
    ----------
    path : str or path
        A `.nc` file, the folder that holds `posterior.nc`, or a folder written by `reanalyse`.

    Returns
    -------
    Result

    Examples
    --------
    >>> salmon_bayes.load("salmon-bayes-report/millbank").summary()
    """
    path = Path(path)
    finish_interrupted(path)
    studies = {study: path / study / FILE_NAME for study in COMMANDS if (path / study / FILE_NAME).is_file()}
    # A folder of format 1 may hold both kinds of result. The later one stands.
    overtaken = any(_saved_at(study / FILE_NAME) > _saved_at(path / FILE_NAME) for study in study_folders(path))
    if studies and (overtaken or not (path / FILE_NAME).exists()):
        return running.collection({study: _read(file) for study, file in studies.items()})
    return _read(path)


def _saved_at(file: Path) -> float:
    return file.stat().st_mtime if file.is_file() else -math.inf
