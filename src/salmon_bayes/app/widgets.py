"""The labelled controls that the steps are made of. www/page.js sends each edit to the `Tab`, under its key."""

import hashlib
from collections.abc import Iterable, Mapping

from htmltools import Tag, TagAttrs, TagChild, tags
from shiny import ui

from salmon_bayes.app.project.fields import Field
from salmon_bayes.app.project.opening import TABLES
from salmon_bayes.app.project.state import Project


def id_of(*names: str) -> str:
    """A key may hold a name from the user's file, which an id may not."""
    return "field-" + hashlib.sha256(repr(names).encode()).hexdigest()[:12]


def problem(key: str) -> Tag:
    return tags.div({"data-problem": key}, id=id_of(key, "problem"), class_="problem", role="alert")


def _control(key: str) -> TagAttrs:
    return {"id": id_of(key), "data-key": key, "aria-describedby": f"{id_of(key, 'help')} {id_of(key, 'problem')}"}


def _labelled(key: str, label: str, control: Tag, help: str) -> Tag:
    return tags.div(tags.label(label, for_=id_of(key)), control, problem(key), _help(key, help), class_="field")


def _help(key: str, help: str) -> Tag:
    return tags.div(help, id=id_of(key, "help"), class_="help")


def text(project: Project, key: str, label: str, help: str = "", placeholder: str = "", kind: str = "text") -> Tag:
    box = tags.input(
        _control(key),
        type=kind,
        value=project[key],
        placeholder=placeholder,
        class_="form-control",
        autocomplete="off",
    )
    return _labelled(key, label, box, help)


def river_fields(project: Project, fields: Iterable[Field], given: frozenset[str]) -> list[Tag]:
    return [
        text(project, field.key, field.label, field.help, "given elsewhere" * (field.key in given)) for field in fields
    ]


def lines(project: Project, key: str, label: str, help: str) -> Tag:
    box = tags.textarea(_control(key), project[key], rows="8", class_="form-control", spellcheck="false")
    return _labelled(key, label, box, help)


def menu(project: Project, key: str, label: str, options: Mapping[str, str], help: str = "") -> Tag:
    """`options` has the words for each value. A chosen value that is not among them is shown all the same."""
    chosen = project[key]
    options = {**options, chosen: options.get(chosen, chosen)} if chosen else options
    items = [tags.option(words, value=value, selected=value == chosen) for value, words in options.items()]
    return _labelled(key, label, tags.select(_control(key), items, class_="form-select"), help)


def themselves(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


def one_of(key: str, chosen: str, label: str, options: Mapping[str, str]) -> Tag:
    buttons = [
        ticked(
            {"id": id_of(key, value), "data-key": key, "name": id_of(key), "value": value},
            "radio",
            value == chosen,
            words,
        )
        for value, words in options.items()
    ]
    return tags.fieldset(tags.legend(label), buttons, problem(key), class_="field")


def tick(project: Project, key: str, label: str, unless_chosen: bool = False) -> Tag:
    """With `unless_chosen` it starts ticked, and the choice is to clear it."""
    attributes: TagAttrs = {"id": id_of(key), "data-key": key, "data-unless": "yes" * unless_chosen}
    return ticked(attributes, "checkbox", bool(project[key]) != unless_chosen, label)


def ticks(project: Project, prefix: str, label: str, names: Iterable[str], help: str) -> Tag:
    boxes = tags.div([tick(project, prefix + name, name, unless_chosen=True) for name in names], class_="ticks")
    return tags.fieldset(tags.legend(label), boxes, problem(prefix), _help(prefix, help), class_="field")


def ticked(attributes: TagAttrs, kind: str, checked: bool, label: str) -> Tag:
    box = tags.input(attributes, type=kind, checked=checked, class_="form-check-input")
    return tags.label(box, tags.span(label), class_="tick")


def slider(key: str, label: str, value: int, span: tuple[int, int], clears: str = "") -> Tag:
    """With a box for the exact number. Moving it blanks the choice that it `clears`."""
    shared: TagAttrs = {"data-key": key, "data-clears": clears, "min": span[0], "max": span[1], "value": value}
    return tags.div(
        tags.label(label, for_=id_of(key)),
        tags.input(
            shared,
            {"aria-label": f"Slider: {label}"},
            id=id_of(key, "slider"),
            type="range",
            step=span[1] // 100 or 1,
            class_="form-range",
        ),
        tags.input(shared, id=id_of(key), type="number", class_="form-control"),
        class_="slider",
    )


def button(action: str, label: str, main: bool = False, value: str = "") -> Tag:
    """`Tab.on` serves it."""
    look = "btn btn-primary" if main else "btn btn-outline-secondary"
    attributes: TagAttrs = {"data-action": action, "data-value": value}
    return tags.button(label, attributes, id=id_of(action, value, label), type="button", class_=look)


def go_to(step: str, label: str, main: bool = False) -> Tag:
    return button("go", label, main, step)


def upload(name: str, label: str, placeholder: str, kinds: Iterable[str] = TABLES, multiple: bool = False) -> Tag:
    box = ui.input_file(
        name, label, accept=list(kinds), multiple=multiple, width="100%", button_label="Choose", placeholder=placeholder
    )
    return tags.div(box, problem(name), class_="field upload")


def table_upload(project: Project, slot: str, label: str, help: str, name: str = "") -> Tag:
    """`Tab.take_table` serves it."""
    if file := project[f"{slot}/file"]:
        remove = button("remove", "Remove", value=slot)
        remove.attrs["aria-label"] = f"Remove {file}"
        return tags.div(tags.span(f"From {file}"), remove, class_="field chosen-file")
    return tags.div(upload(name or f"{slot}_file", label, "No file"), _help(slot, help), class_="field")


def fold(summary: str, *content: TagChild, is_open: bool = False) -> Tag:
    return tags.details(tags.summary(summary), *content, id=id_of(summary), open=is_open)


def step(title: str, form: TagChild, result: TagChild) -> Tag:
    return tags.div(
        tags.section(tags.h2(title), form, class_="form"),
        tags.section({"aria-label": "Result"}, result, class_="result"),
        class_="step",
    )


def hint(*content: TagChild) -> Tag:
    """Stands where a result will."""
    return tags.div(*content, class_="hint")
