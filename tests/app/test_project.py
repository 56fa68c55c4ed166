"""The forms, the TOML files that they give, and the zip that restores them."""

import io
import tomllib
import unicodedata
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import tomli_w

from salmon_bayes import InputError, studies
from salmon_bayes.app.project import archive, commands, keeping, keys, tasks
from salmon_bayes.app.project.examples import example
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.opening import opened
from salmon_bayes.app.project.river import beside_fields
from salmon_bayes.app.project.shape import shape_of
from salmon_bayes.app.project.state import FormError, Project
from salmon_bayes.app.project.toml_import import choices_from
from salmon_bayes.spawning.river.in_force import limit_in_force
from salmon_bayes.spawning.river.spec import read_river
from tests.app.running import answer

ATLANTIC = {
    "limit/kind": "area",
    "river/name": "Test",
    "river/requirement/area": "250,000",
    "river/requirement/density": "2.4",
    "river/groups/1SW/female_share": "45% ± 5%",
    "river/groups/1SW/fecundity": "3500",
    "river/groups/MSW/female_share": "80 of 100",
    "river/groups/MSW/fecundity": "5000 to 6000",
    "river/spared/MSW": "yes",
}
FIT = {"limit/posterior.nc": b""}


def project_with(choices):
    return opened({"counts.csv": b"table"}).choose(choices)


def advice(project, facts, fit=None):
    return tasks.advice(project, facts, shape_of(project, facts, "spawners"), tasks.Made(fit or {}))


def river(project, facts, fit=None):
    return tomllib.loads(advice(project, facts, fit).files["river.toml"].decode())


def kept(project, facts, fit=None):
    return keeping.files_of(project, [tasks.forecast(project, facts), advice(project, facts, fit)], {})


def test_an_atlantic_form_gives_its_toml(facts):
    assert river(project_with(ATLANTIC), facts) == {
        "name": "Test",
        "requirement": {"area": 250_000, "density": 2.4},
        "returns": {"file": "counts.csv"},
        "groups": {
            "1SW": {"female_share": {"mean": 0.45, "sd": 0.05}, "fecundity": 3500},
            "MSW": {"female_share": {"successes": 80, "trials": 100}, "fecundity": {"low": 5000, "high": 6000}},
        },
        "fishery": {"groups": ["1SW"]},
    }


def test_a_pacific_form_needs_only_its_goal():
    facts = Facts({"North": [f"{river}.{sea}" for river in range(3) for sea in range(6)], "South": ["1.2"]})
    project = project_with({"returns/stock": "North", "returns/fish_per_count": "1000"})
    assert river(project.choose({"limit/kind": "spawners", "river/requirement/spawners": "700,000"}), facts) == {
        "name": "North",
        "requirement": {"spawners": 700_000},
        "returns": {"file": "counts.csv", "stock": "North", "fish_per_count": 1000},
        "groups": {"all": {}},
    }


def test_a_fit_gets_a_multiplier_only_where_the_library_cannot_find_its_unit(facts):
    project = project_with({"limit/kind": "fit", "returns/fish_per_count": "1000"})
    assert river(project, facts, FIT)["requirement"] == {"fit": "limit"}
    assert river(project.choose({keys.FIT_UNIT: "1 million"}), facts, FIT)["requirement"]["multiplier"] == 1e6
    pairs = project.choose({"river/groups/all/returns": "5000"})
    assert river(pairs, Facts(kind="recruitment"), FIT)["requirement"]["multiplier"] == 1000


def test_format_1_kept_the_unit_of_a_second_file_under_another_key():
    own = {"limit/file": "broods.csv", "limit/fish_per_count": "1000"}
    page = {"format": 1, "choices": {"returns/file": "counts.csv", **own}, "set_aside": {"Other": own}}
    files = {"page.toml": tomli_w.dumps(page).encode(), "counts.csv": b"", "broods.csv": b""}
    project = opened({"kept.zip": archive.packed(files)})
    assert project[keys.FIT_UNIT] == project.set_aside["Other"][keys.FIT_UNIT] == "1000"


