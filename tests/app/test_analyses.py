"""What the child process makes of a task."""

import pandas as pd
import pytest

from salmon_bayes.app.plain_words import FURTHER, GRID, plain
from salmon_bayes.app.project import keys, tasks
from salmon_bayes.app.project.examples import example
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.opening import opened
from salmon_bayes.app.project.shape import shape_of
from salmon_bayes.app.project.state import FormError
from salmon_bayes.app.running.analyses import run
from salmon_bayes.spawning.advice.risk import Risk
from tests.app.running import answer


def read(table):
    return answer(tasks.reading(opened({"counts.csv": table.to_csv(index=False).encode()})))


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
    facts = answer(tasks.reading(example("simulated"))).facts
    assert (facts.ages, facts.roles["spawners"]) == ({"all": ["3", "4", "5"]}, "Spawners")


def test_the_answer_comes_before_the_figures_in_the_pages_words_and_the_sheet_is_left_as_it_is(returns, facts):
    project = opened({"counts.csv": returns.to_csv(index=False).encode()})
    project = project.choose({"limit/kind": "spawners", "river/requirement/spawners": "500,000"})
    answers = []
    drawn = run(tasks.advice(project, facts, shape_of(project, facts, ""), tasks.Made()), answers.append)
    assert "See “The counts are in” in the Data step." in answers[0].html
    assert "fish_per_count" not in drawn.html
    assert b"fish_per_count" in drawn.files["advice/report.html"]


def test_counts_with_fractions_need_their_unit_and_are_then_told_in_fish(returns):
    thousands = returns[["Year"]].assign(Grilse=returns["Grilse"] / 7.001)
    project = opened({"counts.csv": thousands.to_csv(index=False).encode()})
    facts = answer(tasks.reading(project)).facts
    with pytest.raises(FormError, match="fractions of a fish"):
        tasks.forecast(project, facts)
    single, done = (answer(tasks.forecast(project.choose({keys.FISH_PER_COUNT: n}), facts)) for n in ("1", "1000"))
    assert done.coming.fish == pytest.approx(1000 * single.coming.fish)
    assert f"Expect about {float(f'{done.coming.fish:.3g}'):,.0f} fish in 2020" in done.html
    assert "file&#39;s unit" not in done.html + single.html


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("They are brood years; --layout return changes this.", f"They are brood years. See {GRID}."),
        ("No year was found. Name it with --column year=HEADER.", f"No year was found. See {GRID}."),
        ("Two sheets have counts: choose one with --sheet.", f"Two sheets have counts. See {GRID}."),
        ("It ends in 2020. --year 2025 uses them all. Check it.", "It ends in 2020. Check it."),
        ("river.toml, the fit has no spawners_max.", "The fit has no point of most recruits."),
        (
            "It has drifted. With drift = false, it is not.",
            f"It has drifted. With drift = false, it is not. See {FURTHER}.",
        ),
        ('It is 0. Leave it blank, or say missing = ["0"].', f"It is 0. Leave it blank. See {GRID}."),
        ("It was closed. Add a column `effort`.", "It was closed. Add a column 'effort'."),
        ("Ages 1-3; 2 columns -- not used.", "Ages 1-3; 2 columns -- not used."),
    ],
)
def test_a_flag_or_a_key_gives_way_to_its_control(message, shown):
    assert plain(message) == shown


def test_a_file_of_several_stocks_asks_which_to_fit(returns):
    pairs = returns[["Year", "Grilse", "Large salmon"]].set_axis(["year", "recruits", "spawners"], axis=1)
    both = pd.concat([pairs.assign(stock="North"), pairs.assign(stock="South")])
    (choice,) = answer(tasks.curve(opened({"pairs.csv": both.to_csv(index=False).encode()}))).choices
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
    assert risk.verdict(quota, 0.75).endswith(words)


def test_a_table_with_no_returns_takes_a_stated_run():
    choices = {
        "limit/kind": "spawners",
        "river/requirement/spawners": "5000",
        "river/groups/all/returns": "6000 to 10000",
    }
    project = opened({"pairs.csv": b"spawners,recruits"}).choose(choices)
    done = answer(tasks.advice(project, Facts(), shape_of(project, Facts(), ""), tasks.Made()))
    assert done.risk.quota(0.75) == pytest.approx(2000, abs=5)  # the run's lower quartile, less the limit
