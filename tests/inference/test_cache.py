import os
from dataclasses import replace

import numpy as np
import pytest

from salmon_bayes.inference import cache, environment, sources
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.padding import padded_size

MODEL = Blueprint("", "", "define", {"y": [1, 2]}, {"group": ["a"]}, {"pool": True}, {"row": [0, 0]}, {"group": 4})


def key(**changes):
    return cache.key_of(replace(MODEL, **changes), "source")


def test_the_key_follows_shape_structure_and_flags_but_not_values(monkeypatch):
    original = key()
    assert key(data={"y": [3.5, 4]}, indices={"row": [1, 0]}, coords={"group": ["a", "b"]}) == original
    for change in ({"data": {"y": np.ones(3)}}, {"structure": {"pool": False}}, {"padded": {"group": 8}}):
        assert key(**change) != original
    assert cache.key_of(MODEL, "edited source") != original
    monkeypatch.setenv("PYTENSOR_FLAGS", "numba__fastmath=False")
    assert key() != original


def test_padded_sizes_double_beyond_the_last():
    assert [padded_size(count, (4, 12)) for count in (1, 4, 5, 12, 13, 49)] == [4, 4, 12, 12, 24, 96]


def test_the_digest_follows_the_code_of_all_that_a_model_imports(tmp_path, monkeypatch):
    package = tmp_path / "digested"
    package.mkdir()
    files = {"__init__": "", "model": "import pymc\nfrom digested import near", "near": "from .far import RATE"}
    for name, text in (files | {"far": "RATE = 1", "report": ""}).items():
        (package / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    original = sources.digest("digested.model")
    (package / "report.py").write_text("TITLE = 'New'")
    (package / "far.py").write_text("RATE = 1  # a comment")
    assert sources.digest("digested.model") == original
    (package / "far.py").write_text("RATE = 2")
    assert sources.digest("digested.model") != original


def test_a_users_flags_reach_the_compiler_but_cannot_change_its_precision(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTENSOR_FLAGS", "floatX=float32,base_compiledir=/scratch")
    flags = environment.for_compiler("salmon_bayes.fecundity.model", tmp_path)["PYTENSOR_FLAGS"]
    last = dict(flag.split("=") for flag in flags.split(","))
    assert (last["floatX"], last["base_compiledir"]) == ("float64", "/scratch")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SALMON_BAYES_CACHE", str(tmp_path))
    return tmp_path


def test_a_damaged_entry_is_ignored_and_an_unusable_folder_is_survived(folder, monkeypatch, caplog):
    cache.write("key", b"machine code")
    assert cache.read("key") == b"machine code"
    os.truncate(folder / "key.model", 70)
    assert cache.read("key") is None
    monkeypatch.setenv("SALMON_BAYES_CACHE", str(folder / "key.model"))
    cache.write("key", b"machine code")
    assert "could not be kept" in caplog.text


def test_a_full_cache_drops_the_least_used_of_its_own_files(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 2500)
    (folder / "my.model").write_bytes(bytes(9000))
    used, unused, new = (letter * 32 for letter in "abc")
    for age, name in enumerate((used, unused)):
        cache.write(name, bytes(1000))
        os.utime(folder / f"{name}.model", (age, age))
    cache.read(used)
    cache.write(new, bytes(1000))
    assert {path.stem for path in folder.iterdir()} == {used, new, "my"}
