"""Real public files, which are not in the repository. docs/benchmarks.md lists them."""

import pytest

from salmon_bayes import InputError, forecast, inspect

NOT_RETURNS = ("covariates.csv", "Table9_Scorff.csv")


def test_every_returns_file_works_unedited(outside):
    paths = [path for path in (outside / "returns").iterdir() if path.name not in NOT_RETURNS]
    assert len(paths) >= 13
    for path in paths:
        options = {"columns": {"count": "retour"}} if path.name.startswith("Bilan") else {}
        assert len(forecast.fit(path, **options).estimates) >= 3
    for name in ("Bilan_Scorff_2024.csv", *NOT_RETURNS):
        with pytest.raises(InputError, match=r"\[table\]"):
            forecast.fit(outside / "returns" / name)


def counts(path):
    return (
        inspect(path)
        .table("table")
        .assign(stock=lambda rows: rows["stock"].str.title())
        .set_index(["stock", "year", "age"])["count"]
    )


@pytest.mark.slow
def test_a_raw_brood_table_agrees_with_its_tidied_copy(outside):
    raw, tidied = (
        counts(outside / "agencies" / name) for name in ("raw_brood_table_2019_03_31.csv", "sockeye_47_returns.csv")
    )
    with_fish = tidied[tidied > 0]
    assert raw[with_fish.index].to_numpy() == pytest.approx(with_fish.to_numpy(), abs=0.1)


def test_two_layouts_of_bristol_bay_agree(outside):
    sheets, thousands = (
        counts(outside / "agencies" / name) for name in ("2020_BBay_Return_Table.xlsx", "BristolBay_2022.csv")
    )
    runs = [own.groupby(["stock", "year"]).sum() for own in (sheets, thousands * 1000)]
    assert (runs[0] / runs[1]).dropna().groupby("stock").median().to_numpy() == pytest.approx([1] * 9, abs=0.01)


def test_the_other_agency_files(outside):
    assert counts(outside / "agencies" / "kitsumkalum-escapement-by-age-1984-2020.xlsx")["All", 1984].sum() == 9569
    assert {inspect(path).tables["file"][0]["kind"] for path in (outside / "fecundity").iterdir()} == {"fecundity"}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["returns", "recruitment"])
def test_the_saved_guess_gives_the_same_records(outside, tmp_path, kind):
    paths = [
        path for folder in ("returns", "agencies", "recruitment", "tables") for path in (outside / folder).iterdir()
    ]
    read = 0
    for number, path in enumerate(paths):
        try:
            guessed = inspect(path, kind=kind, describe=tmp_path / f"{number}.toml")
        except InputError:
            continue
        described, read = inspect(tmp_path / f"{number}.toml", kind=kind), read + 1
        assert all(described.tables.get(name) == guessed.tables.get(name) for name in ("table", "spawners", "smolts"))
    assert read >= 6


@pytest.mark.parametrize(
    ("file", "keys", "column", "fish"),
    [
        ("up_sum_chk.csv", {"year": "year"}, {"name": "abundance"}, 1_669_482),
        ("Spawner_counts_notInJAGS.txt", {"year": "Year"}, {"name": "Byske"}, 86_058),
        ("Atnarko_Sockeye.xlsx", {"sheet": "Escapement", "header": 3, "year": "Year"}, {"name": "Total"}, 1_358_513),
        ("grandtab_detail_2.csv", {"year": "$A"}, {"name": "$Q"}, 626_354),
        ("SockeyeKL.csv", {"year": "year"}, {"name": "stock"}, 2_770),
        ("daily_ssmolt_1970_2019.csv", {"date": "date", "add": True}, {"name": "ssmolt"}, 400_180),
    ],
)
def test_awkward_tables_once_described(outside, file, keys, column, fish):
    described = {"file": outside / "tables" / file, **keys, "column": [{"holds": "count", **column}]}
    assert inspect(described, kind="returns").table("table")["count"].sum() == pytest.approx(fish, abs=0.5)
