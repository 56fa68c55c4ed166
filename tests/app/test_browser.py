"""The page in a real browser."""

import re
import shlex
import time
import zipfile

import psutil
import pytest
from playwright.sync_api import expect

from tests.app.driving import LAPTOP, PATIENCE_TO_COMPILE, User, chromium, served
from tests.app.test_pointing import LEDGER

pytestmark = pytest.mark.slow
HTML_NAME = '<img src=x onerror="window.ran=1"> & <b>Burn</b>'


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def new_tab(browser, server):
    context, users = browser.new_context(viewport=LAPTOP), []
    yield lambda: users.append(User(context, server.url)) or users[-1]
    context.close()
    assert not [error for user in users for error in user.errors]
    assert not [url for user in users for url in user.requests if not url.startswith((server.url, "data:"))]


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_TO_COMPILE / 2000  # the server may be compiling
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def assert_is_usable(user):
    unlabelled = """step => [...step.querySelectorAll("input, select, textarea")]
        .filter(field => !(field.labels.length || field.ariaLabel || field.ariaHidden)).map(field => field.outerHTML)"""
    assert user.step.evaluate(unlabelled) == []
    assert user.page.evaluate("document.documentElement.scrollWidth") <= LAPTOP["width"]


def assert_commands_repeat(kept, cli, monkeypatch):
    """Runs the zip's own commands on its files. Returns what each printed."""
    folder, printed = kept.with_suffix(""), {}
    with zipfile.ZipFile(kept) as archive:
        archive.extractall(folder)
    monkeypatch.chdir(folder)
    for line in re.findall(r"    salmon-bayes (.*)", (folder / "README.txt").read_text()):
        arguments = shlex.split(line)
        summary = folder / arguments[-1] / "summary.csv"
        from_page = summary.read_bytes()
        summary.unlink()
        run = cli(*arguments)
        assert (run.status, summary.read_bytes()) == (0, from_page)
        printed[arguments[0]] = " ".join(run.out.split())
    return printed


def headline(user):
    return user.step.locator(".answer > p").first.inner_text()


def test_from_an_upload_to_the_command_lines_numbers_and_on_to_next_year(new_tab, returns, write, cli, monkeypatch):
    user, folder = new_tab(), write(returns[:-1]).parent
    user.drop(folder / "table.csv")
    user.sees("by return year, 2000-2018")
    assert_is_usable(user)
    user.press("Next")
    user.unfold("Add a covariate")
    user.field("Covariate").select_option("Flow")
    user.field("Its value in").select_option("1")
    user.sees("+ covariates")
    assert_is_usable(user)
    user.press("Next")
    user.field("A number of eggs").check()
    user.field("Eggs needed").fill("1.2 million")
    user.sees("The limit is 1,200,000 eggs")
    assert_is_usable(user)
    user.press("Next")

    user.field("Share of females", "1SW").fill("45")
    user.press("Give advice")
    expect(user.field("Share of females", "1SW")).to_have_accessible_description(re.compile("Write a share"))
    expect(user.field("Share of females", "1SW")).to_have_value("45")
    for age, females, eggs in (("1SW", "45% +- 3%", "3500"), ("MSW", "0.8", "5,500")):
        user.field("Share of females", age).fill(females)
        user.field("Eggs per female", age).fill(eggs)
    user.press("Give advice")
    user.sees("keeping a 75% chance")
    at_first = headline(user)
    user.field("Eggs per female", "1SW").fill("4000")
    user.field("River").fill("Renamed")
    user.go("Limit")
    user.field("Eggs needed").fill("1 million")
    expect(user.standing("Limit")).to_have_text("1.00 million eggs")
    user.go("Advice")
    user.sees("against a limit of 1.00 million eggs")
    assert headline(user) != at_first
    point = user.step.locator(".curve circle")
    at_75_percent = point.get_attribute("cx")
    user.field("Required chance of meeting the limit (%)").fill("90")
    user.sees("keeping a 90% chance")
    expect(point).not_to_have_attribute("cx", at_75_percent)
    assert float(point.get_attribute("cx")) < float(at_75_percent)
    user.field("Quota (fish)").fill("500")
    user.sees("Quota 500")
    advice = headline(user)
    chance = re.search(r"With a quota of 500 fish in 2019, .*? is (\d+%)", headline(user))[1]
    expect(user.step.get_by_role("row", name="Quota 500").get_by_role("cell").nth(2)).to_have_text(chance)
    assert_is_usable(user)
    user.go("Forecast")
    user.sees("Expect about")
    forecast = headline(user)

    user.go("Keep")
    sheet = user.download("advice sheet", folder).read_text()
    assert re.search(r'<div class="answer">\s*<p>(.*?)</p>', sheet)[1] == advice
    expect(user.standing("Quota")).to_have_text(f"500 fish, chosen ({chance} chance)")
    kept = user.download("zip", folder)
    printed = assert_commands_repeat(kept, cli, monkeypatch)
    assert forecast in printed["forecast"]
    assert advice in printed["advise"]

    later = new_tab()
    later.drop(kept)
    later.sees("by return year, 2000-2018")
    later.go("Advice")
    later.sees(f"With a quota of 500 fish in 2019, the chance that the river gets its eggs is {chance}.")
    expect(later.field("Share of females", "1SW")).to_have_value("45% +- 3%")
    expect(later.field("Required chance of meeting the limit (%)")).to_have_value("90")
    later.go("Data")
    later.drop(write(returns, "next.csv"))
    later.sees("by return year, 2000-2019")
    later.press("Yes, keep my choices")
    later.go("Advice")
    later.sees("forecast from next.csv")
    assert re.match(r"(Up to .* can be caught|There is no surplus to catch) in 2020", headline(later))
    expect(later.standing("Year")).to_have_text("2020")


