"""The menus that settle how a table is read."""

from collections.abc import Callable, Iterable

from htmltools import Tag, TagChild, tags

from salmon_bayes.app import widgets
from salmon_bayes.app.project import described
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
    "dates": ("Which comes first in a date?", {"day-first": "The day: 1/6 is in June", "month-first": "The month"}),
    "counts": ("What does each row count?", {"daily": "That day's fish", "cumulative": "The season's fish so far"}),
    "multiplier": ("How many of the river's single fish or eggs does 1 in the fit stand for?", {}),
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
AUTOMATIC = {"": "As the page finds"}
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
    """Of a flag such as --age-notation, or of a key such as requirement.multiplier."""
    return choice.option.removeprefix("--").rpartition(".")[2].replace("-", "_")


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


def menus(job: Job, name: str, beside_grid: bool = False) -> TagChild:
    """The questions of the job's error, if it has any. A grid has its own menus for the sheet and the columns."""
    shown = []
    for number, choice in enumerate(_asked(job)):
        if beside_grid and _option(choice) in ("column", "sheet"):
            continue
        question, options = _question(choice)
        shown.append(widgets.menu(Project(), f"answers/{name}/{number}", question, {"": "Choose ..."} | options))
    if not shown:
        return None
    enough = tags.p("Answer those that apply.", class_="help") if shown[1:] else None
    return tags.div(enough, shown, widgets.button(f"{name}_answer", "Read it this way", main=True), class_="questions")


def serve(tab: Tab, job: Job, name: str, slot_of: Callable[[], str] | None = None) -> None:
    """The answers are about the table in a slot, which by default has the menus' `name`."""

    def answer() -> None:
        slot = slot_of() if slot_of else name
        answers = tab.project().under(f"answers/{name}/")
        changes = {f"answers/{name}/{number}": "" for number in answers}
        for number, choice in enumerate(_asked(job)):
            if (value := answers.get(str(number), "")) not in choice.values:
                continue
            if _option(choice) == "column":
                role, _, header = value.partition("=")
                changes[f"{slot}/columns/{role}"] = header
            else:
                changes[f"{slot}/{_option(choice)}"] = value
        tab.choose(changes)
        tab.redraw_forms()

    tab.on(f"{name}_answer", answer)


def taking_back(project: Project, slot: str, options: Iterable[str]) -> list[Tag]:
    """The menus of those questions that have been answered."""
    answered = [option for option in options if project[f"{slot}/{option}"]]
    return [widgets.menu(project, f"{slot}/{own}", OPTIONS[own][0], AUTOMATIC | OPTIONS[own][1]) for own in answered]


def overrides(project: Project, slot: str, headers: Iterable[str], roles: Iterable[str]) -> TagChild:
    """To correct a reading, or to take an answer back."""
    if project[described.key_of(slot)]:
        return None
    columns = AUTOMATIC | widgets.themselves(headers)
    shown = [
        widgets.menu(project, f"{slot}/columns/{role}", f"The column of {_holds(role)}", columns)
        for role in dict.fromkeys([*project.under(f"{slot}/columns/"), *roles])
    ]
    for option in ("sheet", "decimal", "layout", "age_notation"):
        question, words = OPTIONS[option]
        if words or project[f"{slot}/{option}"]:
            shown.append(widgets.menu(project, f"{slot}/{option}", question, AUTOMATIC | words))
    shown += taking_back(project, slot, ["dates"] if slot == "returns" else ["stock"])
    return widgets.fold("Read the table another way" if slot == "returns" else "Read it another way", shown)
