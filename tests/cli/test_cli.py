import json
import re
import subprocess
import sys

import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes.reporting import documents
from salmon_bayes.results.estimates import STATISTICS
from salmon_bayes.studies.bundled import COMMANDS
from tests import simulated

HOSTILE = "=1+1 <script>alert(1)</script> $\\bad{$ |*x*| [a](b) ../../up \x1b[31m"


def test_json_has_the_fixed_shape(cli, write):
    run = cli("forecast", write(simulated.returns()), "--json", "--backtest", 2)
    assert (run.status, run.json["format"], run.json["diagnostics"]) == (0, 1, None)
    assert list(run.json["estimates"][0]) == ["name", "stock", "year", "age", *STATISTICS]
    assert [(row["year"], row["age"]) for row in run.json["estimates"]] == [
        (2020, "1SW"),
        (2020, "MSW"),
        (2020, "total"),
    ]
    assert {"default", "sibling", "classical", "recent-average"} <= {row["model"] for row in run.json["scores"]}
    assert run.json["notes"][0] in run.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["forecast", "absent.csv"],
        ["forecast", "."],
        ["forecast", "table.csv", "--column", "year"],
        ["forecast", "table.csv", "--seed", "-1"],
        ["forecast", "table.csv", "--out", "table.csv"],
        ["fecundity", "table.csv"],
        ["transitions", "table.csv"],
        ["lifecycle", "table.csv"],
        ["targets", "table.csv"],
        ["growth", "absent.toml"],
        ["advise", "absent.toml", "--probability", "75"],
        ["replicate", "tweed"],
        ["reanalyse", "tweed"],
        ["example", "tweed", "here"],
        ["report", "."],
    ],
    ids=" ".join,
)
def test_bad_input_gets_one_message_and_status_2(cli, write, tmp_path, monkeypatch, arguments):
    write(simulated.returns())
    monkeypatch.chdir(tmp_path)
    run = cli(*arguments)
    assert (run.status, run.out, run.err[:7], run.err.count("Error")) == (2, "", "Error: ", 1)
    assert [path.name for path in tmp_path.iterdir()] == ["table.csv"]


def test_failed_diagnostics_give_status_3_and_marked_results(cli, write, tmp_path, models):
    fish = pd.concat([simulated.fish(group="a"), simulated.fish(1, group="b")])
    run = cli("fecundity", write(fish), "--sampler", "nuts", "--draws", 20, "--out", tmp_path / "out", "--json")
    assert (run.status, run.json["diagnostics"]["passed"]) == (3, False)
    assert "do not rely on these numbers" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert cli("report", tmp_path / "out").status == 3


@pytest.mark.parametrize(
    "arguments", [["--help"], ["replicate"], ["transitions", "table.csv"], ["forecast", "table.csv", "--json"]]
)
def test_quick_commands_import_nothing_heavy(write, tmp_path, arguments):
    write(simulated.returns())
    command = [sys.executable, "-X", "importtime", "-m", "salmon_bayes", *arguments]
    imported = set(
        re.findall(r"\| +(\w+)$", subprocess.run(command, capture_output=True, text=True, cwd=tmp_path).stderr, re.M)
    )
    assert "typer" in imported
    assert not imported & {"pymc", "pytensor", "arviz", "numba", "matplotlib"}


@pytest.mark.parametrize(
    "study", ["millbank", pytest.param("miramichi", marks=pytest.mark.slow), "western-arm-brook", "matamek"]
)
def test_an_example_runs_and_its_report_is_redrawn_the_same(cli, tmp_path, models, study):
    assert cli("example", study, tmp_path).status == 0
    first = cli(COMMANDS[study], tmp_path / f"{study}.toml", "--out", tmp_path / "out")
    report = tmp_path / "out" / "report.html"
    page = report.read_bytes()
    report.unlink()
    again = cli("report", tmp_path / "out")
    assert (first.status, again.status, again.out, report.read_bytes()) == (0, 0, first.out, page)


def test_an_edited_example_is_not_overwritten(cli, tmp_path):
    cli("example", "matamek", tmp_path)
    assert cli("example", "matamek", tmp_path).status == 0
    (tmp_path / "matamek.toml").write_text("mine")
    assert cli("example", "matamek", tmp_path).status == 2
    assert (tmp_path / "matamek.toml").read_text() == "mine"


def test_names_stay_text(cli, write, tmp_path):
    fish = pd.concat([simulated.fish(group=HOSTILE), simulated.fish(1, group="b")])
    run = cli("fecundity", write(fish), "--out", tmp_path / "out")
    assert run.status == 0
    assert "\x1b" not in run.out + run.err
    assert {path.name for path in (tmp_path / "out").glob("[!.]*")} == {"report.html", "summary.csv", "posterior.nc"}
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert pd.read_csv(tmp_path / "out" / "summary.csv")["parameter"].str.match("[a-z]").all()
    markdown = documents.markdown(salmon_bayes.load(tmp_path / "out").section(), documents.Pictures())[
        "report.md"
    ].decode()
    assert r"\<script\>alert(1)\</script\> \$\\bad{\$ \|\*x\*\| \[a\](b)" in markdown


SPAWNED = """
import json, multiprocessing, sys
from salmon_bayes import fecundity

def fit(path):
    return fecundity.fit(path, sampler="nuts").to_dict()

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(json.dumps(pool.apply(fit, [sys.argv[1]])))
"""


@pytest.mark.slow
def test_a_first_run_under_spawn_without_a_compiler_matches_a_later_run(write, tmp_path, monkeypatch):
    path = write(simulated.fish())
    later = salmon_bayes.fecundity.fit(path, sampler="nuts").to_dict()
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("SALMON_BAYES_CACHE", str(tmp_path / "cache"))
    first = subprocess.run([sys.executable, write(SPAWNED, "script.py"), path], capture_output=True, check=True)
    assert json.loads(first.stdout) == later
    assert len(list((tmp_path / "cache").glob("*.model"))) == 1
