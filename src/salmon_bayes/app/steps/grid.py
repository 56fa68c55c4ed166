"""A sheet as a grid, with menus over its columns that write the table's description."""

from collections.abc import Mapping
from html import escape

from htmltools import HTML, Tag, TagAttrs, TagChild, TagList, tags
from shiny import reactive, ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project import described, pointing
from salmon_bayes.app.project.pointing import FILTER, OWN_STOCK, RARE, Described, as_list
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.running.outcomes import SheetColumn, SheetView
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import views
from salmon_bayes.app.tab import Tab
from salmon_bayes.errors import InputError
from salmon_bayes.reading.description import OPEN

LABELS = {"year": "Year", "date": "Day", "stock": "River or stock", "age": "Age of the row", FILTER: "Only rows with"}
FISH = {
    "run": "Run, before fishing",
    "spawners": "Spawners",
    "harvest": "Catch",
    "index": "Part of the run",
    "count": "Fish counted",
    "recruits": "Recruits of a brood",
    "smolts": "Smolts",
    "eggs": "Eggs",
    "age_sample": "Aged sample",
}
FIELDWORK = {
    "killed": "Killed by anglers",
    "released": "Released",
    "catch_share": "Share of the run caught",
    "effort": "Fishing effort",
    "counted": "Seen in a survey",
    "seen": "Share that the survey sees",
    "trapped": "Trapped",
    "marked": "Marked",
    "examined": "Examined for marks",
    "recaptured": "Recaptured",
}
OTHERS = {"aged": "Number of fish aged", "covariate": "Covariate"}
ROLES = {"": {"": "Not used"}, "Labels": LABELS, "Fish": FISH, "To estimate the run": FIELDWORK, "Other": OTHERS}
AGES = {
    "": {"": "All ages", OWN_STOCK: "All ages of this river"},
    "Winters at sea": widgets.themselves(["1SW", "2SW", "3SW", "MSW"]),
    "Total age": {str(age): f"Age {age}" for age in range(2, 9)},
    "River and sea": {f"{river}.{sea}": f"Age {river}.{sea}" for river in range(4) for sea in range(1, 6)},
}
YEARS = {"return": "Years of return", "brood": "Brood years", "smolt": "Smolt years"}
TABLE_KEYS = ("header", "rows", "missing", "year_of", "add", "years_across")
Groups = Mapping[str, Mapping[str, str]]


def panel(slot: str) -> Tag:
    return ui.output_ui(f"{slot}_grid")


def serve(tab: Tab, slot: str) -> None:
    job, key = tab.sheets[slot], described.key_of(slot)
    file = steady(lambda: (tab.openings(), tab.project()[f"{slot}/file"]))
    is_described = steady(lambda: bool(tab.project()[key]))
    # The grid stays in place while the sheet is read again.
    kept = reactive.value[tuple[object, SheetView | None]]((None, None))
    view = steady(lambda: kept()[1] if kept()[0] == file() else None)

    @reactive.effect
    def _keep() -> None:
        if done := job.done():
            kept.set((file(), done.sheet))

    def point() -> None:
        project, edit, shown = tab.project(), tab.inputs[f"{slot}_point"](), view()
        part, text = str(edit["part"]), str(edit["text"])
        try:
            if part == "sheet":
                tab.project.set(project.as_guessed(slot).choose({f"{slot}/sheet": text}))
            elif part == "text":
                tab.choose({key: text})
            elif shown and shown.table is not None:
                # After an edit that the grid has not caught up with, the project is ahead of it.
                table = described.tables_of(project, slot)[0] if job.busy() and project[key] else shown.table
                table = _edited(table, shown, str(edit["column"]), part, text)
                tab.project.set(project.as_guessed(slot).choose({key: described.as_text([table])}))
            tab.upload_problems.set({})
        except InputError as error:
            tab.upload_problems.set({f"{slot}/point/{part}": str(error)})

    def waiting() -> TagChild:
        return tags.p("Opening the sheet ...", class_="help") if job.busy() else None

    def grid() -> TagChild:
        shown = view()
        return _grid(slot, shown, tab.typed(), is_described()) if shown else waiting()

    tab.on(f"{slot}_point", point)
    tab.on(f"{slot}_guess", lambda: tab.project.set(tab.project().as_guessed(slot)))
    views.output(f"{slot}_grid", grid)


def _edited(table: Described, view: SheetView, name: str, part: str, text: str) -> Described:
    if part in TABLE_KEYS:
        return pointing.with_key(table, part, text, {column.name: column.letter for column in view.columns})
    for column in (column for column in view.columns if column.name == name):
        if part == "role":
            is_new = not pointing.part_of(table, name)[0]
            table = pointing.with_role(table, name, text, next(iter(column.labels), ""))
            has_age = is_new and column.age and text in FISH | FIELDWORK and "age" not in table
            return pointing.with_detail(table, name, column.age, column.header) if has_age else table
        return pointing.with_detail(table, name, text, column.header)
    return table


