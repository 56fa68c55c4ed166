import re

import pytest

import salmon_bayes
from salmon_bayes.studies.bundled import COMMANDS
from tests.results.arviz_checks import check_arviz

pytestmark = pytest.mark.usefixtures("models")


def check_folder(cli, folder, studies, *options):
    run = cli("reanalyse", *studies, "--out", folder, "--json", *options)
    assert run.status == 0, run.err
    assert (
        {row["study"] for row in run.json["estimates"]} == {row["study"] for row in run.json["anchors"]} == set(studies)
    )
    markdown = (folder / "report.md").read_text("utf-8")
    figures = re.findall(r"!\[.*\]\((.*)\)", markdown)
    assert len(figures) >= len(studies)
    assert all((folder / figure).is_file() for figure in figures)
    assert not re.search(r"\b(nan|None|inf)\b", markdown)
    assert salmon_bayes.load(folder).to_dict() == run.json
    (folder / "report.md").unlink()
    assert cli("report", folder).status == 0
    assert (folder / "report.md").read_text("utf-8") == markdown
    return run.json


@pytest.mark.slow
def test_two_quick_studies(cli, tmp_path):
    printed = check_folder(cli, tmp_path, ["millbank", "western-arm-brook"])
    (forecast,) = [
        row for row in printed["estimates"] if (row.get("model"), row.get("year")) == ("case 3 + females", 1984)
    ]
    assert [forecast[name] for name in ("q5", "q50", "q95")] == pytest.approx([173, 304, 535], rel=0.05)
    check_arviz(salmon_bayes.load(tmp_path / "millbank"), tmp_path / "again")
    with pytest.raises(salmon_bayes.InputError, match="load the folder of one study: millbank"):
        salmon_bayes.load(tmp_path).to_arviz()


@pytest.mark.slow
def test_all_five_studies(cli, tmp_path):
    printed = check_folder(cli, tmp_path, list(COMMANDS))
    assert printed["diagnostics"]["passed"]
    assert len(printed["targets"]) == 18
    assert printed["advice"][0]["probability"] < 0.75
    for study in ("little-codroy", "miramichi"):
        check_arviz(salmon_bayes.load(tmp_path / study), tmp_path / "again")


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_every_fit_passes_its_diagnostics(seed):
    fits = salmon_bayes.studies.reanalyse(seed=seed).all_fits()
    assert len(fits) > 25
    assert not {name: str(fit) for name, fit in fits.items() if not fit.passed}
