"""Which columns tell the rows apart (the year, the stock and the age), and which rows are no data."""

from salmon_bayes.reading.cells import dates, names, numbers
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.headed import filled_down, text_of
from salmon_bayes.reading.cells.summaries import drop_summaries, is_all_ages
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.guess.repeats import settle_repeats
from salmon_bayes.reading.marks import marks_in

CLOCKS = {"year": "return", "brood_year": "brood", "smolt_year": "smolt"}
_CLOCK_OF_LAYOUT = {"return": "year", "brood": "brood_year"}
_KEY_OF_HEADER = {"species": "species", "espece": "species", "forecastingyear": "forecast_year"}
_KEY_OF_HEADER |= dict.fromkeys(("use", "useflag", "include"), "use")
_NEUTRAL = frozenset({"", "x", "date", "index", "unnamed0"})


def find_clocks(table: Table, one_only: bool = False) -> dict[str, int]:
    """The columns of return, brood and smolt years that a table has. A row of a wide table has `one_only`."""
    clocks = {role: column for role in CLOCKS if (column := table.find(role)) is not None} or _unnamed_years(table)
    wanted = _CLOCK_OF_LAYOUT.get(table.layout or "", "")
    if one_only and len(clocks) > 1:
        usual = [role for role, column in clocks.items() if names.usual_role(table.headers[column])]
        chosen = [role for role in clocks if role in table.chosen]
        kept = wanted if wanted in clocks else [*chosen, *usual, *clocks][0]
        clocks = {kept: clocks[kept]}
    return {wanted: next(iter(clocks.values()))} if wanted and len(clocks) == 1 else clocks


def _unnamed_years(table: Table) -> dict[str, int]:
    """Years under no header, as R writes its row names; under 'Date'; or written as seasons."""
    for column, header in enumerate(table.headers):
        years = [cell for cell in dict.fromkeys(table.cells(column)) if dates.year_in(cell)]
        is_neutral = names.squeezed(header) in _NEUTRAL or (column == 0 and not any(map(numbers.is_number, years)))
        is_plain = len(table.headers) == 2 and len(years) == len(table.rows)  # years, and one column of numbers
        if (is_neutral or is_plain) and len(years) > len(set(table.cells(column))) / 2:
            return {"year": column}
    return {}


def age_columns_of_rows(table: Table) -> dict[str, list[int]]:
    """The description's key `age` or `ocean_age` with its columns, if each row is of one age."""
    age, river, sea = (table.find(role) for role in ("age", "freshwater_age", "ocean_age"))
    is_certain = any(names.usual_role(table.headers[c]) for c in (age, sea) if c is not None)
    has_ages_across = sum(age_in_header(header) is not None for header in table.headers) > 1
    if has_ages_across and not (is_certain or table.chosen.keys() & {"age", "ocean_age"}):
        return {}  # as with 'Return age', a mean beside a column for each age
    if age is not None and (sea is None or river is None or "age" in table.chosen):
        return {"age": [age]}
    if sea is None:
        return {}
    return {"ocean_age": [sea]} if river is None else {"age": [river, sea]}


def unnamed_ages(table: Table) -> dict[str, list[int]]:
    """A column of ages under a header with no meaning of its own, such as the 'name' that R gives it."""
    for column, header in enumerate(table.headers):
        if header in table.chosen.values() or column in table.candidates("stock"):
            continue
        cells = set(table.cells(column))
        labels = {str(c) for c in cells if len(cells) < 40 and not (numbers.is_missing(c) or is_all_ages(c))}
        if len(labels) > 1 and not table.is_numeric(column) and all(map(age_in_header, labels)):
            return {"age": [column]}
    return {}