def test_no_biology_is_invented(facts):
    with pytest.raises(FormError) as error:
        advice(project_with({"limit/kind": "eggs"}), facts)
    traits = {f"river/groups/{age}/{trait}" for age in ("1SW", "MSW") for trait in ("female_share", "fecundity")}
    assert set(error.value.problems) == {"river/requirement/eggs", *traits}


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"river/groups/MSW/fecundity": "6000 to 5000"}, "river/groups/MSW/fecundity"),
        ({"river/groups/1SW/female_share_year_sd": "60%"}, "river/groups/1SW/female_share_year_sd"),
        ({"river/requirement/upper_target": "5"}, "river/requirement/upper_target"),
        ({"river/fishery/released": "50%"}, "river/fishery/release_mortality"),
    ],
)
def test_the_librarys_complaint_finds_its_field(facts, changes, key):
    project = project_with(ATLANTIC | changes)
    with pytest.raises(InputError) as error:
        limit_in_force(read_river(river(project, facts)), seed=1)
    assert list(beside_fields(str(error.value), shape_of(project, facts, ""))) == [key]


def test_each_stock_keeps_its_own_limit():
    north = project_with({"returns/stock": "North"}).choose({"river/requirement/eggs": "5", "advice/chance": "90"})
    south = north.choose({"returns/stock": "South"})
    assert (south["river/requirement/eggs"], south["advice/chance"]) == ("", "90")
    assert south.choose({"returns/stock": "North"}) == north


def test_a_second_table_of_the_same_name_does_not_replace_the_first():
    project = project_with({}).with_table("spawners", "Counts.csv", b"other")
    assert [project.files[project[f"{slot}/file"]] for slot in ("returns", "spawners")] == [b"table", b"other"]
    assert len({name.casefold() for name in project.files}) == 2
    assert project.without_table("spawners") == project_with({})


@pytest.mark.parametrize("folder", ["", "Zipped again/"])
def test_the_zip_restores_every_choice(facts, folder):
    project = project_with({"returns/stock": "Other"}).choose({"river/name": "Set aside"})
    project = project.choose({"returns/stock": "", **ATLANTIC, "advice/quota": "40", "covariates/header/0": "Flow"})
    project = project.with_table("smolts", "smolts é.xlsx", b"\x00\xff")
    files = {folder + name: content for name, content in kept(project, facts).items()}
    clutter = {"__MACOSX/._page.toml": b"", f"{folder}advice/summary.csv": b"", f"{folder}~$counts.xlsx": b""}
    assert opened({"kept.zip": archive.packed(files | clutter)}) == project


@pytest.mark.parametrize("choices", [ATLANTIC, {"limit/kind": "fit", keys.FIT_UNIT: "0.8", "river/name": "Test"}])
def test_a_toml_file_that_was_edited_by_hand_prevails(facts, choices):
    files = kept(project_with(choices), facts, FIT)
    files["river.toml"] = b"drift = false\n" + files["river.toml"].replace(b"Test", b"Edited").replace(b"0.8", b"0.7")
    assert river(opened({"kept.zip": archive.packed(files)}), facts, FIT) == tomllib.loads(files["river.toml"].decode())


def test_a_river_from_the_command_line_loses_no_key(facts, tmp_path):
    written = tomllib.loads(studies.example("miramichi", tmp_path).read_text())
    assert river(example("miramichi"), facts) == written


def test_a_zip_of_format_1_gives_the_files_and_commands_that_it_holds():
    content = (Path(__file__).parents[1] / "fixtures" / "page-format1.zip").read_bytes()
    project, then = opened({"kept.zip": content}), archive.unpacked("kept.zip", content)
    facts = Facts({stock: ["1SW", "MSW"] for stock in ("Simulated", "Other")})
    for task in (tasks.forecast(project, facts), advice(project, facts)):
        assert commands.listed([task.words()]) in then[keeping.README].decode()
    now = kept(project, facts)
    for name in (tasks.RIVER_FILE, tasks.FORECAST_FILE):
        assert tomllib.loads(now[name].decode()) == tomllib.loads(then[name].decode())
    assert river(project.choose({"returns/stock": "Other"}), facts)["requirement"] == {"spawners": 150}


