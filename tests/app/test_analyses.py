"""What the child process makes of a task."""

import pandas as pd
import pytest

from salmon_bayes.app.project import tasks
from salmon_bayes.app.project.examples import example
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.opening import opened
from salmon_bayes.app.project.shape import shape_of
from salmon_bayes.app.running.analyses import run
from salmon_bayes.app.steps import curve
from salmon_bayes.spawning.advice.risk import Risk


def read(table):
    return run(tasks.reading(opened({"counts.csv": table.to_csv(index=False).encode()})))


def test_names_in_a_table_stay_text(returns):
    done = read(returns.rename(columns={"Flow": "<b>Flow</b>"}))
    assert (done.facts.ages, done.facts.spare_columns) == ({"all": ["1SW", "MSW"]}, ("<b>Flow</b>",))
    assert "&lt;b&gt;Flow" in done.html
    assert "<b>" not in done.html


def test_a_bad_cell_comes_with_the_rows_around_it(returns):
    broken = returns.astype(str)
    broken.loc[8, "Grilse"] = "41O"
    failed = read(broken)
    assert [(cell.row, cell.column) for cell in failed.cells] == [(10, "Grilse")]
    assert list(failed.excerpt.rows) == [8, 9, 10, 11, 12]
    assert failed.excerpt.rows[10][:2] == ["2008", "41O"]


def test_the_pacific_example_has_returns_and_spawners():
    facts = run(tasks.reading(example("simulated"))).facts
    assert (facts.ages, facts.roles["spawners"]) == ({"all": ["3", "4", "5"]}, "Spawners")


def test_a_caution_names_the_pages_field_and_the_sheet_is_left_as_it_is(returns, facts):
    thousands = returns.assign(**{age: returns[age] / 1000 for age in ("Grilse", "Large salmon")})
    project = opened({"counts.csv": thousands.to_csv(index=False).encode()})
    project = project.choose({"limit/kind": "spawners", "river/requirement/spawners": "500"})
    done = run(tasks.advice(project, facts, shape_of(project, facts, ""), {}))
    assert "say so in the first step" in done.html
    assert b"fish_per_count" in done.files["advice/report.html"]


def test_a_file_of_several_stocks_asks_which_to_fit(returns):
    pairs = returns[["Year", "Grilse", "Large salmon"]].set_axis(["year", "recruits", "spawners"], axis=1)
    both = pd.concat([pairs.assign(stock="North"), pairs.assign(stock="South")])
    (choice,) = run(tasks.limit(opened({"pairs.csv": both.to_csv(index=False).encode()}))).choices
    assert (choice.option, choice.values) == ("--stock", ("North", "South"))


@pytest.mark.parametrize(
    ("quota", "words"),
    [
        (50, "is 90%. That keeps the 75% asked for. The largest quota that keeps it is 80 fish."),
        (90, "is 75%. That keeps the 75% asked for. The run may be too small to fill it."),
        (150, "is 50%. That is below the 75% asked for. The largest quota that keeps it is 80 fish."),
    ],
)
def test_the_sentence_for_a_quota(quota, words):
    risk = Risk([0.5, 0.75, 0.9], [200, 100, 60], [300, 80, 70], 0.95, "the river gets its eggs")
    assert curve.sentence(risk, 0.75, quota).endswith(words)


def test_a_table_with_no_returns_takes_a_stated_run():
    choices = {
        "limit/kind": "spawners",
        "river/requirement/spawners": "5000",
        "river/groups/all/returns": "6000 to 10000",
    }
    project = opened({"pairs.csv": b"spawners,recruits"}).choose(choices)
    done = run(tasks.advice(project, Facts(), shape_of(project, Facts(), ""), {}))
    assert done.risk.quota(0.75) == pytest.approx(2000, abs=5)  # the run's lower quartile, less the limit
