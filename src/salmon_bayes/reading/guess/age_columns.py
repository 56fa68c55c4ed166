"""Which columns of a wide table hold its counts, among all those whose header has an age."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from salmon_bayes.errors import AmbiguousInput, InputError, column_choice, listing
from salmon_bayes.reading.cells import dates, names, numbers
from salmon_bayes.reading.cells.age_headers import SEXES, AgeHeader, age_in_header
from salmon_bayes.reading.cells.ages import ADULTS, JACKS, Age, parse_age
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.guess.classes import age_from_company
from salmon_bayes.reading.notation import name_classes, read_ages

BOTH_SEXES = "both sexes"


@dataclass(frozen=True)
class AgeColumn:
    column: int
    age: Age
    kind: str = ""
    is_share: bool = False
    copy: int = 0  # how many columns before it have the same age and kind


Columns = list[AgeColumn]


def choose_age_columns(table: Table, taken: frozenset[int], year: int) -> Columns:
    """One column for each age, or one for each sex of it. Notes in `table.left_out` why the others are not used."""
    chosen = [AgeColumn(table.require_named(h), age) for role, h in table.chosen.items() if (age := parse_age(role))]
    if len({own.column for own in chosen}) < len(chosen):
        raise InputError("--column gives one column to two ages.")
    if not chosen and "count" in table.chosen and table.named(table.chosen["count"]) is not None:
        return []
    found = _found(table, taken, {own.column for own in chosen}, year)
    found = _without_share_blocks(table, [own for own in found if own.age not in {named.age for named in chosen}])
    if chosen:
        # Other ages join the chosen ones only if their headers are of the same kind.
        kinds = {h.kind for own in chosen if (h := age_in_header(table.headers[own.column]))} or set(_by_kind(found))
        kept = [own for own in _without_classes(table, found, chosen) if {own.kind} == kinds] + chosen
    elif "count" in table.chosen:
        kept = _without_classes(table, _by_kind(found).get(names.plain(table.chosen["count"]), []))
    else:
        kept = _one_kind(table, _without_classes(table, found))
    for own in set(found) - set(kept):
        # An age that is read from no other column is left for reconciling to ask about.
        if chosen or "count" in table.chosen or own.age in {other.age for other in kept}:
            table.left_out.setdefault(own.column, "another set of counts by age")
    kept = _one_family(table, _without_copies(table, kept))
    named = name_classes({own.age for own in kept}, table)
    return [replace(own, age=named[own.age]) for own in kept]


def _found(table: Table, taken: frozenset[int], chosen: set[int], year: int) -> Columns:
    headers: dict[int, AgeHeader] = {}
    for column, text in enumerate(_as_first_written(table.headers)):
        header = age_in_header(text) or age_from_company(table, text)
        if header and column not in chosen and (column not in taken or parse_age(text) is not None):
            if table.has_values(column):
                headers[column] = header
            else:
                table.left_out[column] = "it is empty"
                table.notes.append(f"{table.source}: the column '{text}' is empty.")
    company = Counter((header.kind, header.is_share) for header in headers.values() if header.needs_company)
    is_only_age = len(headers) == 1 and not chosen
    headers = {
        column: header
        for column, header in headers.items()
        if not header.needs_company or company[header.kind, header.is_share] > 1 or (is_only_age and not header.kind)
    }
    ages = read_ages((h.text for h in headers.values()), table, lambda ages: _end_together(table, headers, ages, year))
    found, copies = [], Counter[tuple[Age, str, bool]]()
    for column, header in headers.items():
        if age := ages.get(header.text):
            is_share = header.is_share or any(str(cell).endswith("%") for cell in table.cells(column))
            found.append(AgeColumn(column, age, header.kind, is_share, copies[age, header.kind, is_share]))
            copies[age, header.kind, is_share] += 1
    return found


def _as_first_written(headers: list[str]) -> list[str]:
    """R and pandas put '.1' after a header that they meet again."""
    again = {text for text in headers if text.endswith(".1") and text[:-2] in headers and not text[:-2].isdecimal()}
    return [text[:-2] if text in again and len(again) > 1 else text for text in headers]


def _end_together(table: Table, headers: Mapping[int, AgeHeader], ages: Mapping[str, Age], year: int) -> bool:
    """Whether the columns end in different broods, but with these ages in the same year of return."""
    ends = set()
    for column, header in headers.items():
        filled = [dates.likely_year(row[year]) or 0 for row in table.rows if numbers.is_number(row[column])]
        if filled and header.text in ages:
            ends.add((max(filled), max(filled) + (ages[header.text].years_from_brood or 0)))
    return len(ends) > 1 and len({returned for _, returned in ends}) == 1


def _by_kind(columns: Columns) -> dict[str, Columns]:
    kinds = defaultdict(list)
    for own in columns:
        kinds[own.kind].append(own)
    return dict(kinds)


def _sum(table: Table, columns: Iterable[AgeColumn]) -> np.ndarray:
    return table.peek_sum(own.column for own in columns)


def _agree(first: np.ndarray, second: np.ndarray) -> bool:
    return bool(
        np.isclose(first, second, rtol=0.01, atol=2).mean() >= 0.8 and np.allclose(first.sum(), second.sum(), 0.1)
    )


def _without_share_blocks(table: Table, found: Columns) -> Columns:
    """Percentages beside the counts say nothing more."""
    blocks = defaultdict(list)
    for own in found:
        blocks[own.kind, own.age.family, own.is_share, own.copy].append(own)
    shares = [own for block in blocks.values() if _hold_shares(table, block, len(blocks) > 1) for own in block]
    if len(shares) == len(found) > 1 or not shares:
        return found
    table.left_out |= {own.column: "shares, beside the counts" for own in shares}
    return [own for own in found if own not in shares]


def _hold_shares(table: Table, block: Columns, has_rivals: bool) -> bool:
    if block[0].is_share or len(block) < 2 or not has_rivals:
        return block[0].is_share
    sums = _sum(table, block)
    sums = sums[sums > 0]
    return sums.size > 1 and bool(sums.max() <= 1.02 or ((sums >= 85) & (sums <= 103)).mean() >= 0.8)


def _without_classes(table: Table, found: Columns, chosen: Iterable[AgeColumn] = ()) -> Columns:
    """Beside finer ages, 'adults' is their total, and 'jacks' may be one of them again."""
    finer = [own for own in (*found, *chosen) if own.age.family in ("brood", "river", "sea")]
    has_jacks = any(own.age == JACKS for own in (*found, *chosen))
    has_total = any(names.words(header) - {"run", "return"} == {"total"} for header in table.headers)

    def is_kept(own: AgeColumn) -> bool:
        if own.age == ADULTS:
            if "total" in names.words(own.kind) and finer and not has_total:
                return False
            labels = {other.age.label for other in finer}
            return labels in ({"1SW"}, {"2"}) or (not labels and has_jacks)
        if own.age == JACKS and finer:
            is_covered = any(other.age.years_at_sea == 1 or other.age.label in ("1", "2") for other in finer)
            return not is_covered and not any(_agree(_sum(table, [own]), _sum(table, [other])) for other in finer)
        return True

    kept = [own for own in found if is_kept(own)]
    table.left_out |= {own.column: "" for own in found if own not in kept}  # reconciling gives the reason
    return kept


def _one_kind(table: Table, found: Columns) -> Columns:
    kinds = _with_sexes_together(_by_kind(found))
    ages = {kind: {own.age for own in columns} for kind, columns in kinds.items()}
    everything = set[Age]().union(*ages.values())
    if sum(map(len, ages.values())) == len(everything):
        kept = [own for columns in kinds.values() for own in columns]
        _check_one_stage(table, kept)
        return kept
    if ages.get("") == everything:
        return kinds[""]
    for kind, columns in kinds.items():
        others = [own for other in kinds if other != kind for own in kinds[other]]
        if len(kinds) > 2 and _agree(_sum(table, columns), _sum(table, others)):
            table.notes.append(f"{table.source}: read the ages of '{kind}', which are the sums of the others.")
            return columns
    raise AmbiguousInput(
        f"{table.source} is ambiguous: it has more than one set of counts by age ({listing(filter(None, kinds))}).",
        column_choice("count", kinds),
    )


def _check_one_stage(table: Table, kept: Columns) -> None:
    """The catch of one age and the returns of another do not add up to a run."""
    stages = {names.words(own.kind) & {"harvest", "spawners", "return"} for own in kept if own.age.family != "spawned"}
    if len(stages - {frozenset()}) > 1:
        raise AmbiguousInput(
            f"{table.source}: {table.columns(own.column for own in kept)} mix returns, catches or spawners.",
            *(column_choice(own.age.label, [table.headers[own.column]]) for own in kept),
        )


def _with_sexes_together(kinds: dict[str, Columns]) -> dict[str, Columns]:
    """Females and males are added up, unless the table has done so itself. One sex alone is not the run."""
    sexes = {kind: SEXES[word] for kind in kinds for word in names.words(kind) if word in SEXES}
    others = {kind: columns for kind, columns in kinds.items() if kind not in sexes}
    if len(sexes) > 2:
        return kinds
    both = [replace(own, kind=BOTH_SEXES) for kind in sexes for own in kinds[kind]]
    is_done = any(own.age == other.age for own in both for columns in others.values() for other in columns)
    return others if is_done or len(set(sexes.values())) < 2 else others | {BOTH_SEXES: both}


def _without_copies(table: Table, kept: Columns) -> Columns:
    for own in kept:
        first = next(other for other in kept if (other.age, other.kind) == (own.age, own.kind))
        if own.copy and own != first:
            if not np.array_equal(_sum(table, [own]), _sum(table, [first])):
                raise AmbiguousInput(
                    f"{table.source} has two of age {own.age.label}: {table.columns([first.column, own.column])}.",
                    column_choice(own.age.label, {table.headers[first.column], table.headers[own.column]}),
                )
            table.left_out[own.column] = "the same as another column"
    return [own for own in kept if own.column not in table.left_out or not own.copy]


def _one_family(table: Table, kept: Columns) -> Columns:
    """Total ages that only add up the finer ages beside them are left out."""
    families = [[own for own in kept if own.age.family == family] for family in ("river", "sea", "brood")]
    finest, *coarser = [columns for columns in families if columns] or [[]]
    for columns in coarser:
        if _agree(_sum(table, finest), _sum(table, columns)):
            table.left_out |= {own.column: "the same fish, by another kind of age" for own in columns}
            kept = [own for own in kept if own not in columns]
    return kept