def describe_rows(part: Part, clocks: dict[str, int], ages: dict[str, list[int]], undated: int | None = None) -> None:
    """The first of the `clocks` leads. A table with none needs `undated`, a column that every row of data fills."""
    table, labels = part.table, [column for columns in ages.values() for column in columns]
    key = next(iter(clocks.values()), undated)
    if key is None:
        key = table.require("year")
    table.roles |= {column: role for role, column in clocks.items()} | dict.fromkeys(labels, "age")
    for number, (role, name) in enumerate(zip(clocks, part.names(clocks.values()), strict=True)):
        part.say(**{role: name} if number else {"year": name, "year_of": CLOCKS[role]})
    part.say(age=part.names(ages.get("age", ())), ocean_age=next(iter(part.names(ages.get("ocean_age", ()))), None))
    part.say(age_notation=table.age_notation if labels else None)
    _describe_stocks(part)
    years = [row[key] for row in table.rows if labels and row[labels[0]] != ""]
    if years.count("") > 1 and years.count("") >= len(years) / 3 and years[0] != "":  # merged cells, saved as text
        part.say(fill_down=(*part.description.fill_down, part.name(key)))
        table.notes.append(f"{table.source}: a row with no year belongs to the year above it.")
        table.put(key, filled_down(table.cells(key)))
    _leave_out_summaries(part, key)
    if clocks:
        _check_years(table, key)
        settle_repeats(part, key, labels)


def _describe_stocks(part: Part) -> None:
    table = part.table
    stock = table.find("stock")
    if stock is not None and "stock" not in table.chosen and _holds_counts(table, stock):
        del table.roles[stock]  # as in "stock and recruits"
    elif stock is not None:
        part.say(stock=part.names([stock]))
    for column, header in enumerate(table.headers):
        word = names.squeezed(header)
        chosen = [key for key in ("species", "use") if header == table.chosen.get(key)]
        key = chosen[0] if chosen else _KEY_OF_HEADER.get(word)
        if key and (key != "species" or (column != stock and table.has_values(column))):
            part.say(**{key: part.name(column)})
            table.roles[column] = word


def _holds_counts(table: Table, column: int) -> bool:
    return table.is_numeric(column) and len(set(table.cells(column))) > max(2, len(table.rows) / 2)


def _leave_out_summaries(part: Part, key: int) -> None:
    """By their label where they have one, since a row's number changes when next year's row is put in."""
    table, stocks = part.table, part.table.locate_all(part.description.stock)
    before = dict(zip(table.row_numbers, table.rows, strict=True))
    drop_summaries(table, key)
    if table.origins:  # years across, which are all data
        return
    table.rows = [before.pop(number) for number in table.row_numbers]  # with their years as written
    unless, skip = dict(part.description.unless), []
    for number, row in before.items():
        if not any(numbers.is_number(cell) or cell == numbers.UNSAVED for cell in row):
            continue
        labels = (
            column for column in (key, *stocks, *range(len(row))) if _is_its_own_label(table, column, row[column])
        )
        if (column := next(labels, None)) is None:
            skip.append(str(number))
        else:
            name = part.name(column)
            unless[name] = tuple(dict.fromkeys((*unless.get(name, ()), row[column])))
    part.say(unless=unless, skip=tuple(skip))


def _is_its_own_label(table: Table, column: int, cell: object) -> bool:
    """Whether it is a word that no row of data has in this column."""
    if not isinstance(cell, str) or not cell or numbers.is_number(cell):
        return False
    return cell.casefold() not in {text_of(own).casefold() for own in set(table.cells(column))}


def _check_years(table: Table, column: int) -> None:
    """A description reads '2001*' and passes over a row of words. Unasked, the first may be a year counted in part."""
    cells = set(table.cells(column))
    odd = {own for own in cells if not (numbers.is_number(own) or numbers.is_missing(own) or dates.year_of_date(own))}
    are_seasons = len(odd) == len(cells) > 1 and all(map(dates.year_in, odd))
    if odd - {numbers.UNSAVED} and not are_seasons:
        table.years(column)
        table.check()


def describe_remarks(part: Part) -> None:
    """Last, since only columns that play no other part are searched."""
    table = part.table
    spare = [c for c in range(len(table.headers)) if c not in table.used and len(set(table.cells(c))) > 1]
    spare = [column for column in spare if len(set(table.cells(column))) < 4 or not table.is_numeric(column)]
    part.say(remarks=part.names(column for column in spare if marks_in(table, column)))
