"""What tells the rows of any layout apart: the year and the stock."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from salmon_bayes.errors import AmbiguousInput, column_choice
from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.table import Table

CLOCKS = ("year", "brood_year", "smolt_year")
_CLOCK_OF_LAYOUT = {"return": "year", "brood": "brood_year"}


def find_clocks(table: Table, one_only: bool = False) -> dict[str, int]:
    """The columns of return, brood and smolt years that a table has. A row of a wide table has `one_only`."""
    clocks = {role: column for role in CLOCKS if (column := table.find(role)) is not None}
    if not clocks:
        clocks = {"year": _unnamed_years(table)}
    wanted = _CLOCK_OF_LAYOUT.get(table.layout or "")
    if one_only and len(clocks) > 1:
        usual = [role for role, column in clocks.items() if names.usual_role(table.headers[column])]
        kept = [wanted] if wanted in clocks else [role for role in clocks if role in table.chosen] or usual or CLOCKS
        clocks = {role: column for role, column in clocks.items() if role in kept}
    if wanted and len(clocks) == 1:
        clocks = {wanted: next(iter(clocks.values()))}
    table.roles |= {column: role for role, column in clocks.items()}
    return clocks


def _unnamed_years(table: Table) -> int:
    """Years under no header, as R writes its row names, or under 'Date'."""
    for column, header in enumerate(table.headers):
        is_years = sum(dates.likely_year(cell) is not None for cell in table.cells(column)) > len(table.rows) / 2
        if is_years and names.squeezed(header) in ("", "x", "date", "index", "unnamed0"):
            return column
    return table.require("year")


def read_stocks(table: Table, in_first_row_only: bool = False) -> list[str]:
    """Each row's stock, which is empty where the file names none."""
    column = table.find("stock")
    if column is None:
        return [""] * len(table.rows)
    labels = table.labels(column, required=False)
    if not all(labels) and any(labels):
        if not labels[0]:
            table.complain(0, column, "is blank. Name the stock on every row.")
        elif not in_first_row_only:
            table.notes.append(f"{table.source}: a row with no stock belongs to the stock named above it.")
        for row in range(1, len(labels)):
            labels[row] = labels[row] or labels[row - 1]
    return _with_species(table, labels)


def _with_species(table: Table, stocks: list[str]) -> list[str]:
    """One river's sockeye and its pink salmon are two stocks."""
    column = next((c for c, header in enumerate(table.headers) if names.plain(header) in ("species", "espece")), None)
    if column is None or column == table.find("stock"):
        return stocks
    species = [str(cell) for cell in table.cells(column)]
    kinds = defaultdict(set)
    for stock, kind in set(zip(stocks, species, strict=True)):
        kinds[stock].add(kind.casefold())
    shared = {stock for stock, own in kinds.items() if len(own - {"", "na"}) > 1}
    if not shared:
        return stocks
    table.roles[column] = "stock"
    species = table.labels(column)
    return [f"{stock} ({kind})" if stock in shared else stock for stock, kind in zip(stocks, species, strict=True)]


def refuse_repeats(table: Table, keys: Sequence[Hashable | None], year: int, what: str) -> None:
    """Many repeats have one cause: a column that tells the rows apart was not recognised."""
    known = [row for row, key in enumerate(keys) if key is not None]
    repeats = len(known) - len({keys[row] for row in known})
    if not repeats:
        return
    has_stocks = "stock" in table.roles.values()
    is_general = repeats >= len(known) / 5 or (repeats > 3 and not has_stocks)
    column = _telling_column(table, keys, known, repeats) if is_general else None
    if column is None:
        hint = "" if has_stocks else " If they are different stocks, give --column stock=HEADER."
        table.refuse_repeats(keys, year, what, hint)
        return
    header = table.headers[column]
    role = "age" if names.role_of(header) == "age" else "stock"
    examples = ", ".join(list(dict.fromkeys(table.shown(row, column) for row in known))[:3])
    whole = next((cell for cell in table.cells(column) if names.words(str(cell)) == {"total"}), None)
    otherwise = f"keep only the rows of '{whole}'" if whole else "add those rows together if they are parts of the run"
    raise AmbiguousInput(
        f"{table.source} has several rows for the same {what}, and '{header}' ({examples}) tells them apart, so it "
        f'looks like the {role}. If it is, give --column "{role}={header}". If not, {otherwise}.',
        column_choice(role, [header]),
    )


def _telling_column(table: Table, keys: Sequence[Hashable | None], rows: list[int], repeats: int) -> int | None:
    """The column of labels that leaves the fewest repeats, if it leaves few."""
    scores = {}
    for column, header in enumerate(table.headers):
        cells = table.cells(column)
        labels = Counter(cells[row] for row in rows)
        if header and column not in table.used and len(labels) <= len(rows) / 2:
            left = len(rows) - len({(keys[row], cells[row]) for row in rows})
            if left <= repeats / 10:
                scores[column] = left, table.is_numeric(column), len(labels)
    return min(scores, key=scores.__getitem__, default=None)
