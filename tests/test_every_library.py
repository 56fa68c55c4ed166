"""One short pass through every dependency. `.ci/run` also runs it with each at its declared floor."""

import salmon_bayes
from tests import simulated
from tests.results.arviz_checks import check_arviz


def test_a_workbook_is_sampled_saved_redrawn_and_opened_in_arviz(cli, tmp_path):
    simulated.fish().to_excel(tmp_path / "fish.xlsx", index=False)
    run = cli("fecundity", tmp_path / "fish.xlsx", "--sampler", "nuts", "--at", 70, "--out", tmp_path, "--json")
    assert run.status == 0, run.err
    assert not any("nutpie" in note for note in run.json["notes"])
    assert cli("report", tmp_path, "--json").json == run.json
    check_arviz(salmon_bayes.load(tmp_path), tmp_path)


def test_help_bad_options_and_a_toml_file(cli, tmp_path):
    assert "--sampler" in cli("fecundity", "--help").out
    assert cli("fecundity").status == cli("fecundity", "fish.csv", "--draws", "many").status == 2
    assert cli("example", "matamek", tmp_path).status == 0
    assert cli("lifecycle", tmp_path / "matamek.toml", "--json").json["estimates"]
