"""The menus over a sheet's columns, and the description that they write."""

import tomllib

import pytest

import salmon_bayes
from salmon_bayes import InputError
from salmon_bayes.app.project import archive, described, keeping, pointing, tasks
from salmon_bayes.app.project.opening import opened
from tests.app.running import answer

# Made up. It has a title, a row for each gear, and headers that say nothing.
LEDGER = "Ledger of the Alder\nSeason,Gear,A,B,Flow\n" + "".join(
    f"{year},{gear},{100 + year % 7 * 10 + extra},{30 + year % 5 + extra},{year % 9}\n"
    for year in range(2005, 2021)
    for gear, extra in (("Trap", 0), ("Net", 1000))
)
TABLE = {
    "header": [2],
    "year": "Season",
    "where": {"Gear": "Trap"},
    "column": [{"name": "A", "holds": "run", "age": "1SW"}, {"name": "B", "holds": "run", "age": "MSW"}],
}


def with_description(table):
    return opened({"ledger.csv": LEDGER.encode()}).choose({"returns/described": described.as_text([table])})


def test_pointing_at_each_column_writes_the_description():
    table = pointing.with_key({}, "header", "2", {})
    for name, role in {"Flow": "year", "Season": "year", "Gear": "where", "A": "spawners", "B": "run"}.items():
        table = pointing.with_role(table, name, role, "Net")
    for name, detail in {"Gear": "Trap", "A": "1SW", "B": "MSW"}.items():
        table = pointing.with_detail(table, name, detail, name)
    table = pointing.with_role(table, "A", "run", "")
    assert table | {"column": sorted(table["column"], key=str)} == TABLE
    assert pointing.part_of(table, "A") == ("run", "1SW")
    assert pointing.part_of(table, "Flow") == ("", "")


def test_the_grid_has_one_entry_for_each_column_and_greys_the_rows_that_are_left_out():
    together = {"name": "$C:$D", "holds": "run", "age": ["1SW", "MSW"]}
    view = answer(tasks.sheet(with_description(TABLE | {"year": "$A", "column": [together]}), "returns")).sheet
    assert view.table == TABLE
    assert [(number, is_taken) for number, is_taken, _ in view.rows[:3]] == [(1, False), (3, True), (4, False)]
    assert view.columns[1].labels == ["Trap", "Net"]


def test_the_columns_keep_their_parts_under_another_row_of_headers():
    letters = {"Season": "$A", "Gear": "$B", "A": "$C", "B": "$D"}
    moved = pointing.with_key(TABLE, "header", "1, 2", letters)
    view = answer(tasks.sheet(with_description(moved), "returns")).sheet
    assert [pointing.part_of(view.table, own.name)[0] for own in view.columns] == ["year", "where", "run", "run", ""]


def test_the_description_goes_into_the_zip_and_one_that_was_edited_there_prevails(write):
    project = with_description(TABLE)
    facts = answer(tasks.reading(project)).facts
    files = keeping.files_of(project, [tasks.forecast(project, facts)], {})
    assert opened({"kept.zip": archive.packed(files)}) == project
    paths = {name: write(content, name) for name, content in files.items()}
    rows = salmon_bayes.inspect(paths["returns-table.toml"]).table("table")
    assert rows.query("year == 2020")["count"].tolist() == [140, 30]
    assert tomllib.loads(files["forecast.toml"].decode())["file"] == "returns-table.toml"

    files["returns-table.toml"] = files["returns-table.toml"].replace(b"Trap", b"Net")
    assert opened({"kept.zip": archive.packed(files)}) == with_description(TABLE | {"where": {"Gear": "Net"}})
    assert opened({name: files[name] for name in ("ledger.csv", "returns-table.toml")})["returns/described"]


@pytest.mark.parametrize("path", ["../other.csv", "/data/other.csv", "~/other.csv"])
def test_a_description_reads_only_its_own_upload(path):
    written = f'[table]\nfile = "{path}"\nyear = "Season"\ncolumn = {{ name = "A", holds = "run" }}'
    with pytest.raises(InputError, match="leads outside"):
        opened({"ledger.toml": written.encode(), "ledger.csv": LEDGER.encode()})
    typed = with_description(TABLE).choose({"returns/described": written})
    assert tomllib.loads(tasks.reading(typed).files["returns-table.toml"].decode())["table"]["file"] == "ledger.csv"
