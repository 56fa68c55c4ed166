"""Saved results reopen whole, and a failed run never leaves a half-written one."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import InputError, fecundity, forecast
from salmon_bayes.inference.compat import import_arviz
from salmon_bayes.reporting import documents
from salmon_bayes.results import folder
from salmon_bayes.results.file_format import FILE_FORMAT
from tests import simulated

FIXTURES = sorted((Path(__file__).parents[1] / "fixtures").glob("*.nc"))
MARK = folder.SIGNATURES[".html"]


@pytest.fixture(scope="module")
def result():
    return forecast.fit(simulated.returns(), backtest=3)


def visible(path):
    return {file.name: file.read_bytes() for file in path.iterdir() if file.is_file() and not file.name.startswith(".")}


def pages(content):
    return {f"{name}.html": MARK + content for name in ("a", "b", "report")}


def test_a_result_reopens_whole_and_in_arviz(result, tmp_path):
    result.save(tmp_path)
    loaded = salmon_bayes.load(tmp_path)
    assert loaded.to_dict() == result.to_dict()
    assert loaded.posterior.equals(result.posterior)
    assert documents.html(loaded.section(), documents.Pictures()) == (tmp_path / "report.html").read_text("utf-8")
    opened = import_arviz().from_netcdf(tmp_path / "posterior.nc")
    assert opened.posterior["returns"].shape == (4, 1000, 1, 3)
    assert opened.observed_data["count"].size == 60
    assert (opened.posterior.attrs["format"], opened.posterior.attrs["seed"]) == (FILE_FORMAT, 1984)
    summary = pd.read_csv(tmp_path / "summary.csv", index_col=0)
    assert summary.loc["returns[all, MSW]", "r_hat"] < 1.01
    assert summary["mean"].isna().all()


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_results_of_released_formats_open(path, tmp_path):
    loaded = salmon_bayes.load(path)
    assert loaded.topic == path.stem.split("-")[0]
    assert len(loaded.summary()) == len(loaded.estimates) > 0
    assert salmon_bayes.load(loaded.save(tmp_path)).to_dict() == loaded.to_dict()


def test_format_1_fits_have_observations_but_no_sampler_statistics():
    loaded = salmon_bayes.load(FIXTURES[0].with_name("transitions-format1-py311.nc"))
    assert loaded.diagnostics.min_bfmi is None
    opened = loaded.to_arviz()
    assert opened.log_likelihood["count"].sizes["census"] == 9
    assert not hasattr(opened, "sample_stats")


def test_the_fixtures_come_from_both_pythons():
    assert {salmon_bayes.load(path).versions["python"][:4] for path in FIXTURES} == {"3.11", "3.13"}


def test_damaged_and_newer_files_get_a_clear_message(result, tmp_path):
    path = result.save(tmp_path / "result.nc")
    whole = path.read_bytes()
    middle = whole.index(result.posterior["returns"].values[0, 0, 0, 0].tobytes())
    for content in (b"", whole[: len(whole) // 2], whole[:middle] + bytes(8) + whole[middle + 8 :]):
        path.write_bytes(content)
        with pytest.raises(InputError, match="truncated, damaged"):
            salmon_bayes.load(path)
    path.write_bytes(whole)
    with h5py.File(path, "r+") as file:
        file.attrs["format"] = FILE_FORMAT + 1
    with pytest.raises(InputError, match=rf"format {FILE_FORMAT + 1}.*Upgrade"):
        salmon_bayes.load(path)


def test_other_peoples_files_are_never_touched(result, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    result.save(tmp_path)
    fecundity.fit(simulated.fish()).save(tmp_path)
    assert salmon_bayes.load(tmp_path).topic == "fecundity"
    (tmp_path / "summary.csv").write_text("also mine")
    before = visible(tmp_path)
    with pytest.raises(InputError, match="did not write it"):
        result.save(tmp_path)
    assert visible(tmp_path) == before
    assert before["notes.txt"] == b"mine"


def test_a_folder_holds_one_result(cli, tmp_path):
    fish, papers = fecundity.fit(simulated.fish(), draws=10), salmon_bayes.studies.reanalyse("western-arm-brook")
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/01-map.png").write_text("mine")
    kept = [
        tmp_path / "figures/01-map.png",
        fish.save(tmp_path / "kept.nc"),
        fish.save(tmp_path / "fecundity/posterior.nc"),
    ]
    fish.save(tmp_path)
    papers.save(tmp_path)
    assert salmon_bayes.load(tmp_path).topic == "reanalyse"
    assert set(visible(tmp_path)) == {"kept.nc", "report.html", "report.md"}
    fish.save(tmp_path)
    assert salmon_bayes.load(tmp_path).topic == "fecundity"
    left = {path for path in tmp_path.rglob("[!.]*") if path.is_file()}
    assert left == {*kept, *(tmp_path / name for name in folder.FILES)}
    assert not (tmp_path / "western-arm-brook").exists()
    assert "holds another result" in cli("report", tmp_path / "kept.nc").err


@pytest.mark.parametrize("locked", ["a.html", "report.html", "stale.html"])
def test_a_locked_file_is_named_and_the_earlier_result_stays_whole(tmp_path, monkeypatch, locked):
    earlier = pages(b"old") | {"stale.html": MARK}
    folder.publish(tmp_path, earlier)
    rename = Path.rename

    def as_on_windows(path, target):
        if path == tmp_path / locked:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return rename(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", as_on_windows)
        patch.setattr("salmon_bayes.disk.PAUSES", [0])
        with pytest.raises(InputError, match=f"{locked}.*close it"):
            folder.publish(tmp_path, pages(b"new"), lambda _: earlier)
    folder.finish_interrupted(tmp_path)
    assert visible(tmp_path) == earlier
    folder.publish(tmp_path, pages(b"new"), lambda _: earlier)
    assert visible(tmp_path) == pages(b"new")


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_full_disk_or_ctrl_c_leaves_the_earlier_result(tmp_path, monkeypatch, failure, raised):
    folder.publish(tmp_path, pages(b"old"))
    outcomes = iter([None, failure])

    def fsync(descriptor):
        if outcome := next(outcomes):
            raise outcome

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(raised):
        folder.publish(tmp_path, pages(b"new"))
    assert visible(tmp_path) == pages(b"old")
    assert not (tmp_path / folder.STAGING).exists()


KILLED = """
import os, pathlib, sys
from salmon_bayes.results import folder
owner, calls = {"fsync": os}.get(sys.argv[2], pathlib.Path), []
original = getattr(owner, sys.argv[2])
def dying(*arguments, **options):
    calls.append(1)
    return original(*arguments, **options) if len(calls) < (3 if sys.argv[2] == "rename" else 2) else os._exit(9)
