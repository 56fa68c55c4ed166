"""The season's form -> the river's [inseason]."""

from salmon_bayes.app.project import described
from salmon_bayes.app.project.facts import DAILY, Facts
from salmon_bayes.app.project.fields import CAUGHT
from salmon_bayes.app.project.keys import COUNTER, SEASON_DAY, STOCK
from salmon_bayes.app.project.settings import Table, more_of
from salmon_bayes.app.project.state import Project, without_blanks


def daily_slot(project: Project, facts: Facts) -> str:
    """Where the daily counts are: in the first table, in a second one, or nowhere."""
    return "returns" if facts.kind == DAILY else "season" * bool(project["season/file"])


def season_table(project: Project, facts: Facts) -> Table:
    """The keys that the run depends on. Those about the fishery are added for the advice."""
    slot = daily_slot(project, facts)
    reading = {key: value for key, value in project.reading(slot).items() if key not in ("layout", "age_notation")}
    own = {
        "file": described.source(project, slot),
        "stock": project[STOCK] if slot == "returns" else project["season/stock"],
        "on": project[SEASON_DAY],
        "runs": described.source(project, "totals"),
        "counts": project[f"{slot}/counts"],
        "dates": project[f"{slot}/dates"],
        **reading,
    }
    return more_of(project).get("inseason", {}) | without_blanks(own)


def place_the_counter(season: Table, project: Project) -> dict[str, str]:
    """Add where it is to the table. Returns what is still to be said. An index of the whole run has no place."""
    if "runs" not in season and project[COUNTER]:
        season["counter"] = project[COUNTER]
    if not season.keys() & {"runs", "counter"}:
        return {COUNTER: "Say where the counter is."}
    if season.get("counter") != "above" and not ("caught" in season or project[CAUGHT.key].strip()):
        return {CAUGHT.key: "Give the fish that have been caught so far, or 0."}
    return {}
