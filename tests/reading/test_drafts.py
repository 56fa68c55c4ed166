"""A plain table is just read. One in doubt stops with a draft, which reads rightly once its choices are made."""

import re

import numpy as np
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import InputError
from tests.reading.rivers import brood, expected, read, save, simulated, wide

COUNTS = simulated([4, 5, 6], years=20)
YEARS, RUN = np.arange(2000, 2020), COUNTS.sum(axis=1)
SPAWNERS, CATCH = RUN // 2, RUN - RUN // 2
LATER = np.roll(RUN, -4)  # the recruits, if all return at four
WHOLE = expected(RUN[:, None], ["total"])


def table(**columns):
    return pd.DataFrame({"Year": YEARS, **columns})


def rows(source, kind, **options):
    return salmon_bayes.inspect(source, kind=kind, **options).table("table")


def test_plain_tables_are_just_read(tmp_path):
    assert read(table(Fishwheel=RUN)) == read(pd.DataFrame({"t": YEARS, "y": RUN})) == WHOLE
    assert read(table(**{"2.5%": SPAWNERS, "50%": RUN, "97.5%": 2 * RUN})) == WHOLE
    assert read(pd.DataFrame({"Period": [f"[Nov {y} - Apr {y + 1}]" for y in YEARS], "Count": RUN})) == WHOLE
    days = [
        (f"{year}-06-{day}", fish) for year, own in zip(YEARS, COUNTS, strict=True) for day, fish in enumerate(own, 13)
    ]
    assert read(pd.DataFrame(days, columns=["date", "fish"])) == WHOLE
    assert read(table(Alder=RUN, Birch=SPAWNERS, Cedar=CATCH))["Birch", 2000, "total"] == SPAWNERS[0]
    both = pd.concat([table(River="Dee", Run=run, Estimate=fish) for run, fish in (("Spring", RUN), ("Fall", CATCH))])
    assert read(both)["Dee Fall", 2000, "total"] == CATCH[0]
    assert rows(table(stock=SPAWNERS, recruits=LATER), None)["spawners"].tolist() == SPAWNERS.tolist()

    stairs = [[*row, 900 if n else "Spawners"] for n, row in enumerate(brood(COUNTS, [4, 5, 6], [4, 5, 6], "Year"))]
    assert rows(save(tmp_path, stairs), "recruitment")["recruits"][0] == COUNTS.diagonal().sum()