def test_a_fit_shows_progress_can_be_cancelled_and_sets_the_limit(new_tab, tmp_path, cli, monkeypatch):
    user = new_tab()
    user.press("Pacific salmon")
    user.sees("was read as")
    user.go("Limit")
    user.press("Fit the limit")
    expect(user.step.get_by_role("progressbar")).to_be_visible()
    user.press("Cancel")
    user.sees("Cancelled.")
    user.press("Run it again")
    user.go("Advice")
    user.sees("The limit is still being fitted")
    user.go("Limit")
    user.step.locator("#limit_result :is(.report, [role=alert])").first.wait_for(timeout=PATIENCE_TO_COMPILE)
    user.sees("Reference point")
    user.field("The reference point to keep").select_option(label="To rebuild to that in one generation")
    user.field("Share of that point (optional)").fill("80%")
    user.sees("80% of the point that rebuilds")
    limit = re.match(r"The limit is ([\d,]+ spawners)", headline(user))[1]
    assert user.step.inner_text().count("The limit is ") == 1
    expect(user.standing("Limit")).to_have_text(limit)
    user.press("Next")
    user.sees(f"against a limit of {limit}")
    advice = headline(user)
    user.go("Keep")
    printed = assert_commands_repeat(user.download("zip", tmp_path), cli, monkeypatch)
    assert list(printed) == ["forecast", "recruitment", "advise"]
    assert advice in printed["advise"]


def test_a_bad_cell_an_ambiguous_file_and_what_two_tabs_leave_behind(new_tab, server, returns, write):
    user, broken = new_tab(), returns.astype(str)
    broken.loc[8, "Grilse"] = "41O"
    user.drop(write(broken))
    expect(user.step.get_by_role("row", name="2008").locator("mark")).to_have_text("41O")

    other = new_tab()
    expect(other.step).not_to_contain_text("table.csv")
    other.drop(write("Year\tGrilse\n" + "".join(f"{year}\t1.{year - 1900}\n" for year in returns["Year"]), "two.csv"))
    other.step.locator(".questions").get_by_label("Which is the decimal mark?").select_option("comma")
    other.press("Read it this way")
    other.sees("two.csv was read as")
    user.sees("41O")

    assert list(server.folder.glob("*/*"))
    user.page.close()
    other.page.close()
    eventually(lambda: not list(server.folder.glob("*/*")))
    children = psutil.Process(server.process.pid).children
    eventually(lambda: sum("spawn_main" in " ".join(child.cmdline()) for child in children()) == 1)  # the spare


def test_a_name_that_holds_html_stays_text_all_the_way_by_keyboard(new_tab, returns, write):
    user = new_tab()
    keyboard = user.page.keyboard

    def tab_to(target):
        expect(target).to_be_visible()
        for _ in range(40):
            if target.evaluate("target => target === document.activeElement"):
                return
            keyboard.press("Tab")
        pytest.fail("The Tab key does not reach it.")

    def enter(button):
        tab_to(user.step.get_by_role("button", name=button))
        keyboard.press("Enter")

    lines = returns.assign(River=HTML_NAME).to_csv(index=False)
    lines += returns.assign(River="Other").to_csv(index=False, header=False)
    tab_to(user.step.get_by_label("A spreadsheet"))
    with user.page.expect_file_chooser() as chooser:
        keyboard.press("Space")
    chooser.value.set_files(write(lines))
    user.sees(HTML_NAME)
    expect(user.field("Stock")).to_have_value(HTML_NAME)
    enter("Next: the forecast")
    enter("Next: the limit")
    tab_to(user.field("A number of eggs"))
    for words in ("Area of habitat", "Spawners needed"):
        keyboard.press("ArrowDown")
        user.sees(words)
    tab_to(user.field("Spawners needed"))
    keyboard.type("500")
    enter("Next: the advice")
    enter("Give advice")
    tab_to(user.field("Slider: Required chance of meeting the limit (%)"))
    keyboard.press("ArrowRight")
    user.sees("keeping a 76% chance")
    enter("Next: keep it")
    sheet = user.download("advice sheet", write("").parent).read_text()
    assert "&lt;b&gt;Burn" in sheet
    assert "<b>Burn" not in sheet
    assert user.page.evaluate("window.ran ?? document.querySelector('img[src=x]')") is None


def test_a_table_is_described_by_pointing(new_tab, write, cli, monkeypatch):
    user = new_tab()
    user.drop(ledger := write(LEDGER, "ledger.csv"))
    for column, role in {"Season": "Year", "Gear": "Only rows with", "Flow": "Not used"}.items():
        user.field(f"What {column} holds").select_option(label=role)
    user.field("Only rows with this Gear").select_option("Net")
    for column, age in {"A": "1SW", "B": "MSW"}.items():
        user.field(f"What {column} holds").select_option(label="Run, before fishing")
        user.field(f"Age of {column}").select_option(age)
    user.sees(re.compile(r"2020\s+1,140\s+1,030"))
    assert_is_usable(user)
    user.go("Forecast")
    user.sees(re.compile(r"Expect about 2,\d\d0 fish in 2021"))
    forecast = headline(user)
    user.go("Keep")
    assert forecast in assert_commands_repeat(user.download("zip", ledger.parent), cli, monkeypatch)["forecast"]
