"""A described table is read as it is described, whatever its layout and whatever else it holds."""

import numpy as np
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import InputError
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.described import read_records
from salmon_bayes.reading.description import descriptions_in
from salmon_bayes.reading.writing import to_toml
from salmon_bayes.recruitment.options import Options, plan_of
from tests.reading.rivers import FIRST, across, brood, expected, read, save, simulated, wide

AGES, WAITS = ["4", "5", "6"], [4, 5, 6]
COUNTS = simulated(WAITS)
RUN, YEARS = COUNTS.sum(axis=1), np.arange(FIRST, FIRST + len(COUNTS))
DECOYS = ["Age 3", "Total", "Spawners", "Year", "River", "50%", "Use", "Catch", ""]
SEASONS = ["{}", "{}*", "[Nov {} - Apr {}]", "{}-12-31"]


def random_table(rng):
    """Sheets of fish in a random layout, their description, and the values. Only the layout's names are shared."""
    stocks, ages = ["Alder", "Birch"][: rng.integers(1, 3)], AGES[: rng.integers(1, 4)]
    years, parts, times = YEARS[: rng.integers(3, 7)].tolist(), int(rng.integers(1, 3)), int(rng.choice([1, 1000]))
    index = pd.MultiIndex.from_product([stocks, years, ages, range(parts)], names=["stock", "year", "age", "part"])
    fish = pd.Series(rng.integers(1, 900, len(index)), index)
    right = (fish.groupby(["stock", "year", "age"]).sum() * times).to_dict()
    stock_in = rng.choice(["rows", "columns", "sheets", "blocks"] if stocks[1:] else ["rows", "columns"])
    spread = ["stock"] * (stock_in == "columns") + [key for key in ("age", "part") if rng.random() < 0.5]
    spread = ["year"] if stock_in != "columns" and rng.random() < 0.3 else spread
    frame = fish.unstack(spread) if spread else fish.to_frame()
    keys = [key for key in frame.index.names if key != "stock" or stock_in == "rows"]
    season = rng.choice(SEASONS)

    columns = [("key", key) for key in keys] + [("fish", label) for label in frame.columns] + [("key", "kind")]
    columns += [("decoy", header) for header in rng.choice(DECOYS, rng.integers(0, 4))]
    columns = [columns[position] for position in rng.permutation(len(columns))]
    letters = {column: f"${chr(65 + position)}" for position, column in enumerate(columns)}

    def line(labels, values, kind="wanted"):
        labels = labels | {"kind": kind, "year": season.format(labels.get("year", 0), labels.get("year", 0) + 1)}
        cells = {"key": labels.get, "fish": values.get, "decoy": lambda _: int(rng.integers(1, 9999))}
        return [cells[role](name) for role, name in columns]

    header = [name if role == "decoy" or spread == ["year"] else rng.choice(DECOYS[:3]) for role, name in columns]
    top = [["Table 4. Counts in 1999"], []][: rng.integers(0, 3)]
    sheets = {}
    for labels, values in frame.iterrows():
        labels = dict(zip(frame.index.names, np.atleast_1d(np.array(labels, dtype=object)), strict=True))
        grid = sheets.setdefault(labels.get("stock") if stock_in == "sheets" else "Fish", [*top, header])
        if stock_in == "blocks" and [labels["stock"]] not in grid:
            grid.append([labels["stock"]])
        grid += [line(labels, values.to_dict()), line(labels, (values + 1).to_dict(), "other")]

    said = {"header": len(top) + 1, "times": times, "where": {letters["key", "kind"]: "wanted"}}
    said |= {key: letters["key", key] for key in keys if key != "part"}
    said |= {"add": "part" in keys, "blocks": bool(stock_in == "blocks"), "years_across": spread == ["year"]}
    said |= {"sheet": list(sheets)} if stock_in == "sheets" else {}
    described = [{"holds": "run"}] if spread == ["year"] else []
    for label in [] if described else frame.columns:
        own = dict(zip(spread, np.atleast_1d(np.array(label, dtype=object)), strict=False))
        described.append({"name": letters["fish", label], "holds": "run"} | {k: own[k] for k in own.keys() - {"part"}})
    return sheets, said | {"column": described}, right


