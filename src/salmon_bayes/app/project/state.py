"""One tab's files and choices."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

from salmon_bayes.app.project.keys import OF_ONE_STOCK, QUOTA, QUOTA_YEAR, STOCK
from salmon_bayes.errors import InputError

READING_OPTIONS = ("sheet", "decimal", "layout", "age_notation")


class FormError(InputError):
    """What is wrong with the fields of a form, by each one's key."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(" ".join(problems.values()))
        self.problems = dict(problems)


@dataclass(frozen=True)
class Project:
    """`choices` holds each field's text as it was typed, under a key such as "river/name". A blank is absent.

    A table has a slot, such as "returns". Its name is the choice "SLOT/file", and its reading options stand beside
    that. What was chosen for the file's other stocks is `set_aside`, so that no river gets another's limit.
    """

    files: Mapping[str, bytes] = field(default_factory=dict)
    choices: Mapping[str, str] = field(default_factory=dict)
    set_aside: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def __getitem__(self, key: str) -> str:
        return self.choices.get(key, "")

    @property
    def usual_name(self) -> str:
        """The river's, until the user gives one."""
        return self[STOCK] or PurePosixPath(self["returns/file"]).stem

    def under(self, prefix: str) -> dict[str, str]:
        return {key.removeprefix(prefix): text for key, text in self.choices.items() if key.startswith(prefix)}

    def choose(self, changes: Mapping[str, str]) -> "Project":
        project = self._for_stock(changes[STOCK]) if STOCK in changes else self
        return replace(project, choices={key: text for key, text in {**project.choices, **changes}.items() if text})

    def _for_stock(self, stock: str) -> "Project":
        own = {key: text for key, text in self.choices.items() if key.startswith(OF_ONE_STOCK)}
        shared = {key: text for key, text in self.choices.items() if key not in own}
        set_aside = {**self.set_aside, self[STOCK]: own}
        choices = shared | dict(set_aside.pop(stock, {}))
        return Project(self.files, choices, {name: kept for name, kept in set_aside.items() if kept})

    def without_quotas(self) -> "Project":
        """A quota that was tried on one table says nothing about the next."""

        def kept(choices: Mapping[str, str]) -> dict[str, str]:
            return {key: text for key, text in choices.items() if key not in (QUOTA, QUOTA_YEAR)}

        return Project(self.files, kept(self.choices), {stock: kept(own) for stock, own in self.set_aside.items()})

    def as_guessed(self, slot: str) -> "Project":
        """Without all that the user has said about how the slot's table is read."""
        said = [
            "described",
            "dates",
            "counts",
            *READING_OPTIONS,
            *(f"columns/{role}" for role in self.under(f"{slot}/columns/")),
        ]
        return self.choose({f"{slot}/{key}": "" for key in said})

    def without_table(self, slot: str) -> "Project":
        return (
            self._emptied(slot)
            .as_guessed(slot)
            .choose({f"{slot}/{key}": "" for key in ("stock", "fish_per_count", "multiplier")})
        )

    def _emptied(self, slot: str) -> "Project":
        name, project = self[f"{slot}/file"], self.choose({f"{slot}/file": ""})
        if any(name in choices.values() for choices in (project.choices, *project.set_aside.values())):
            return project  # another slot has the same table
        return replace(project, files={own: content for own, content in self.files.items() if own != name})

    def with_table(self, slot: str, name: str, content: bytes) -> "Project":
        """The table takes the place of the slot's earlier one, and never of another slot's."""
        project = self._emptied(slot)
        taken = {own.casefold() for own, kept in project.files.items() if (own, kept) != (name, content)}
        while name.casefold() in taken:
            name = f"{PurePosixPath(name).stem}-2{PurePosixPath(name).suffix}"
        return replace(project, files={**project.files, name: content}).choose({f"{slot}/file": name})

    def reading(self, slot: str) -> dict[str, Any]:
        """The arguments that settle how the slot's table is read. A description needs none."""
        if self[f"{slot}/described"]:
            return {}
        options = {option: self[f"{slot}/{option}"] for option in READING_OPTIONS}
        return without_blanks({**options, "columns": self.under(f"{slot}/columns/")})


def without_blanks(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value}
