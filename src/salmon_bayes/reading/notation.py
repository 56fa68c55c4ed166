"""What a table's labels of age mean when they are read together: 4.2 beside 1.2 is not 4.2 beside 5.3."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import pairwise

from salmon_bayes.errors import AmbiguousInput, Choice, InputError, listing
from salmon_bayes.reading.cells import ages, names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.ages import ADULTS, JACKS, Age, Pair
from salmon_bayes.reading.cells.summaries import is_all_ages
from salmon_bayes.reading.cells.table import Table

Fits = Callable[[Mapping[str, Age]], bool]
_READERS: dict[str, Callable[[int, int], Age]] = {
    "european": ages.european,
    "gilbert-rich": ages.gilbert_rich,
    "total": ages.pooled,
}


def read_ages(texts: Iterable[str], table: Table, fits: Fits = lambda _: False) -> dict[str, Age]:
    """The labels that are ages. `fits` says whether the table's years bear out a reading of them."""
    labels = list(dict.fromkeys(texts))
    labels = [text for text in labels if ages.could_be_age(text)]
    has_codes = table.age_notation == "european" or any(p.joint == "" for p in map(ages.pair_in, labels) if p)
    pairs = {text: pair for text in labels if (pair := ages.pair_in(text, leading_zero=has_codes))}
    found = {text: age for text in labels if text not in pairs and (age := ages.parse_age(text))}
    # A spreadsheet can write the total age 4 as 4.0.
    whole = {text: pair.first for text, pair in pairs.items() if pair.second == 0}
    if whole and table.age_notation != "european" and (len(whole) == len(pairs) or max(whole.values()) >= 4):
        found |= {text: ages.total_age(years) for text, years in whole.items()}
        pairs = {text: pair for text, pair in pairs.items() if text not in whole}
    totals = {age.rank for age in found.values() if age.family == "brood"}
    if pairs and not (table.age_notation == "total" and totals and not _all_rise(pairs.values())):
        notation = table.age_notation or _notation(pairs, totals, table, fits)
        found |= _in_notation(pairs, notation, table)
    return _with_sizes(_without_idle_plus(found), table)


def labelled_ages(texts: Iterable[str], table: Table, waits: Sequence[tuple[str, int]] = ()) -> dict[str, str]:
    """The standard label of each text that is an age or "Total". `waits` are texts with their years from the brood."""
    written = list(dict.fromkeys(texts))
    totals = {text: ages.TOTAL for text in written if is_all_ages(text)}
    # A spreadsheet drops the ".0" of the age 2.0, and a melted table keeps the words of its headers.
    headers = {text: header for text in written if text not in totals and (header := age_in_header(text))}
    are_alike = len({(header.kind, header.is_share) for header in headers.values()}) == 1
    spelt = {text: headers[text].text if are_alike and text in headers else text for text in written}
    spelt = {text: re.sub(r"^(\d+)[.,]0+$", r"\1", own) for text, own in spelt.items()}
    if any(re.fullmatch(r"\d[.,][1-9]", text) for text in written):
        spelt = {text: f"{own}.0" if own.isdecimal() else own for text, own in spelt.items()}

    def fits(reading: Mapping[str, Age]) -> bool:
        known = [(spelt.get(text, ""), wait) for text, wait in waits]
        agreement = Counter(reading[text].years_from_brood == wait for text, wait in known if text in reading)
        return agreement[True] > 9 * agreement[False]

    found = read_ages(spelt.values(), table, fits)
    named = name_classes(set(found.values()), table)
    return {text: named[found[own]].label for text, own in spelt.items() if own in found} | totals


def _all_rise(pairs: Iterable[Pair]) -> bool:
    return all(0 < pair.first < pair.second for pair in pairs)


def _in_notation(pairs: Mapping[str, Pair], notation: str, table: Table) -> dict[str, Age]:
    for text, pair in pairs.items():
        if not {"gilbert-rich": pair.could_be_gilbert_rich, "total": _all_rise([pair])}.get(notation, True):
            raise InputError(f"{table.source}: '{text}' is not a {notation} age. Correct it, or the --age-notation.")
    found = {text: _READERS[notation](pair.first, pair.second) for text, pair in pairs.items()}
    text, age = next(iter(found.items()))
    if notation == "gilbert-rich" or (notation == "european" and pairs[text].joint in ("", "-")):
        table.notes.append(
            f"{table.source}: read the ages as {notation.title()}, so '{text}' is {age.label} (freshwater.ocean); "
            "--age-notation changes this."
        )
    return found