setattr(owner, sys.argv[2], dying)
page = folder.SIGNATURES[".html"] + b"new"
folder.publish(pathlib.Path(sys.argv[1]), {f"{n}.html": page for n in ("a", "b", "report")})
"""


@pytest.mark.parametrize(("step", "survivor"), [("fsync", b"old"), ("rename", b"new"), ("replace", b"new")])
def test_a_killed_process_leaves_one_run_never_a_mixture(tmp_path, step, survivor):
    folder.publish(tmp_path, pages(b"old"))
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path, step]).returncode == 9
    left = visible(tmp_path)
    assert len(set(left.values())) == 1
    assert left == pages(b"old") or "report.html" not in left
    folder.finish_interrupted(tmp_path)
    assert visible(tmp_path) == pages(survivor)


def test_runs_into_one_folder_take_turns(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: folder.publish(tmp_path, pages(bytes([n]) * 100_000)), range(16)))
    assert len(visible(tmp_path)) == 3
    assert len(set(visible(tmp_path).values())) == 1


def test_plot_gives_any_of_the_reports_figures(result):
    assert [axes.get_title("left") for axes in result.plot().axes] == ["Total", "Age 1SW", "Age MSW"]
    assert result.plot("siblings").axes[0].get_ylabel() == "Age MSW fish"
    with pytest.raises(InputError, match="Valid: history, siblings, backtest"):
        result.plot("pie")
