"""Reading a table of catches, and what the command writes."""

import numpy as np
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import InputError, abundance
from salmon_bayes.abundance.history import histories
from salmon_bayes.studies import bundled
from tests.results.arviz_checks import check_arviz

EXAMPLE = bundled.ROOT / "data" / "simulated" / "simulated-catches.csv"


@pytest.fixture(scope="module")
def example():
    return abundance.fit(EXAMPLE, counted="after", draws=100)


def fit(path, **options):
    return abundance.fit(path, draws=10, **options)


def test_the_example_finds_its_true_runs_and_tests_itself_on_its_counts(example):
    true = pd.read_csv(EXAMPLE).groupby("year")[["true_run", "killed", "counted"]].sum()
    runs = pd.DataFrame(example.rows("run", age="total")).set_index("year")
    assert true["true_run"].between(runs["q5"], runs["q95"]).mean() >= 0.8
    hidden = example.table("hidden_counts").set_index("year")
    counted = true[true["counted"] > 0]
    assert hidden["observed"].to_dict() == pytest.approx((counted["counted"] / 0.8 + counted["killed"]).to_dict())
    assert (hidden["sd"] > 3 * runs["sd"][hidden.index]).all()


@pytest.mark.slow
def test_a_saved_result_gives_the_same_history_and_a_table_that_others_read(example, tmp_path):
    fresh, saved = (histories(own)["all"] for own in (example, salmon_bayes.load(example.save(tmp_path))))
    assert (fresh.run == saved.run).all()
    assert fresh.run.shape == (400, 20, 2)
    assert np.array(saved.years)[saved.closed].tolist() == [2017]

    path = tmp_path / "estimated-runs.csv"
    written = pd.read_csv(path, index_col="year")
    assert written["run_cv"].tolist() == pytest.approx(saved.cvs("run")["total"].tolist(), abs=1e-3, nan_ok=True)
    returns = salmon_bayes.inspect(path, kind="returns").table("table").groupby("year")["count"].sum()
    assert returns.to_dict() == pytest.approx(saved.medians("run")["total"].dropna().to_dict(), abs=2)

    salmon_bayes.inspect(path, kind="returns").save(tmp_path)
    assert not path.exists()


def test_a_file_of_the_users_under_our_name_is_kept(cli, write, tmp_path):
    own = write("year,run\n2001,5\n", "estimated-runs.csv")
    assert "is in the way" in cli("abundance", EXAMPLE, "--counted", "after", "--out", tmp_path).err
    assert own.read_text() == "year,run\n2001,5\n"


@pytest.mark.slow
def test_arviz_takes_the_result(example, tmp_path):
    check_arviz(example, tmp_path)


@pytest.mark.slow
def test_a_report_of_many_stocks_draws_them_all(tmp_path):
    table = pd.DataFrame([(f"River {n}", year, 10 * n) for n in range(1, 53) for year in (2001, 2002)])
    result = fit(table.set_axis(["stock", "year", "counted"], axis=1))
    names = [text.get_text() for page in ("runs", "runs-2") for text in result.plot(page).axes[0].texts]
    assert [name.split("  ")[0] for name in names] == [f"River {n}" for n in range(1, 53)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,killed,counted\n2001,5,50", "--counted before"),
        ("year,killed\n2001,5\n2002,7", "A catch alone cannot give the run"),
        ("year,trapped\n2001,5\n2002,7", "A trap alone cannot give the run"),
        ("year,catch,released,catch_share\n2001,5,2,0.4", r'(?s)year = "year".*name = "catch".*CHOOSE "killed"'),
        ("year,marked,examined,recaptured\n2001,50,9,3\n2002,50,9,12", "row 3, column 'recaptured'.*more than were"),
        ("year,marked,recaptured\n2001,50,3", "needs the fish `marked` and `examined`"),
        ("year,counted,seen,seen_low\n2001,50,0.7,0.8", "row 2, column 'seen'.*not between"),
        ("year,counted,seen\n2001,50,80", "row 2, column 'seen'.*too large"),
        ("year,killed,effort,catch_share\n2001,5,0,0.4", "closed fishery, but fish were caught"),
        ("year,counted\n2001,5\n2001,7", "2001"),
    ],
)
def test_what_cannot_be_used_is_explained(write, text, message):
    with pytest.raises(InputError, match=message):
        fit(write(text))


def test_a_stock_with_nothing_to_go_on_does_not_stop_the_others(cli, write):
    path = write("stock,year,killed,counted\nAlder,2001,40,60\nBirch,2001,0,\nCedar,2001,-4,9\n")
    found = cli("abundance", path, "--counted", "after", "--draws", 10, "--json").json
    assert [row["stock"] for row in found["not_estimated"]] == ["Cedar", "Birch"]
    assert {row["name"]: row["q50"] for row in found["estimates"]} == {"run": 100, "spawners": 60, "catch_share": 0.4}


@pytest.mark.slow
def test_years_before_a_countrys_counts_get_a_caution():
    rows = [(stock, year, 40, 60 if year > 2010 else None) for stock in "AB" for year in range(2001, 2013)]
    result = fit(pd.DataFrame(rows, columns=["stock", "year", "killed", "counted"]), counted="after")
    assert "In 2001-2010, under a tenth of the stocks had a count" in str(result)


def test_a_count_of_all_ages_beside_catches_by_age_is_fitted_in_total(write):
    result = fit(write("year,age,killed,counted\n2001,1SW,30,\n2001,MSW,10,\n2001,total,,60\n"), counted="after")
    assert [(row["age"], row["q50"]) for row in result.rows("run")] == [("total", 100)]


def test_a_blank_share_seen_is_that_of_another_year(write):
    result = fit(write("year,counted,seen\n2001,5000,0.5\n2002,4000,\n"), priors={"seen_sd": 0})
    assert result.row("run", year=2002)["q50"] == pytest.approx(8000, rel=0.02)


def test_a_description_names_the_columns(write):
    path = write("Season,Rods,Snorkel,Part,Least\n2001,30,5000,50%,40%\n")
    holds = [{"name": "Rods", "holds": "killed"}, {"name": "Snorkel", "holds": "counted"}]
    column = [*holds, {"name": "Part", "holds": "seen", "low": "Least"}]
    result = fit({"table": {"file": path, "year": "Season", "column": column}}, counted="after")
    assert 10_000 < result.row("run")["q50"] < 12_500


def test_inspect_shows_the_table():
    shown = salmon_bayes.inspect(EXAMPLE)
    assert shown.table("file")["kind"].tolist() == ["abundance"]
    assert shown.table("table")["killed"].sum() == pd.read_csv(EXAMPLE)["killed"].sum()
