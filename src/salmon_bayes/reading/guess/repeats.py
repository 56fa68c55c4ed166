"""Several rows for one year: days to add up, stocks that take two columns to name, or a question."""

from collections import Counter
from collections.abc import Hashable, Sequence

import pandas as pd

from salmon_bayes.errors import AmbiguousInput, column_choice
from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.days import days_of
from salmon_bayes.reading.cells.headed import filled_down
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.writing import Question

_SEASONS = names.vocabulary("spring summer autumn fall winter early late run")
MOST_STILL_TO_COME = 0.05  # of the usual run, after the last day of the last year


def settle_repeats(part: Part, year: int, ages: Sequence[int]) -> None:
    """A few repeats are left to be named as bad cells. Many have one cause: a column that was not recognised."""
    table, said = part.table, part.description
    stocks = table.locate_all([*said.stock, *filter(None, [said.species])])
    years = {cell: dates.year_in(cell) or cell for cell in set(table.cells(year))}
    labels = [filled_down(table.cells(column)) for column in stocks] + [table.cells(column) for column in ages]
    keys: list[Hashable] = list(zip(map(years.get, table.cells(year)), *labels, strict=True))
    repeats = len(keys) - len(set(keys))
    if not repeats:
        return
    if all(map(dates.year_of_date, years)) and len(set(zip(keys, table.cells(year), strict=True))) == len(keys):
        part.say(date=said.year, year=None, add=True)
        table.notes.append(f"{table.source}: added up the days of each year.")
        return
    column = _telling_column(table, keys, repeats)
    if column is not None and stocks and _is_part_of_a_name(table, column):
        part.say(stock=(*said.stock, part.name(column)))
        table.roles[column] = "stock"
        table.notes.append(f"{table.source}: it takes '{table.headers[column]}' too to tell the stocks apart.")
    elif repeats >= len(keys) / 5 or (repeats > 3 and not stocks):
        spare = [c for c, header in enumerate(table.headers) if header and c not in table.roles]
        telling = [column] if column is not None else [c for c in spare if not table.is_numeric(c)]
        if telling:
            part.questions.append(Question("stock", (*said.stock, *part.names(telling))))
            part.questions.append(Question("add", ("true", "false")))
            examples = ", ".join(list(dict.fromkeys(table.shown(row, telling[0]) for row in range(len(keys))))[:3])
            raise AmbiguousInput(
                f"{table.source} has several rows for the same year{' and age' if ages else ''}, and "
                f"'{table.headers[telling[0]]}' ({examples}) helps to tell them apart. They may be different stocks, "
                "parts to add up, or different things of which 'where' picks one.",
                column_choice("stock", (table.headers[own] for own in telling)),
            )


def _telling_column(table: Table, keys: Sequence[Hashable], repeats: int) -> int | None:
    """The column of labels that leaves the fewest repeats, if it leaves few."""
    scores, most = {}, max(Counter(keys).values())
    for column, header in enumerate(table.headers):
        cells = table.cells(column)
        is_label = not table.is_numeric(column) or len(set(cells)) <= 2 * most
        if header and column not in table.roles and len(set(cells)) <= len(cells) / 2 and is_label:
            left = len(cells) - len(set(zip(keys, cells, strict=True)))
            if left <= repeats / 10:
                scores[column] = left, table.is_numeric(column), len(set(cells))
    return min(scores, key=scores.__getitem__, default=None)


def _is_part_of_a_name(table: Table, column: int) -> bool:
    """As a river's code is, or the season of its run."""
    is_code = names.words(table.headers[column]) - {"river"} == {"name"}
    labels = [names.words(str(cell)) for cell in set(table.cells(column))]
    return is_code or all(words and words <= _SEASONS for words in labels)


def check_days(part: Part, columns: Sequence[int]) -> None:
    """Days are only added up unasked if they are not running totals, and the last season is over."""
    table = part.table
    if not (part.description.add and part.description.date):
        return
    days = days_of(table.cells(table.locate(part.description.date)), part.description.dates)
    fish = table.peek_sum(columns)
    frame = pd.DataFrame({"year": days.year, "day": 31 * days.month + days.day, "fish": fish})
    is_last = frame["year"] == frame["year"].max()
    earlier = frame[~is_last]
    if (frame.groupby("year")["fish"].diff().dropna() >= 0).mean() > 0.99:
        raise part.doubt(f"{table.columns(columns)} never falls within a year, so it may be a running total.")
    if earlier["fish"][earlier["day"] > frame["day"][is_last].max()].sum() > MOST_STILL_TO_COME * earlier["fish"].sum():
        last = int(frame["year"].max())
        part.questions.append(Question("years", (f":{last - 1}", f":{last}")))
        raise part.doubt(f"the days of {last} end before the run usually does, so their sum may be only a part of it.")
