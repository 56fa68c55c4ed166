"""The manual's examples, run as they are printed."""

import re
import shlex
from pathlib import Path

import pytest

import salmon_bayes
from tests.reading.test_files import counts

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"


@pytest.fixture
def opened(tmp_path, monkeypatch):
    """The pages' text. A block after a line that ends in `name`: is written as that file, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def text_of(pages):
        text = "\n".join(page.read_text("utf-8") for page in sorted(DOCS.glob(pages)))
        for name, content in re.findall(r"`([\w-]+\.(?:csv|toml))`:\n\n```\w*\n(.*?)```", text, re.S):
            Path(name).write_text(content, "utf-8")
            assert not name.startswith("returns") or len(counts(name)) > 1
        return text

    return text_of


def run_commands(cli, text):
    commands = re.findall(r"^salmon-bayes (.*)$", text, re.M)
    assert len(commands) > 2
    for command in commands:
        run = cli(*shlex.split(command))
        assert run.status == 0, run.err


@pytest.mark.parametrize("pages", ["your-own-river.md", "input/*.md"])
@pytest.mark.slow
def test_the_commands_run(cli, opened, models, pages):
    run_commands(cli, opened(pages))


@pytest.mark.slow
def test_a_brood_table_leads_to_a_quota(cli, opened, models):
    run_commands(cli, opened("worked-examples.md"))
    limit, advice = salmon_bayes.load("limit").row("spawners_msy"), salmon_bayes.load("advice")
    assert limit["q5"] < 5950 < limit["q95"]
    run = salmon_bayes.forecast.fit("brood-table.csv").row("returns", age="total")
    (quota,) = advice.table("largest_catch")["catch"]
    assert run["q25"] - limit["q95"] < quota < run["q25"] - limit["q25"]


@pytest.mark.slow
def test_the_extended_model_samples_and_heeds_the_survey(opened, models):
    (program,) = re.findall(r"```python\n(.*?)```", opened("worked-examples.md"), re.S)
    names = {}
    exec(program, names)
    capacity = names["trace"].posterior["capacity"]
    assert names["summary"]["r_hat"].astype(float).max() <= 1.01
    assert float(capacity.median()) == pytest.approx(9000, rel=0.15)
    assert float(capacity.std()) < float((1 / names["plain"].posterior["beta"]).std())


def test_every_link_leads_somewhere():
    for page in (ROOT / "README.md", *DOCS.rglob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)$", target.read_text("utf-8"), re.M)
                assert anchor in [re.sub(r"[^\w -]", "", own).lower().replace(" ", "-") for own in headings], page.name


def test_the_worked_description_gives_the_runs_that_it_says(opened):
    assert "runs of 5,610 and 6,480" in opened("input-formats.md")
    assert counts("weir.toml") == pytest.approx({(2019, "total"): 5610, (2020, "total"): 6480})
