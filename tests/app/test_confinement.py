"""The page reads only what was uploaded."""

import io
import stat
import struct
import tracemalloc
import zipfile

import pytest
import tomli_w

from salmon_bayes import InputError
from salmon_bayes.app.project import archive, tasks
from salmon_bayes.app.project.opening import opened
from salmon_bayes.app.project.shape import shape_of
from salmon_bayes.app.uploads import own_temporary_folder, taken
from salmon_bayes.reading.cells import limits
from salmon_bayes.spawning.river import saved_point
from salmon_bayes.spawning.river.spec import River

OUTSIDE = [
    "/data/x.csv",
    "../x.csv",
    "a/../../x.csv",
    "..\\x.csv",
    "~/x.csv",
    "./~nobody/x.csv",
    "C:\\x.csv",
    "\\\\a\\x.csv",
]


def path_keys(schema, definitions, place=()):
    """From pydantic's own schema, apart from how the page finds them."""
    schema = definitions.get(schema.get("$ref", "").rpartition("/")[2], schema)
    if schema.get("format") == "path":
        yield place
    for option in schema.get("anyOf", ()):
        yield from path_keys(option, definitions, place)
    for key, part in schema.get("properties", {}).items():
        yield from path_keys(part, definitions, (*place, key))
    if isinstance(schema.get("additionalProperties"), dict):
        yield from path_keys(schema["additionalProperties"], definitions, (*place, "all"))


SCHEMA = River.model_json_schema()
PATH_KEYS = list(path_keys(SCHEMA, SCHEMA["$defs"]))
SHORTHANDS = [("samples",), ("spawners",), ("smolts",), ("groups", "all", "fecundity")]


def nested(place, value):
    return {place[0]: nested(place[1:], value)} if place else value


def zipped(*entries, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as file:
        for name, data in entries:
            file.writestr(name, data)
    return content.getvalue()


def with_settings(table):
    choices = {"limit/kind": "spawners", "river/requirement/spawners": "100", "river/more": tomli_w.dumps(table)}
    return opened({"counts.csv": b"table"}).choose(choices)


def test_the_schema_shows_the_path_keys():
    known = {
        ("returns", "covariate_file"),
        ("requirement", "upper_target", "fit"),
        ("groups", "all", "fecundity", "fit"),
    }
    assert known < set(PATH_KEYS)


@pytest.mark.parametrize("place", PATH_KEYS + SHORTHANDS, ids=".".join)
def test_no_key_of_a_toml_file_leads_outside(place, facts):
    for path in OUTSIDE:
        table = {"returns": {"file": "counts.csv"}} | nested(place, path)
        with pytest.raises(InputError, match="leads outside"):
            opened({"river.toml": tomli_w.dumps(table).encode(), "counts.csv": b"table"})
        if place != ("returns", "file"):  # which the form always sets
            typed = with_settings(nested(place, path))
            with pytest.raises(InputError, match="leads outside"):
                tasks.advice(typed, facts, shape_of(typed, facts, ""), tasks.Made())


def test_a_forecast_reads_only_uploaded_tables(facts):
    for path, message in (("../flows.csv", "leads outside"), ("flows.csv", "not among the uploaded")):
        with pytest.raises(InputError, match=message):
            tasks.forecast(with_settings({"returns": {"covariate_file": path}}), facts)


def test_no_saved_fit_is_opened_not_even_to_validate(facts, tmp_path, monkeypatch):
    monkeypatch.setattr(saved_point, "read_point", lambda *_: pytest.fail("a fit was opened"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counts.csv").touch()
    for path in (str(tmp_path), "counts.csv"):
        project = with_settings({"requirement": {"upper_target": {"fit": path}}})
        for task in (tasks.limit, tasks.advice):
            with pytest.raises(InputError, match=r"leads outside|opens no saved fit"):
                task(project, facts, shape_of(project, facts, ""), tasks.Made())


@pytest.mark.parametrize("path", OUTSIDE)
def test_no_name_in_a_zip_leads_outside(path):
    page = {"format": 1, "choices": {"returns/file": path}, "set_aside": {}}
    for entry in ((path, b"table"), ("page.toml", tomli_w.dumps(page))):
        with pytest.raises(InputError, match="leads outside"):
            opened({"a.zip": zipped(entry)})


@pytest.mark.parametrize("name", [*OUTSIDE, "-x.csv", "NUL.csv", "a\0b.csv", "é" * 300 + ".csv"])
def test_an_uploads_name_becomes_one_plain_file(name, tmp_path):
    (plain,) = opened({name: b"table"}).files
    (tmp_path / plain).touch()
    assert [path.name for path in tmp_path.iterdir()] == [plain]
    assert not plain.startswith(("-", "~", "NUL"))


def test_only_tables_are_taken_from_a_zip():
    others = [(name, b"") for name in ("numpy.py", "matplotlibrc", "limit/posterior.nc")]
    assert list(opened({"a.zip": zipped(("river.toml", 'returns = "a.csv"'), ("a.csv", b""), *others)}).files) == [
        "a.csv"
    ]


def test_a_link_in_a_zip_is_refused():
    link = zipfile.ZipInfo("counts.csv")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    with pytest.raises(InputError, match="is a link"):
        opened({"a.zip": zipped((link, "../x.csv"))})


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([("a.csv", b"0" * 1_000_001)], "a.csv is too large"),
        ([(f"{n}.csv", b"0" * 900_000) for n in range(4)], "too large unpacked"),
        ([(f"{n}.csv", b"") for n in range(archive.MOST_ENTRIES + 1)], "more than the limit"),
        ([("a.csv", b"1"), ("A.csv", b"2")], "same name"),
        ([("river.toml", b"#" * 2000)], "river.toml is too large"),
        ([("inner.zip", zipped(("a.csv", b"")))], "not a table"),
    ],
)
def test_the_size_limits_hold_for_a_zip(entries, message, monkeypatch):
    for name, size in (("MOST_BYTES", 1_000_000), ("MOST_UNPACKED_BYTES", 3_000_000), ("MOST_TOML_BYTES", 1000)):
        monkeypatch.setattr(limits, name, size)
    with pytest.raises(InputError, match=message):
        opened({"a.zip": zipped(*entries)})


def test_several_zips_cannot_add_up_past_the_limit():
    with pytest.raises(InputError, match="one zip"):
        opened({f"{n}.zip": zipped((f"{n}.csv", b"")) for n in range(2)})


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_a_zip_that_understates_its_size_is_not_unpacked(method):
    size = 10_000_000
    bomb = zipped(("a.csv", bytes(size)), method=method).replace(struct.pack("<I", size), struct.pack("<I", 10))
    tracemalloc.start()
    with pytest.raises(InputError, match=r"damaged|unusual"):
        opened({"a.zip": bomb})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < size / 10


def test_a_path_that_a_client_makes_up_is_neither_read_nor_deleted(write):
    private = write("private")
    with own_temporary_folder(), pytest.raises(InputError, match="not uploaded"):
        taken([{"name": "a.csv", "datapath": str(private)}])
    assert private.exists()