def test_a_zip_of_format_2_gives_the_river_that_it_holds():
    content = (Path(__file__).parents[1] / "fixtures" / "page-format2.zip").read_bytes()
    project, then = opened({"kept.zip": content}), archive.unpacked("kept.zip", content)
    assert river(project, Facts({"all": ["1SW", "MSW"]})) == tomllib.loads(then[tasks.RIVER_FILE].decode())


def test_a_zip_of_a_later_format_is_refused():
    with pytest.raises(InputError, match="later version"):
        opened({"kept.zip": archive.packed({"page.toml": b"format = 3"})})


def test_the_command_line_says_what_the_form_does():
    project = Project().with_table("returns", "my $broods.csv", b"")
    project = project.choose(
        {"limit/columns/spawners": "S (all)", "limit/mean_correction": "yes", "limit/smolt_age": "2"}
    )
    line = '    salmon-bayes recruitment {} --column "spawners=S (all)" --mean-correction --smolt-age 2 --out limit'
    assert commands.listed([tasks.curve(project).words()]).split("\n\n") == [
        "In macOS or Linux:",
        line.format("'my $broods.csv'"),
        "In Windows PowerShell:",
        line.format("'my $broods.csv'"),
        "In cmd.exe:",
        line.format('"my $broods.csv"'),
    ]
    assert commands.listed([["open", "Anne's river.csv"]]) == '''    open "Anne's river.csv"'''


def test_a_river_whose_fit_is_dropped_keeps_its_rule_for_males():
    choices = choices_from({"requirement": {"fit": "elsewhere", "multiplier": 0.8, "males_per_female": 1.5}}, {})
    assert "1.5" in "".join(choices.values())
    assert "0.8" not in "".join(choices.values())


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"limit/kind": "eggs", "river/requirement/eggs": "0,63"}, "river/requirement/eggs"),
        ({"limit/kind": "spawners", "river/requirement/spawners": "2.5 +- 0.5"}, "river/requirement/spawners"),
        ({"river/requirement/area": "250.000"}, "river/requirement/area"),
        ({"river/groups/1SW/fecundity": "3.500"}, "river/groups/1SW/fecundity"),
    ],
)
def test_a_number_that_has_lost_its_thousands_is_refused(facts, changes, key):
    with pytest.raises(FormError, match="too few") as error:
        advice(project_with(ATLANTIC | changes), facts)
    assert list(error.value.problems) == [key]


RELEASED = Path(__file__).parents[1] / "fixtures" / "page-format1-fractions.zip"  # of a simulated river


def test_a_zip_of_format_1_keeps_its_unit_and_gives_the_run_that_it_holds():
    project, then = opened({"kept.zip": RELEASED.read_bytes()}), archive.unpacked("kept.zip", RELEASED.read_bytes())
    assert project.choices == tomllib.loads(then["page.toml"].decode())["choices"] | {keys.FISH_PER_COUNT: "1"}
    facts = answer(tasks.reading(project)).facts
    assert facts.has_fractions
    expected = tomllib.loads(then["river.toml"].decode())
    expected["returns"]["fish_per_count"] = 1
    assert river(project, facts) == expected
    forecast = pd.read_csv(io.BytesIO(then["forecast/summary.csv"]))
    assert answer(tasks.forecast(project, facts)).coming.fish == pytest.approx(forecast["q50"].iloc[-1], rel=0.02)


@pytest.mark.parametrize("says_utf8", [True, False])
def test_a_project_that_a_mac_zipped_again_opens(says_utf8):
    class AsOnAMac(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return unicodedata.normalize("NFD", self.filename).encode(), self.flag_bits | 0x800 * says_utf8

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as again:
        for name, file in archive.unpacked("kept.zip", RELEASED.read_bytes()).items():
            again.writestr(AsOnAMac(f"Rivière/{name}"), file)
    assert opened({"again.zip": content.getvalue()}) == opened({"kept.zip": RELEASED.read_bytes()})