@pytest.mark.parametrize("seed", range(60))
def test_a_random_layout_with_decoys_reads_back(tmp_path, seed):
    sheets, said, right = random_table(np.random.default_rng(seed))
    is_workbook = len(sheets) > 1 or seed % 4 == 0
    path = save(tmp_path, sheets, "xls") if is_workbook else save(tmp_path, sheets["Fish"])
    (tmp_path / "table.toml").write_text(to_toml(descriptions_in({"file": path, **said}), folder=tmp_path), "utf-8")
    frame = read_records(descriptions_in(tmp_path / "table.toml")).frame
    assert frame.set_index(["stock", "year", "age"])["value"].to_dict() == right
    assert len(frame) == len(right)


def described(columns, *entries, **keys):
    return {"file": pd.DataFrame({"y": YEARS, **columns}), "year": "y", **keys, "column": list(entries)}


def held(name, holds, **keys):
    return {"name": name, "holds": holds, **keys}


BY_AGE = dict(zip("abc", COUNTS.T, strict=True))
PARTS = {"s": RUN // 2, "rod": RUN // 4, "net": (RUN - RUN // 2 - RUN // 4) / 1000}
SUMMED = (held("s", "spawners"), held("rod", "harvest"), held("net", "killed", times=1000))


def test_the_series_is_the_run_else_its_parts_else_the_one_thing_counted():
    whole = pytest.approx(expected(RUN[:, None], ["total"]))
    assert read(described(PARTS, *SUMMED)) == whole
    assert read(described(PARTS | {"r": RUN}, held("s", "spawners"), held("r", "run"))) == whole
    assert read(described({"c": RUN}, held("c", "harvest"))) == whole
    sample = held(list(BY_AGE), "age_sample", age=WAITS)
    assert read(described(PARTS | {k: 3 * v for k, v in BY_AGE.items()}, *SUMMED, sample)) == pytest.approx(
        expected(COUNTS, AGES)
    )


@pytest.mark.parametrize(
    ("holds", "title", "fish"), [("spawners", "spawners", "spawners in"), ("harvest", "catch", "fish in the catch in")]
)
def test_a_forecast_is_called_what_it_is_and_says_what_was_read(tmp_path, holds, title, fish):
    result = salmon_bayes.forecast.fit(described(BY_AGE | PARTS, held(list(BY_AGE), holds, age=WAITS), times=1))
    text = " ".join(str(result).split())
    assert text.startswith(f"Forecast of {title}")
    assert f"{fish} 2014" in text
    assert f"{title.title()} of ages 4 to 6 by return year, 2000-2013, in fish; 3 columns not used." in text


def test_checks_caution_on_a_described_table_and_do_not_overrule(tmp_path):
    ages = held(list(BY_AGE), "run", age=WAITS)
    short = described(BY_AGE | {"all (thousands)": 2 * RUN}, ages, held("$E", "run"))
    assert read(short) == expected(COUNTS, AGES)
    notes = " ".join(salmon_bayes.inspect(short).notes)
    assert all(words in notes for words in ("Caution.", "come to 50% of 'all (thousands)'", "seems to be in thousands"))

    stairs = {
        "file": save(tmp_path, brood(COUNTS, AGES, WAITS)),
        "year": "$A",
        "column": [held("$B:$D", "run", each="age")],
    }
    assert read(stairs)["", FIRST - 4, "4"] == COUNTS[0, 0]
    assert "staircase" in " ".join(salmon_bayes.inspect(stairs).notes)
    assert read(stairs | {"year_of": "brood"}) == expected(COUNTS, AGES)


def test_rows_and_cells_that_need_a_word(write):
    text = "2000 12* A\n2001 -99 A\n2002 <5 A\n2003 7 B\n2004 9 A\nMean 8 A\n2005 3 A\n1999 1 A\n"
    keys = {"header": 0, "year": "$A", "rows": "1:7", "skip": 5, "unless": {"$C": "b"}, "missing": [-99]}
    keys |= {"strip": "*", "replace": {"<5": 2}, "years": ":2004", "name": "Dee"}
    found = read({"file": write(text), **keys, "column": [held("$B", "run", shift=1)]})
    assert found == {("Dee", 2001, "total"): 12, ("Dee", 2003, "total"): 2}


def test_the_labels_that_a_filter_drops_are_named():
    table = described(
        {"a": RUN, "Gear": ["Weir.", *["Weir"] * (len(RUN) - 1)]}, held("a", "run"), where={"Gear": "Weir"}
    )
    assert "whose 'Gear' is 'Weir.'" in " ".join(salmon_bayes.inspect(table).notes)


def test_blanks_in_a_sum_are_no_fish_with_a_note_or_else_leave_it_unknown():
    table = described({"a": RUN, "b": [np.nan, *RUN[1:]]}, held(["a", "b"], "run"))
    assert read(table)["", FIRST, "total"] == RUN[0]
    assert "in the sums of 2000, blank cells count as no fish" in " ".join(salmon_bayes.inspect(table).notes)
    assert ("", FIRST, "total") not in read(table | {"partial_sums": False})


def test_two_files_make_one_run_table_and_an_interval_is_a_cv():
    limits = {"lo": RUN * np.exp(-1.96 * 0.3), "hi": RUN * np.exp(1.96 * 0.3), "se": RUN / 40}
    counts = described(
        PARTS | limits | {"r": RUN}, held("r", "run", low="lo", high="hi"), held("rod", "harvest", sd="se")
    )
    ages = described(BY_AGE, held(list(BY_AGE), "age_sample", age=WAITS))
    found = plan_of({"table": [counts, ages]}, Reading(), Options()).counted["all"]
    assert found.log_sds["run"].tolist() == pytest.approx([0.3] * len(RUN), rel=1e-3)
    assert found.log_sds["harvest"].tolist() == pytest.approx([0.1] * len(RUN), rel=0.01)
    assert found.values["run"].tolist() == RUN.tolist()


def test_an_upper_limit_below_its_lower_one_is_a_bad_cell():
    limits = {"r": RUN, "lo": RUN // 2, "hi": np.where(YEARS == FIRST + 1, 0, 2 * RUN)}
    with pytest.raises(InputError, match=r"'hi'.*is below its lower limit in 'lo'"):
        read(described(limits, held("r", "run", low="lo", high="hi")))


def test_every_file_of_a_forecast_may_be_a_description(tmp_path):
    flows = np.random.default_rng(0).normal(size=len(RUN))
    plain = {
        "spawners": pd.DataFrame({"year": YEARS, "spawners": RUN // 2}),
        "covariate_file": pd.DataFrame({"year": YEARS, "flow": flows}),
    }
    others = {
        "spawners": described(PARTS, held("s", "spawners")),
        "covariate_file": described({"flow": flows}, held("flow", "covariate")),
    }
    first = salmon_bayes.forecast.fit(save(tmp_path, wide(COUNTS, AGES)), covariates="flow", **plain)
    turned = {
        "file": save(tmp_path, across(wide(COUNTS, AGES))),
        "years_across": True,
        "age": "$A",
        "column": [{"holds": "run"}],
    }
    assert salmon_bayes.forecast.fit(turned, covariates="flow", **others).estimates == first.estimates


@pytest.mark.parametrize(
    ("keys", "column", "message"),
    [
        ({"yaer": "y"}, {}, "unknown key 'yaer'. Valid keys"),
        ({"rows": "4-9"}, {}, "'rows' should be a number, or a range"),
        ({"times": 0}, {}, "'times' should be a number above 0"),
        ({"header": 99}, {}, "no headers in row 99"),
        ({"where": {"y": "1066"}}, {}, "Unknown 'y'.*1066"),
        ({"year_of": "?"}, {}, "'year_of' is still an open choice"),
        ({"year": None}, {}, "should be text"),
        ({}, {"holds": "fish"}, "column 1: 'holds' should be one of run"),
        ({}, {"name": "$Z"}, r"no column '\$Z'"),
        ({}, {"name": ["a", "$B"]}, "named twice"),
        ({}, {"age": [4, 5]}, "one age, or one for each"),
        ({}, {"age": "old"}, "'old' is not an age"),
        ({"year_of": "brood"}, {}, "does not follow"),
    ],
)
def test_a_faulty_description_names_its_fault(keys, column, message):
    with pytest.raises(InputError, match=message):
        read(described(BY_AGE, held("a", "run") | column, **keys))


def test_a_description_without_years_is_refused_where_years_are_needed():
    with pytest.raises(InputError, match="needs 'year'"):
        read({"file": pd.DataFrame(BY_AGE), "column": [held("a", "run")]})
