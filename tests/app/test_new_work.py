"""Rivers that start from catches or from daily counts."""

import tomllib

import pandas as pd
import pytest

from salmon_bayes.app.project import archive, keeping, keys, tasks
from salmon_bayes.app.project.examples import example
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.opening import opened
from salmon_bayes.app.project.route import route
from salmon_bayes.app.project.shape import shape_of
from salmon_bayes.app.project.state import FormError
from salmon_bayes.studies import bundled
from tests.app.running import answer

SPAWNERS = {"limit/kind": "spawners", "river/requirement/spawners": "15,000"}
KILOGRAMS = {"limit/kind": "female_kg", "river/requirement/female_kg": "300 (200 to 400)"} | {
    f"river/groups/{age}/{trait}": value
    for age, weight in (("1SW", "2"), ("MSW", "5,5"))
    for trait, value in (("female_share", "50%"), ("weight", weight))
}
RUNS = tasks.Made(runs={"runs/posterior.nc": b""})


def advice(project, facts, made=RUNS):
    return tasks.advice(project, facts, shape_of(project, facts, ""), made)


def river(project, facts):
    return tomllib.loads(advice(project, facts).files["river.toml"].decode())


def test_each_kind_of_table_has_five_steps_and_daily_counts_add_one():
    for kind, own in {"returns": "Forecast", "abundance": "Runs", "daily": "Season"}.items():
        assert route(kind, has_daily_file=False) == ["Data", own, "Limit", "Advice", "Keep"]
    assert route("returns", has_daily_file=True) == ["Data", "Forecast", "Season", "Limit", "Advice", "Keep"]


def test_the_counters_place_and_the_catch_so_far_are_never_assumed():
    project, facts = opened({"weir.csv": b""}).choose(SPAWNERS), Facts({"all": []}, kind="daily")
    for changes, asked in (({}, keys.COUNTER), ({keys.COUNTER: "below"}, "river/inseason/caught")):
        with pytest.raises(FormError) as error:
            advice(project.choose(changes), facts)
        assert list(error.value.problems) == [asked]


def test_catches_and_a_season_come_back_from_a_river_file_that_was_edited_by_hand():
    facts = Facts({"Alder": ["1SW", "MSW"]}, kind="abundance", has_both=True)
    project = opened({"catches.csv": b"catches"}).with_table("season", "weir.csv", b"days").choose(KILOGRAMS)
    project = project.choose({keys.COUNTED: "after", keys.SEASON_DAY: "2024-07-01", keys.COUNTER: "below"})
    project = project.choose({"river/inseason/caught": "0"})
    files = keeping.files_of(project, [advice(project, facts)], {})
    files["river.toml"] = files["river.toml"].replace(b"caught = 0", b"caught = 40")
    again = opened({"kept.zip": archive.packed(files)})
    assert tasks.runs(again, facts) == tasks.runs(project, facts)
    assert river(again, facts) == tomllib.loads(files["river.toml"].decode())
    assert river(again, facts)["inseason"] == {"file": "weir.csv", "on": "2024-07-01", "counter": "below", "caught": 40}


def test_the_season_and_the_advice_give_one_run():
    project = example("daily").choose(SPAWNERS | {keys.SEASON_DAY: "2024-07-01"})
    facts = answer(tasks.reading(project)).facts
    season, advised = answer(tasks.season(project, facts)).coming, answer(advice(project, facts)).coming
    assert (season.day, advised.day) == ("2024-07-01", "2024-07-01")
    assert advised.fish == pytest.approx(season.fish, rel=0.005)


@pytest.mark.slow
def test_one_of_two_rivers_goes_from_its_catches_to_advice():
    one = pd.read_csv(bundled.ROOT / "data/simulated/simulated-catches.csv").iloc[:, :-2]
    both = pd.concat([one.assign(stock="Alder"), one.assign(stock="Birch", killed=3 * one["killed"])])
    project = opened({"catches.csv": both.to_csv(index=False).encode()}).choose({keys.STOCK: "Birch"}).choose(KILOGRAMS)
    facts = answer(tasks.reading(project)).facts
    with pytest.raises(FormError, match="when the fish are counted"):
        tasks.runs(project, facts)
    fit = answer(tasks.runs(project.choose({keys.COUNTED: "after"}), facts)).fit
    shown = answer(tasks.own_runs(project, facts, fit)).html
    assert f"Birch: The run of {one['year'].max()} was" in shown
    assert "Alder" not in shown.partition("Method, data and notes")[0]
    advised = answer(advice(project, facts, tasks.Made(runs=fit)))
    assert advised.coming.year == one["year"].max() + 1
    assert "kg of females" in advised.html
