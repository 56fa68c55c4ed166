"""Where a file's table is, and how its years and rivers are laid out: down, across, in blocks or on sheets."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import Any

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.arrange import BLOCK, YEAR, arrange, block_name, blocks_of
from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.ages import could_be_age, parse_age
from salmon_bayes.reading.cells.headed import text_of
from salmon_bayes.reading.cells.headers import years_in
from salmon_bayes.reading.cells.source import (
    Reading,
    Sheet,
    Source,
    header_in,
    header_note,
    keep_columns,
    with_options,
    without_ignored,
)
from salmon_bayes.reading.cells.summaries import is_total
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.cells.workbook import several_sheets
from salmon_bayes.reading.description import Column, Description
from salmon_bayes.reading.guess.draft import Draft, asked_by, with_draft
from salmon_bayes.reading.guess.keys import CLOCKS
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.guess.stock_names import could_name_a_stock, names_a_total
from salmon_bayes.reading.writing import Question

LONGEST_NAME = 40
_CLOCK_HEADERS = {"brood": "Brood year", "smolts": "Smolt year", "return": "Return year"}


def parts_of(file: Source, sheets: list[Sheet], reading: Reading, notes: list[str]) -> list[Part]:
    try:
        parts = _rivers(file, sheets, reading, notes) if sheets[1:] else _side_by_side(_part(file, sheets[0], reading))
        for part in parts:
            if not parts[1:] or part.table.named(reading.chosen.get("ignore", "").split(",")[0]) is not None:
                without_ignored(part.table)
            part.table.chosen = {role: header for role, header in part.table.chosen.items() if role != "ignore"}
    except InputError as error:
        if sum(any(row) for sheet in sheets for row in sheet.grid) < 2:  # there is nothing to describe
            raise
        rows = tuple(map(str, [0, *sheets[0].filled[0][:5]])) if any(sheets[0].grid) else ()
        keys = [*asked_by(error), Question("header", rows), Question("year", ()), Question("name", (), 0)]
        questions = (*keys, Question("holds", ("run", "spawners", "harvest", "index", "recruits", "smolts"), 0))
        raise with_draft(error, Draft((Description(file, column=(Column(),)),), questions, str(error))) from None
    return parts


def _part(file: Source, sheet: Sheet, reading: Reading) -> Part:
    header = header_in(sheet, reading)
    assert header is not None
    rows = tuple(sheet.filled[0][header.first : header.last + 1])
    said = Description(file, sheet=(sheet.name,) if sheet.name else (), header=rows, decimal=reading.decimal_name)
    first_table = _first_of_two_tables(table := arrange(sheet, said))
    part = Part(with_options(table, reading), said, first_table=first_table)
    years, notes = years_in(table.headers), header_note(sheet, header)
    if years:
        _years_across(part, years)
        notes.append(f"{table.source}: the years go across the columns.")
    elif found := table.candidates("year", "brood_year"):
        part.say(blocks=_are_rivers(table, [dates.likely_year(cell) for cell in table.cells(found[0])]))
    if years or part.description.blocks:
        part.table = with_options(arrange(sheet, part.description), reading)
    if years:
        corner = [*table.headers[: years[0]], *reversed(table.titles)]
        part.table.headers[part.table.locate(YEAR)] = _year_header(corner)
    if part.description.blocks and BLOCK not in part.description.labels:
        part.table.headers[part.table.locate(BLOCK)] = "stock"
        notes.append(f"{table.source}: took the name above each block of rows as its stock.")
    part.table.notes += notes
    return part


def _first_of_two_tables(table: Table) -> list[str]:
    """The names of its columns, if other years begin a second table after an empty column."""
    headed = [column for column, own in enumerate(table.aliases) if "year" in names.words(own[-1])]
    years = [column for column in headed if any(map(dates.likely_year, table.cells(column)))]
    others = [c for c in years[1:] if not table.has_values(c - 1) and table.cells(c) != table.cells(years[0])]
    return [own[0] for own in table.aliases[: others[0]]] if others else []


def _are_rivers(table: Table, keys: list[Any]) -> bool:
    """Remarks between the rows of one river, such as 'New trap', do not make its years or ages start again."""
    if not any(map(block_name, table.rows[:-1])) or table.candidates("stock"):
        return False
    rows = zip(blocks_of(table), keys, table.rows, strict=True)
    pairs = {(name, key) for name, key, row in rows if key and not block_name(row)}
    are_names = all(len(name) <= LONGEST_NAME and could_name_a_stock(name) for name, _ in pairs)
    return are_names and len(pairs) > len({key for _, key in pairs})


def _years_across(part: Part, years: list[int]) -> None:
    table = part.table
    labelled = [column for column in range(years[0]) if table.has_values(column)]
    stock, sea = (column if column in labelled else None for column in map(table.find, ("stock", "ocean_age")))
    others = [column for column in labelled if column != stock]
    if stock is None and sea is None and len(others) == 1 and _names_stocks(table, others[0]):
        stock = others.pop()
    lines = [tuple(row[c] for c in labelled) if any(row[c] != "" for c in years) else None for row in table.rows]
    has_blocks = any(map(block_name, table.rows[:-1])) and max(Counter(filter(None, lines)).values(), default=0) > 1
    are_rivers = has_blocks and stock is None and _are_rivers(table, lines)
    headings = (BLOCK,) if has_blocks and not are_rivers else ()
    labels = (*headings, *part.names(others)) if sea is None else ()
    stocks = (BLOCK,) if are_rivers else part.names([] if stock is None else [stock])
    totals = () if stock is None else tuple(dict.fromkeys(filter(is_total, table.cells(stock))))
    fill = part.names(column for column in labelled[:-1] if "" in table.cells(column))
    part.say(years_across=True, blocks=has_blocks, labels=labels, stock=stocks, fill_down=fill)
    part.say(unless={stocks[0]: totals} if totals else {})


def _names_stocks(table: Table, column: int) -> bool:
    labels = [text_of(cell) for cell in table.cells(column) if not is_total(cell)]
    if len(labels) < 2 or names.role_of(table.headers[column]) in ("age", "class", "stage"):
        return False
    return all(could_name_a_stock(label) and not (names.is_known(label) or age_in_header(label)) for label in labels)


def _year_header(texts: list[Any]) -> str:
    for words in (names.words(str(text)) for text in texts):
        for word, header in _CLOCK_HEADERS.items():
            if {word, "year"} <= words or words == {word} == {"brood"}:
                return header
    return "Year"


def _side_by_side(part: Part) -> list[Part]:
    """A part for each river, if rivers are headings over their own columns of ages."""
    table = part.table
    own_name = {header: header.removesuffix(f" ({span})") for header, span in table.spans.items()}
    headings = dict.fromkeys(span for header, span in table.spans.items() if could_be_age(own_name[header]))
    stocks = [heading for heading in headings if not names_a_total(heading)]
    is_chosen = any(role == "count" or parse_age(role) for role in table.chosen)
    if len(stocks) < 2 or not all(map(could_name_a_stock, stocks)) or is_chosen or table.candidates("stock"):
        return [part]
    table.notes.append(f"{table.source}: took each heading over a set of ages as a stock.")
    parts, spans = [], [table.spans.get(header) for header in table.headers]
    for stock in stocks:
        headers = [own_name[own] if table.spans.get(own) == stock else own for own in table.headers]
        own = replace(table, headers=headers, used=set(), roles={}, left_out={}, problems=[])
        keep_columns(own, [column for column, span in enumerate(spans) if span == stock or span not in headings])
        parts.append(Part(own, replace(part.description, name=stock)))
    return parts


def _rivers(file: Source, sheets: list[Sheet], reading: Reading, notes: list[str]) -> list[Part]:
    """Of a workbook with several tables, a part for each river. Any other sheet of fish must be their total."""
    source, parts = sheets[0].source, {}
    for sheet in sheets:
        with suppress(InputError):  # a sheet of notes or workings
            if _has_fish_by_year((part := _part(file, sheet, reading)).table):
                parts[sheet.name] = part
    if len(parts) == 1:
        notes.append(f"{source}: read sheet '{next(iter(parts))}'; the others have no fish by year.")
        return _side_by_side(*parts.values())
    rivers = {name: part for name, part in parts.items() if not names_a_total(name)}
    if len(rivers) < 2 or not _are_one_layout({name: part.table for name, part in rivers.items()}):
        raise several_sheets(source, [sheet.name for sheet in sheets])
    left_out = [sheet.name for sheet in sheets if sheet.name not in rivers]
    but = f", but left out {listing(left_out)}" if left_out else ""
    notes.append(f"{source}: took each sheet as a stock{but}; --sheet reads one alone.")
    for name, part in rivers.items():
        part.say(name=name)
        part.table.sheet = name
    return [own for part in rivers.values() for own in _side_by_side(part)]


def _has_fish_by_year(table: Table) -> bool:
    roles = {names.role_of(header) for header in table.headers} | set(table.chosen)
    has_years = bool(roles & set(CLOCKS)) or any(dates.likely_year(cell) for cell in table.cells(0))
    has_fish = bool(roles & {"count", "age", "ocean_age"}) or any(
        age_in_header(header) or names.words(header) & {"total", "recruits", "spawners"} for header in table.headers
    )
    return has_years and (has_fish or any(table.named(header) is not None for header in table.chosen.values()))


def _stocks_in(table: Table) -> set[str]:
    return {str(cell) for column in table.candidates("stock") for cell in table.cells(column)} - {"", "NA"}


def _are_one_layout(tables: dict[str, Table]) -> bool:
    """And whether the sheets' names are not those of quantities or of versions."""
    keys = {*CLOCKS, "age", "freshwater_age", "ocean_age"}
    headers = [table.headers for table in tables.values()]
    layouts = {(frozenset(map(names.role_of, own)) & keys, any(map(age_in_header, own))) for own in headers}
    stocks = [_stocks_in(table) for table in tables.values()]
    if all(stocks) or any(len(own) > 1 for own in stocks):
        return len(layouts) == 1 and all(stocks) and sum(map(len, stocks)) == len(set[str]().union(*stocks))
    # 'Alder catch' and 'Alder escapement' differ only in what was counted.
    words = [names.words(name) for name in tables]
    rests = [own - frozenset.intersection(*words) for own in words]
    differ = all(len(" ".join(rest)) < 3 or could_name_a_stock(" ".join(rest)) for rest in rests)
    are_reaches = all(rest <= {"upper", "lower"} for rest in rests)
    return len(layouts) == 1 and (are_reaches or (differ and all(map(could_name_a_stock, tables))))