def _notation(pairs: Mapping[str, Pair], totals: set[int], table: Table, fits: Fits) -> str:
    written = sorted(set(pairs.values()))
    joint, oldest = written[0].joint, written[-1].first
    if _are_pooled(written, totals):
        return "total"
    doubtful_ones = [pair for pair in written if not pair.could_be_gilbert_rich]
    if doubtful_ones:
        # 1-2 and 2-3 may be ranges, and 12 and 13 may be the ages of trout.
        is_chain = joint == "-" and all(a.second == b.first for a, b in pairwise(written))
        if is_chain or (joint == "" and oldest == 1 and len(written) < 3):
            raise _open_question(pairs, table, "total")
        return "gilbert-rich" if joint != "." and oldest >= 5 and len(doubtful_ones) < len(written) / 2 else "european"
    readings = {
        notation: {text: _READERS[notation](*pair[:2]) for text, pair in pairs.items()}
        for notation in ("european", "gilbert-rich")
    }
    borne_out = [notation for notation, reading in readings.items() if fits(reading)]
    if len(borne_out) == 1:
        return borne_out[0]
    if joint != "." and oldest >= 4:
        return "gilbert-rich"
    if joint == "." and (oldest < 4 or (oldest == 4 and _is_atlantic(written))):
        return "european"
    raise _open_question(pairs, table, "gilbert-rich")


def _are_pooled(pairs: list[Pair], totals: set[int]) -> bool:
    """As '3-4' beside 5 and 6. R rewrites that header as 3.4 or 3_4."""
    if not _all_rise(pairs):
        return False
    are_apart = all(a.second < b.first for a, b in pairwise(pairs))
    if pairs[0].joint == "-":
        return are_apart or (bool(totals) and pairs[0].first >= 2)
    return are_apart and all(
        first >= 2 and second == first + 1 and {first - 1, second + 1} & totals and not {first, second} & totals
        for first, second, _ in pairs
    )


def _is_atlantic(pairs: Collection[Pair]) -> bool:
    """Grilse and two-winter fish of several smolt ages, as a northern Atlantic river has."""
    grilse, older = ({pair.first for pair in pairs if pair.second == winters} for winters in (1, 2))
    return len(grilse & older) > 1


def _open_question(pairs: Mapping[str, Pair], table: Table, other: str) -> AmbiguousInput:
    text, (first, second, _) = next(iter(pairs.items()))
    if other == "total":
        return AmbiguousInput(
            f"{table.source} has no counts by age that are beyond doubt. If '{text}' is the freshwater.ocean age "
            f"{first}.{second}, give --age-notation european. Otherwise head each column with one age, or with a "
            "range that overlaps no other.",
            Choice("--age-notation", ("european",)),
        )
    return AmbiguousInput(
        f"{table.source}: the ages {listing(pairs, 6)} are ambiguous. If '{text}' is a Gilbert-Rich age ({first} "
        f"years old, to sea in year {second}), give --age-notation gilbert-rich. If it is {first} winters in fresh "
        f"water and {second} at sea, give --age-notation european.",
        Choice("--age-notation", ("gilbert-rich", "european")),
    )


def _without_idle_plus(found: dict[str, Age]) -> dict[str, Age]:
    """In 1+, 2+, 3+ the plus is the summer after the last winter. On the oldest alone it means "and older"."""
    for family, single in (("brood", ages.total_age), ("sea", ages.sea_age)):
        with_plus = {text: age for text, age in found.items() if age.family == family and "+" in text}
        ranks = {age.rank for age in with_plus.values() if age.includes_older}
        plain_ranks = {age.rank for text, age in found.items() if age.family == family and text not in with_plus}
        if (len(ranks) > 1 or 1 in ranks) and not ranks & plain_ranks:
            found = found | {text: single(age.rank) for text, age in with_plus.items() if age.includes_older}
    return found


def _with_sizes(found: dict[str, Age], table: Table) -> dict[str, Age]:
    """Beside medium salmon, large ones are those of three winters."""
    if not any(re.match("medium|mellom", names.plain(text)) for text in found):
        return found
    table.notes.append(f"{table.source}: took small, medium and large salmon as 1SW, 2SW and 3SW.")
    return found | {text: ages.sea_age(3) for text in found if re.match("large|stor", names.plain(text))}


def name_classes(found: Collection[Age], table: Table) -> dict[Age, Age]:
    """Each age as it is, except that jacks and adults take the age that the ages beside them leave."""
    named = {age: age for age in found}
    others = sorted((age for age in found if age.family in ("brood", "sea")), key=lambda age: age.rank)
    if not others:
        return named
    same_kind = ages.total_age if others[0].family == "brood" else ages.sea_age
    if ADULTS in named and len(others) == 1 and not others[0].includes_older:
        named[ADULTS] = same_kind(others[0].last_rank + 1, True)
    if JACKS in named and others[0].rank > (2 if others[0].family == "brood" else 1):
        named[JACKS] = same_kind(others[0].rank - 1, False)
    for word, age in named.items():
        if age != word:
            table.notes.append(f"{table.source}: beside age {others[0].label}, took {word.label} as age {age.label}.")
    return named
