import json
import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

from benchmarks import calibration
from salmon_bayes.cli import main
from salmon_bayes.inference.compiler import compiled

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def models():
    """Compiles what the default tests use two at a time, which is faster than one by one as they need them."""
    cases = calibration.all_cases()
    used = ["transitions", "pooled_fecundity", "year_to_year", *(name for name, case in cases.items() if not case.slow)]
    compiled([cases[name].simulate(np.random.default_rng(0), False)[0] for name in used])


@pytest.fixture(scope="session")
def outside():
    folder = os.environ.get("SALMON_BAYES_OUTSIDE_DATA")
    if not folder:
        pytest.skip("SALMON_BAYES_OUTSIDE_DATA does not name the folder of public files")
    return Path(folder)


@pytest.fixture
def write(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        out, err = capsys.readouterr()
        return SimpleNamespace(
            status=stop.value.code, out=out, err=err, json=json.loads(out) if out[:1] == "{" else None
        )

    return run
