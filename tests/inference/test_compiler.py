"""Any model samples: from saved code that was checked, or else through nutpie's public interface."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import salmon_bayes
from benchmarks import calibration
from salmon_bayes.inference import cache, checking, compiler, nuts, sampling, sources
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.draws import flat
from salmon_bayes.inference.sampling import sample
from salmon_bayes.results.result import Result
from tests import simulated

TOYS = "tests.inference.toys"
MEAN = Blueprint("a mean", TOYS, "mean", {"centre": 3}, {})
ROOT = str(Path(__file__).parents[2])


def assert_falls_back(reason, centre=3):
    fitted = sample(replace(MEAN, data={"centre": centre}), 1, 1000)
    assert fitted.diagnostics.passed
    assert fitted.posterior["x"].mean() == pytest.approx(centre, abs=0.1)
    assert set(fitted.stats) == set(nuts.STATISTICS.values())
    (note,) = Result("toy", None, fits={"one": fitted.diagnostics, "two": fitted.diagnostics}).notes
    assert reason in note


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SALMON_BAYES_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(compiler, "_loaded", {})
    return tmp_path / "cache"


@pytest.mark.slow
def test_the_switch_takes_the_public_route_with_each_new_data_set(monkeypatch):
    monkeypatch.setenv(compiler.SWITCH, "1")
    for centre in (3, -5):
        assert_falls_back(compiler.SWITCH, centre)


@pytest.mark.slow
def test_a_moved_private_interface_falls_back(monkeypatch):
    monkeypatch.setattr(nuts, "NEEDED_FIELDS", {"a_field_that_has_gone"})
    assert_falls_back("this version of nutpie")


@pytest.mark.slow
def test_saved_code_that_fails_to_sample_falls_back(monkeypatch):
    monkeypatch.setattr(sampling, "compiled", lambda _: [object()])
    assert_falls_back("sampling its saved code failed")


@pytest.mark.slow
def test_source_that_is_not_what_was_hashed_is_never_kept(empty_cache, monkeypatch):
    monkeypatch.setattr(compiler, "digest", lambda _: "of another copy")
    assert_falls_back("the source changed")
    assert not empty_cache.exists()


@pytest.mark.parametrize(("spoiled", "message"), [(None, None), (0, "log density"), (1, "gradient"), (2, "log_sigma")])
def test_the_check_refuses_code_that_differs_from_what_is_expected(models, tmp_path, spoiled, message):
    blueprint = calibration.all_cases()["fecundity"].simulate(np.random.default_rng(0), False)[0]
    (model,), data = compiler.compiled([blueprint]), blueprint.packed_data()
    (tmp_path / "model.json").write_bytes(cache.read(cache.key_of(blueprint, sources.digest(blueprint.module))))
    positions = np.full((1, model.size), 0.3)
    logp, gradient, kept = model.evaluate(positions, data)
    expected = [
        values * (1.001 if index == spoiled else 1) for index, values in enumerate([logp, gradient, *kept.values()])
    ]
    np.savez(tmp_path / "expected.npz", *expected, positions=positions, data=data)
    if message is None:
        assert checking.check(tmp_path) is None
    else:
        with pytest.raises(SystemExit, match=message):
            checking.check(tmp_path)


def python(script, *arguments, **variables):
    environment = {name: value for name, value in (os.environ | variables).items() if value is not None}
    run = subprocess.run([sys.executable, "-c", script, *map(str, arguments)], env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    return json.loads(run.stdout)


def test_a_cached_fit_imports_neither_pymc_nor_arviz_and_leaves_nutpie_whole(models, write):
    script = """
import json, sys, salmon_bayes
salmon_bayes.fecundity.fit(sys.argv[1], sampler="nuts", draws=50)
early = [name for name in ("pymc", "pytensor", "arviz") if name in sys.modules]
print(json.dumps([early, callable(sys.modules["nutpie.sample"].arviz.from_dict)]))
"""
    assert python(script, write(simulated.fish())) == [[], True]


@pytest.mark.slow
def test_products_normal_tails_mvnormals_and_scans_are_saved_and_right(empty_cache):
    x = np.random.default_rng(0).normal(size=(20, 3))
    y, covariance = x @ [1, 2, 3], [[1, 0.5], [0.5, 2]]
    data = {"X": x, "y": y, "limit": -1, "centre": [1, 2], "covariance": covariance, "phi": 0.5, "weights": [2, 3, 5]}
    coords = {"term": list("abc"), "year": [1, 2, 3]}
    blueprint = Blueprint("toys", TOYS, "together", data, coords, indices={"order": [2, 0, 1]}, padded={"year": 6})
    fitted = sample(blueprint, 1, 2000)
    assert fitted.diagnostics.passed
    assert not fitted.diagnostics.note
    assert len(list(empty_cache.iterdir())) == 1

    draws = {name: flat(variable) for name, variable in fitted.posterior.items()}
    assert_allclose(draws["b"].mean(axis=0), np.linalg.solve(x.T @ x + np.eye(3), x.T @ y), atol=0.02)
    edge = -1 / np.sqrt(2)
    assert draws["mean"].mean() == pytest.approx(-stats.norm.pdf(edge) / stats.norm.cdf(edge) / np.sqrt(2), abs=0.04)
    assert_allclose(np.cov(draws["pair"].T), covariance, atol=0.12)
    assert_allclose(draws["level"].var(axis=0), [1, 1.25, 1.3125], rtol=0.08)
    assert_allclose(draws["shares"].mean(axis=0), [0.5, 0.2, 0.3], atol=0.01)


SAMPLE_MEAN = """
import json, sys
sys.path[:0] = sys.argv[2:]
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.compat import import_arviz
from salmon_bayes.inference.sampling import sample
fitted = sample(Blueprint("a mean", sys.argv[1], "mean", {"centre": 1e8 + 3}, {}), 1, 2000)
import_arviz()
print(json.dumps([float(fitted.posterior["x"].mean()), fitted.diagnostics.note]))
"""


@pytest.mark.slow
def test_an_edited_clone_on_the_path_is_what_gets_compiled(empty_cache, tmp_path):
    clone = shutil.copytree(Path(salmon_bayes.__file__).parent, tmp_path / "clone/salmon_bayes")
    with (clone / "fecundity/model.py").open("a") as file:
        file.write("\n\ndef mean(data):\n    pm.Normal('x', -7)\n")
    mean, note = python(SAMPLE_MEAN, "salmon_bayes.fecundity.model", clone.parent)
    assert (mean, note) == (pytest.approx(-7, abs=0.1), "")


@pytest.mark.slow
@pytest.mark.parametrize("plain", ["0", "1"])
def test_single_precision_flags_and_a_home_that_cannot_be_written(write, plain):
    home = write("a file, so not even root can write under it", "home")
    settings = {"HOME": str(home / "user"), "XDG_CACHE_HOME": None, "SALMON_BAYES_CACHE": None, compiler.SWITCH: plain}
    mean, note = python(SAMPLE_MEAN, TOYS, ROOT, PYTENSOR_FLAGS="floatX=float32", **settings)
    assert mean == pytest.approx(1e8 + 3, abs=0.15)  # single precision has no such number
    assert bool(note) == (plain == "1")
