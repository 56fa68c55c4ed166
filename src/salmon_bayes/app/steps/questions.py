"""The menus that settle how a table is read."""

from collections.abc import Iterable

from htmltools import TagChild, tags

from salmon_bayes.app import widgets
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.running.jobs import Job
from salmon_bayes.app.running.outcomes import Failed
from salmon_bayes.app.tab import Tab
from salmon_bayes.errors import Choice

# Each option's question, and the words for its values.
OPTIONS = {
    "sheet": ("Which sheet?", {}),
    "stock": ("Which stock?", {}),
    "decimal": ("Which is the decimal mark?", {"point": "A point: 1.5", "comma": "A comma: 1,5"}),
    "layout": ("What are the years?", {"return": "Years of return", "brood": "Brood years"}),
    "age_notation": (
        "How are ages written?",
        {
            "european": "European: 1.2 is one winter in the river and two at sea",
            "gilbert-rich": "Gilbert-Rich: 4.2 is four years old, and left in its second",
            "total": "As total ages",
        },
    ),
}
ROLES = {
    "year": "the year",
    "stock": "the stock",
    "age": "the age",
    "count": "the counts",
    "run": "the whole run",
    "spawners": "the spawners",
    "recruits": "the recruits",
    "ignore": "nothing that is needed",
}


def _option(choice: Choice) -> str:
    return choice.option.removeprefix("--").replace("-", "_")


def _asked(job: Job) -> list[Choice]:
    outcome = job.outcome()
    return [choice for choice in outcome.choices if choice.values] if isinstance(outcome, Failed) else []


def _holds(role: str) -> str:
    return ROLES.get(role) or (f"the {role} fish" if any(map(str.isupper, role)) else f"the {role.replace('_', ' ')}")


def _question(choice: Choice) -> tuple[str, dict[str, str]]:
    if _option(choice) != "column":
        question, words = OPTIONS.get(_option(choice), (f"Which {_option(choice)}?", {}))
        return question, {value: words.get(value, value) for value in choice.values}
    pairs = {value: value.partition("=")[::2] for value in choice.values}
    roles, headers = zip(*pairs.values(), strict=True)
    if len(set(roles)) == 1:
        return f"Which column holds {_holds(roles[0])}?", dict(zip(pairs, headers, strict=True))
    return f"What does '{headers[0]}' hold?", dict(zip(pairs, map(_holds, roles), strict=True))


def menus(job: Job, slot: str) -> TagChild:
    """The questions of the job's error, if it has any."""
    shown = []
    for number, choice in enumerate(_asked(job)):
        question, options = _question(choice)
        shown.append(widgets.menu(Project(), f"answers/{slot}/{number}", question, {"": "Choose ..."} | options))
    if not shown:
        return None
    enough = tags.p("Answer those that apply.", class_="help") if shown[1:] else None
    return tags.div(enough, shown, widgets.button(f"{slot}_answer", "Read it this way", main=True), class_="questions")


def serve(tab: Tab, job: Job, slot: str) -> None:
    def answer() -> None:
        answers = tab.project().under(f"answers/{slot}/")
        changes = {f"answers/{slot}/{number}": "" for number in answers}
        for number, choice in enumerate(_asked(job)):
            if (value := answers.get(str(number), "")) not in choice.values:
                continue
            if _option(choice) == "column":
                role, _, header = value.partition("=")
                changes[f"{slot}/columns/{role}"] = header
            else:
                changes[f"{slot}/{_option(choice)}"] = value
        tab.choose(changes)

    tab.on(f"{slot}_answer", answer)


def overrides(project: Project, slot: str, headers: Iterable[str], roles: Iterable[str]) -> TagChild:
    """To correct a reading, or to take an answer back."""
    automatic = {"": "As the page finds"}
    columns = automatic | widgets.themselves(headers)
    shown = [
        widgets.menu(project, f"{slot}/columns/{role}", f"The column of {_holds(role)}", columns)
        for role in dict.fromkeys([*project.under(f"{slot}/columns/"), *roles])
    ]
    for option, (question, words) in OPTIONS.items():
        if words or (project[f"{slot}/{option}"] and f"{slot}/{option}" != "returns/stock"):
            shown.append(widgets.menu(project, f"{slot}/{option}", question, automatic | words))
    return widgets.fold("Read the table another way" if slot == "returns" else "Read it another way", shown)
