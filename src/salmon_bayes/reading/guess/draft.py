"""A guess as the user gets it: finished, or with the choices that stopped it marked as open."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from salmon_bayes.errors import CellErrors, InputError, listing
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.ages import age_label
from salmon_bayes.reading.cells.dates import year_in
from salmon_bayes.reading.description import Column, Description
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.writing import Question, to_toml

MOST_OPEN_COLUMNS = 12
_KEYS = {"--sheet": "sheet", "--layout": "year_of", "--decimal": "decimal", "--age-notation": "age_notation"}
_KEYS |= {"--dates": "dates", "year": "year", "stock": "stock", "age": "age"}
_HOW = (
    "Say what the table is: save this draft as a .toml file (`inspect FILE --describe OUT.toml` does), make each "
    "choice marked ?, delete what is not needed, and give it in place of the table. --column ROLE=HEADER also names "
    "a column."
)


@dataclass(frozen=True)
class Draft:
    """`problem` is what stopped the guess, and is empty if nothing did. `questions` are about the last table."""

    tables: tuple[Description, ...]
    questions: tuple[Question, ...] = ()
    problem: str = ""
    unlisted: tuple[str, ...] = ()  # further columns of numbers

    def toml(self, folder: Path = Path()) -> str:
        """For a file in this folder."""
        more = f"\n# Further columns: {listing(self.unlisted, 60)}\n" if self.unlisted else ""
        return to_toml(self.tables, self.questions, folder) + more


def with_draft(error: InputError, draft: Draft) -> InputError:
    """Bad cells are to be corrected in the file, so their list gets no draft unless rows are at fault."""
    if draft_of(error) is None:
        vars(error)["draft"] = draft
        if not isinstance(error, CellErrors) or any(word in str(error) for word in ("duplicate", "is not a year")):
            error.args = (f"{error}\n\n{_HOW}\n\n{draft.toml()}".rstrip(),)
    return error


def draft_of(error: InputError) -> Draft | None:
    return vars(error).get("draft")


def merged(parts: Sequence[Part]) -> list[Description]:
    """One description, if the parts are sheets of one layout or rivers side by side."""
    tables = [part.description for part in parts]
    first = tables[0]
    if not tables[1:]:
        return tables
    if all(_differ_only_in(own, first, "sheet", "name") and own.sheet == (own.name,) for own in tables):
        return [replace(first, sheet=tuple(own.sheet[0] for own in tables), name=None)]
    if all(_differ_only_in(own, first, "column", "name") for own in tables):
        columns = (replace(column, stock=(own.name or "",)) for own in tables for column in own.column)
        return [replace(first, name=None, column=tuple(columns))]
    return tables


def _differ_only_in(one: Description, other: Description, *keys: str) -> bool:
    return all(getattr(one, key) == value for key, value in vars(other).items() if key not in (*keys, "file"))


def asked_by(error: InputError) -> list[Question]:
    """The keys of the table that an error's choices are about."""
    questions = []
    for choice in (choice for choice in error.choices if choice.values):
        if choice.option != "--column":
            questions.append(Question(_KEYS[choice.option], choice.values))
        elif (role := choice.values[0].partition("=")[0]) in _KEYS:
            questions.append(Question(_KEYS[role], tuple(value.partition("=")[2] for value in choice.values)))
    return questions


def draft_after(error: InputError, part: Part, parts: Sequence[Part]) -> Draft:
    """Unless a key of the table settles the error, what each column of numbers holds is left open."""
    table, said = part.table, part.description
    questions = list({question.key: question for question in (*asked_by(error), *part.questions)}.values())
    others: list[Column] = []
    if not (said.column and (questions or isinstance(error, CellErrors))):
        taken = {said.year, said.date, said.brood_year, said.smolt_year, said.ocean_age, said.use, said.forecast_year}
        taken |= {*said.age, *said.stock, *(name for column in said.column for name in column.name)}
        for column, (name, *_) in enumerate(table.aliases):
            if name not in taken and table.headers[column] and table.is_numeric(column):
                age = age_in_header(table.headers[column])
                others.append(Column((name,), age=(age_label(age.text),) if age and not age.needs_company else ()))
        said = replace(said, column=(*said.column, *others[:MOST_OPEN_COLUMNS]))
        questions += [Question("holds", part.may_hold, position) for position in range(len(said.column))]
    if len(sheets := dict.fromkeys(name for own in parts for name in own.description.sheet)) > 1:
        said, questions = replace(said, name=None), [Question("sheet", tuple(sheets)), *questions]
    if not (said.year or said.date or said.years_across or any(own.key == "year" for own in questions)):
        years = [sum(1 for cell in table.cells(column) if year_in(cell)) for column in range(len(table.headers))]
        if dated := [column for column, found in enumerate(years) if found > len(table.rows) / 2]:
            questions.append(Question("year", part.names(dated)))
    return Draft((said,), tuple(questions), str(error), tuple(own.name[0] for own in others[MOST_OPEN_COLUMNS:]))