def _grid(slot: str, view: SheetView, project: Project, is_described: bool) -> Tag:
    chosen = as_list((view.table or {}).get("sheet"))
    every = {"": "Each sheet is a river" if chosen[1:] or not view.name else "As the page finds"}
    sheets = _menu(slot, "", "sheet", {"": every | widgets.themselves(view.sheets)}, "" if chosen[1:] else view.name)
    back = widgets.button(f"{slot}_guess", "Back to the guess") if is_described else None
    controls = [_labelled(slot, "sheet", "Sheet", sheets) if view.sheets else None]
    if view.table is None:
        note = "Choose a sheet to see its cells." if not view.columns else "The description has several tables."
        return tags.div(tags.div(controls, back, class_="table-keys"), tags.p(note, class_="help"), class_="sheet")
    head = [
        tags.tr(tags.td(), [tags.td(_menus(slot, view.table, column)) for column in view.columns]),
        tags.tr(tags.th("Row", scope="col"), [_heading(view.table, column) for column in view.columns]),
    ]
    cells = tags.table(tags.thead(head), tags.tbody(HTML("".join(map(_row, view.rows)))))
    whose = (
        "This is your description, and it goes into the zip."
        if is_described
        else "This is the page's guess, for you to correct."
    )
    box = tags.textarea(_pointer(slot, "", "text"), project[described.key_of(slot)], rows="8", class_="form-control")
    as_text = _labelled(slot, "text", "The manual lists all that it can say. It is read when you leave the box.", box)
    return tags.div(
        tags.p(f"{whose} The menus say what each column holds, and its age. Grey rows are left out.", class_="help"),
        tags.div(cells, {"aria-label": "The sheet"}, id=f"{slot}-cells", class_="cells", tabindex="0", role="region"),
        tags.div(controls, _table_keys(slot, view.table), back, class_="table-keys"),
        widgets.fold(f"The description of {project[f'{slot}/file']}, as text", as_text) if is_described else None,
        class_="sheet",
    )


def _heading(table: Described, column: SheetColumn) -> Tag:
    is_used = bool(pointing.part_of(table, column.name)[0])
    return tags.th(
        column.header or column.letter.lstrip("$"), scope="col", title=column.header, class_="used" if is_used else None
    )


def _row(row: tuple[int, bool, list[str]]) -> str:
    """As text, since thousands of tags would take a second."""
    number, is_taken, cells = row
    shown = "".join(f"<td>{escape(text)}</td>" for text in cells)
    return f'<tr class="{"" if is_taken else "left-out"}"><th scope="row">{number or "⋮"}</th>{shown}</tr>'


def _menus(slot: str, table: Described, column: SheetColumn) -> TagList:
    role, detail = pointing.part_of(table, column.name)
    roles = ROLES | ({"Other": OTHERS | {RARE: "Goes with another column"}} if role == RARE else {})
    title = column.header or f"column {column.letter.lstrip('$')}"
    menus = TagList(_menu(slot, column.name, "role", roles, role, f"What {title} holds"))
    if role == FILTER:
        menus.append(
            _menu(
                slot,
                column.name,
                "detail",
                {"": widgets.themselves(column.labels)},
                detail,
                f"Only rows with this {title}",
            )
        )
    elif role in FISH or role in FIELDWORK:
        ages = AGES | {"": {"": "The row's age"}} if table.get("age") or table.get("ocean_age") else AGES
        menus.append(_menu(slot, column.name, "detail", ages, detail, f"Age of {title}"))
    return menus


def _pointer(slot: str, column: str, part: str) -> TagAttrs:
    """www/page.js sends these with each change."""
    return {"id": widgets.id_of(slot, column, part), "data-point": slot, "data-column": column, "data-part": part}


def _menu(slot: str, column: str, part: str, groups: Groups, chosen: str, label: str | None = None) -> Tag:
    def options(own: Mapping[str, str]) -> HTML:
        selected = {chosen: " selected"}
        return HTML("".join(f'<option value="{escape(v)}"{selected.get(v, "")}>{escape(own[v])}</option>' for v in own))

    items: list[TagChild] = [] if any(chosen in own for own in groups.values()) else [options({chosen: chosen})]
    items += [tags.optgroup(options(own), label=name) if name else options(own) for name, own in groups.items()]
    return tags.select(_pointer(slot, column, part), items, aria_label=label, class_="form-select")


def _labelled(slot: str, part: str, label: str, control: Tag) -> Tag:
    own = tags.label(label, for_=widgets.id_of(slot, "", part))
    return tags.div(own, control, widgets.problem(f"{slot}/point/{part}"), class_="field")


def _table_keys(slot: str, table: Described) -> list[Tag]:
    def box(part: str, label: str, placeholder: str) -> Tag:
        value = ", ".join(map(str, as_list(table.get(part))))
        own = tags.input(
            _pointer(slot, "", part), type="text", value=value, placeholder=placeholder, class_="form-control"
        )
        return _labelled(slot, part, label, own)

    def tick(part: str, label: str) -> Tag:
        return widgets.ticked(_pointer(slot, "", part), "checkbox", bool(table.get(part)), label)

    year_of = table.get("year_of", "return")
    years = {OPEN: "Choose ..."} | YEARS if year_of == OPEN else YEARS
    return [
        box("header", "Headers in row", "the first"),
        box("rows", "Rows of data", "all, or as 4:52"),
        box("missing", "Not counted is", "as -99"),
        _labelled(slot, "year_of", "The years are", _menu(slot, "", "year_of", {"": years}, year_of)),
        tags.div(tick("add", "Add up the rows of a year"), tick("years_across", "The headers are years")),
    ]