DAYS = pd.DataFrame({"date": [f"{year}-06-{day}" for year in YEARS for day in (13, 14, 15)], "fish": COUNTS.ravel()})
DOUBTS = {
    "a brood's return": (table(Spawners=SPAWNERS // 3, Return=LATER), "returns", "does not rise and fall"),
    "a return beside a catch": (
        table(catch=CATCH, spawners=SPAWNERS, **{"return": LATER}),
        "recruitment",
        "be the run",
    ),
    "tags": (table(spawners=SPAWNERS, n_rec=CATCH), "recruitment", "no column for the recruits"),
    "variants": (table(spawners=SPAWNERS, recruit25=RUN, recruit75=LATER), "recruitment", "no column for the recruits"),
    "R's numbering": (table(**{"TOTAL...4": RUN, "TOTAL...7": CATCH}), "returns", "no counts by age"),
    "a last zero": (table(count=[*RUN[:-1], 0]), "returns", "2019, is 0"),
    "a catch in kg": (table(Spawners=SPAWNERS, Catch=CATCH, **{"Sport catch (kg)": RUN}), "recruitment", "whole run"),
    "broodstock": (table(Escapement=SPAWNERS, Broodstock=CATCH), "returns", "may not be a harvest"),
    "months": (pd.concat([table(Month=month, Count=RUN) for month in ("June", "July")]), "returns", "several rows"),
    "a season not over": (DAYS[:-1], "returns", "end before the run"),
    "running totals": (DAYS.assign(fish=COUNTS.cumsum(axis=1).ravel()), "returns", "running total"),
}


@pytest.mark.parametrize(("source", "kind", "finding"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubt_stops_with_a_draft_and_suggests_no_column(source, kind, finding):
    with pytest.raises(InputError, match=rf"(?s){finding}.*\[table\].*CHOOSE") as error:
        rows(source, kind)
    assert re.findall(r"--column \S+", str(error.value)) == ["--column ROLE=HEADER"]


def test_options_do_not_lead_to_a_wrong_answer(tmp_path):
    with pytest.raises(InputError, match="predictors"):
        read(table(abundance=RUN, Age4=COUNTS[:, 1], Jack=COUNTS[:, 0]), columns={"run": "abundance"})
    with pytest.raises(InputError, match="of 'S_obs'"):
        read(table(S_obs=RUN, n_age4K=COUNTS[:, 0] // 99, n_age5K=COUNTS[:, 1] // 99))
    sides = [
        ["Year", "Harvest", "", "Year of study", "Escapement", "R"],
        *([y, 5, "", y - 9, 7, 9] for y in YEARS.tolist()),
    ]
    with pytest.raises(InputError, match="two tables"):
        rows(save(tmp_path, sides), "recruitment", columns={"spawners": "Escapement"})
    sheets = {
        "Dee summary": wide(COUNTS[:, :1], ["Count"]),
        "upload": [["Year", "River", "Count"], [2019, "Dee", 1], [2019, "Don", 2]],
    }
    with pytest.raises(InputError, match="several sheets"):
        read(save(tmp_path, sheets, "xls"))


def test_no_cell_is_filled_from_another_column():
    found = rows(table(Spawners=SPAWNERS, Return=RUN, Recruits=[*LATER[:-4], *[None] * 4]), "recruitment")
    assert found["recruits"].tolist() == LATER[:-4].tolist()


def test_a_flag_and_a_harvest_mean_the_same_to_both_commands():
    harvests = {"Total catch": CATCH, "Sport catch": CATCH // 3}
    source = table(Species="Pink", Spawners=SPAWNERS, **harvests, Use=(YEARS != 2005).astype(int))
    runs = rows(source, "returns").set_index("year")["count"]
    assert runs.to_dict() == {year: run for year, run in zip(YEARS, RUN, strict=True) if year != 2005}
    recruits = rows(source, "recruitment").set_index("year")["recruits"]
    assert recruits.to_dict() == {year - 2: run for year, run in runs.items() if year - 2 in runs}


def test_a_saved_guess_has_a_comment_on_each_line_and_takes_next_years_row(tmp_path, cli):
    grid, saved = wide(COUNTS, ["Age 4", "Age 5", "Age 6"], total="Total"), tmp_path / "river.toml"
    path = save(tmp_path, [["Weir counts"], *grid[:-1], ["Mean", 1, 2, 3, 6]])
    assert cli("inspect", path, "--describe", saved).status == 0
    assert all("  # " in line for line in saved.read_text("utf-8").splitlines() if "=" in line)
    save(tmp_path, [["Weir counts"], *grid, ["Mean", 1, 2, 3, 6]])
    assert read(saved) == expected(COUNTS, ["4", "5", "6"])
    assert cli("forecast", saved, "--json").json["estimates"][0]["year"] == 2020

    saved.write_text(saved.read_text("utf-8") + "# checked\n", "utf-8")
    assert "exists already" in cli("inspect", path, "--describe", saved).err


def test_a_draft_is_saved_and_reads_once_its_choice_is_made(tmp_path, cli):
    path, saved = tmp_path / "broods.csv", tmp_path / "broods.toml"
    table(catch=CATCH, spawners=SPAWNERS, **{"return": LATER}).to_csv(path, index=False)
    assert cli("inspect", path, "--describe", saved).status == 2
    assert "open choice" in cli("recruitment", saved).err
    saved.write_text(saved.read_text("utf-8").replace('"?"', '"brood"'), "utf-8")
    assert rows(saved, "recruitment")["recruits"].tolist() == LATER.tolist()


def test_ages_over_ten_have_spawners_too():
    source = table(spawners=SPAWNERS, **dict(zip(["4.4", "5.4", "5.5"], COUNTS.T, strict=True)))
    assert salmon_bayes.forecast.fit(source, age_notation="european").row("returns", age="5.5")["q50"] > 0


def test_a_sheet_of_catches_is_called_that_and_its_areas_are_no_rivers(tmp_path):
    path = save(tmp_path, {"Sport catch": wide(COUNTS, ["Age 4", "Age 5", "Age 6"], total="Total")}, "xls")
    assert salmon_bayes.inspect(path).tables["file"][0]["read"].startswith("Catch of ages 4 to 6")
    with pytest.raises(InputError, match="no counts by age"):
        read(save(tmp_path, {"Sport catch": wide(COUNTS, ["North Bay", "Long Inlet", "Narrows"])}, "xls"))


def test_a_table_with_no_usable_brood_says_so():
    assert "No row can be used" in str(salmon_bayes.inspect(table(spawners=0, recruits=RUN)))
