"""A workbook with a sheet for each river."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace

from salmon_bayes.errors import listing
from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.ages import parse_age
from salmon_bayes.reading.cells.headed import Origin
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.cells.workbook import several_sheets
from salmon_bayes.reading.guess.keys import CLOCKS
from salmon_bayes.reading.guess.stock_names import could_name_a_stock, names_a_total

_KEY_ROLES = (*CLOCKS, "age", "freshwater_age", "ocean_age", "stock")


def stacked(source: str, tables: dict[str, Table], sheets: list[str]) -> Table:
    """One table whose stock is the sheet's name. `tables` holds those of the `sheets` that have a header."""
    about_fish = {name: table for name, table in tables.items() if _has_fish_by_year(table)}
    rivers = {name: table for name, table in about_fish.items() if not names_a_total(name)}
    rivers = rivers if len(rivers) > 1 else about_fish
    if not rivers or (len(rivers) > 1 and not _are_rivers(rivers)):
        raise several_sheets(source, sheets)
    if len(rivers) == 1:
        ((name, table),) = rivers.items()
        table.notes.append(f"{source}: read sheet '{name}'; the others have no fish by year.")
        return table
    table = _joined(rivers)
    left_out = [name for name in sheets if name not in rivers]
    table.notes.append(
        f"{source}: took each sheet as a stock{f', but left out {listing(left_out)}' if left_out else ''}; "
        "--sheet reads one alone."
    )
    return table


def _has_fish_by_year(table: Table) -> bool:
    roles = {names.role_of(header) for header in table.headers} | set(table.chosen)
    has_years = bool(roles & set(CLOCKS)) or any(dates.likely_year(cell) for cell in table.cells(0))
    has_fish = bool(roles & {"count", "age", "ocean_age"}) or any(
        age_in_header(header) or names.words(header) & {"total", "recruits", "spawners"} for header in table.headers
    )
    return has_years and (has_fish or any(table.named(header) is not None for header in table.chosen.values()))


def _are_rivers(tables: dict[str, Table]) -> bool:
    """Sheets of one layout, whose names are not those of quantities or of versions."""
    layouts = {
        (
            frozenset(names.role_of(header) for header in table.headers) & {*_KEY_ROLES} - {"stock"},
            any(map(age_in_header, table.headers)),
        )
        for table in tables.values()
    }
    # 'Alder catch' and 'Alder escapement' differ only in what was counted.
    words = [names.words(name) for name in tables]
    shared = frozenset.intersection(*words)
    differ = all(len(rest := " ".join(own - shared)) < 3 or could_name_a_stock(rest) for own in words)
    is_part = all(own - shared <= {"upper", "lower"} for own in words)
    own_stocks = [
        {str(c) for column in t.candidates("stock") for c in t.cells(column)} - {"", "NA"} for t in tables.values()
    ]
    if all(own_stocks):
        return len(layouts) == 1 and sum(map(len, own_stocks)) == len(set[str]().union(*own_stocks))
    return len(layouts) == 1 and (is_part or (differ and all(map(could_name_a_stock, tables))))


def _meanings(table: Table) -> list[Hashable]:
    """What each column is, however its sheet spells it."""
    seen: Counter[Hashable] = Counter()
    found: list[Hashable] = []
    for header in table.headers:
        role, age = names.role_of(header), parse_age(header)
        meaning = role if role in _KEY_ROLES else age or names.words(header)
        found.append((meaning, seen[meaning]))
        seen[meaning] += 1
    return found


def _joined(tables: dict[str, Table]) -> Table:
    first = next(iter(tables.values()))
    stock = ("stock", 0)
    headers: dict[Hashable, str] = {}
    for table in tables.values():
        for meaning, header in zip(_meanings(table), table.headers, strict=True):
            headers.setdefault(meaning, header)
    headers.setdefault(stock, "stock")
    joined = replace(first, headers=list(headers.values()), rows=[], row_numbers=[], origins=[], notes=[])
    for name, table in tables.items():
        meanings = _meanings(table)
        own_headers = {headers[meaning]: header for meaning, header in zip(meanings, table.headers, strict=True)}
        above = name
        for row, origin in zip(table.rows, table.origins or [Origin()] * len(table.rows), strict=True):
            cells = dict(zip(meanings, row, strict=True))
            above = cells[stock] = above if cells.get(stock, "") in ("", "NA") else cells[stock]
            joined.rows.append([cells.get(meaning, "") for meaning in headers])
            places = {new: origin.rows[own] for new, own in own_headers.items() if own in origin.rows}
            joined.origins.append(replace(origin, sheet=name, rows=places, headers=own_headers))
        joined.row_numbers += table.row_numbers
        joined.notes += [note for note in table.notes if note not in joined.notes]
    return joined
