"""Which column of a stock-recruitment file is which.

The words mean other things in other files: in a table of returns, `spawners` and `N` are just counts.
"""

import re
from dataclasses import dataclass

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.ages import Age, parse_age
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.table import Table

_WORDS = {
    "spawners": "spawners, spawner, spawn, spawning escapement, spawning stock, escapement, esc, s, parents, ssb, "
    "geniteurs, echappement, reproducteurs",
    "eggs": "eggs, egg, egg deposition, eggs deposited, oeufs, depose d oeufs",
    "recruits": "recruits, recruit, recruitment, rec, r, brood return, brood returns, recrues, recrutement",
    "smolts": "smolts, smolt, saumoneaux",
    "harvest": "harvest, harv, catch, h, c, captures, prises",
    "run": "run, run size, n",
    "returns": "returns, return, total, retour, retours",
    "aged": "aged, n aged, fish aged, number aged, sample size, age sample size, n age, age n, ess, efn",
    "species": "species, espece",
    "use": "use, use flag",
}
_ROLE_OF = {names.squeezed(word): role for role, words in _WORDS.items() for word in words.split(",")}
_FILLER = re.compile(r"\b(total|tot|obs|observed|est|estimated?|number of|adult|millions?|thousands?|fish|in|of)\b")
_SHARED = ("year", "brood_year", "stock", "age")
CVS = ("spawners_cv", "harvest_cv", "run_cv")
ROLES = (*_SHARED, "count", *(role for role in _WORDS if role != "returns"), *CVS)


@dataclass(frozen=True)
class Columns:
    roles: dict[str, int]
    ages: dict[int, Age]


def role_of(header: str) -> str | None:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    words = names.plain(spaced).split()
    if "cv" in words:
        counted = role_of(" ".join(word for word in words if word not in ("cv", "percent")))
        counted = {"eggs": "spawners", "returns": "run"}.get(counted or "", counted)
        return f"{counted}_cv" if f"{counted}_cv" in CVS else None
    for text in (header, _FILLER.sub("", " ".join(words))):
        if role := _ROLE_OF.get(names.squeezed(text)):
            return role
    return shared if (shared := names.role_of(header)) in (*_SHARED, "count") else None


def age_of(header: str) -> Age | None:
    """Also A3, R1.2, p_4 and 'Age 4 (%)'."""
    bare = re.sub(r"^(?:prop|pct|[anpqr])[\s._-]*(?=\d|age)|[\s(]*%\)?$", "", header.strip(), flags=re.IGNORECASE)
    return parse_age(bare)


def recognise(table: Table) -> Columns:
    """The user's choices first, and then the headers."""
    table.allow_roles(ROLES, also=parse_age)
    chosen = {role: table.require_named(header) for role, header in table.chosen.items()}
    roles = {role: column for role, column in chosen.items() if role in ROLES}
    ages = {column: age for role, column in chosen.items() if (age := parse_age(role))}
    free = [c for c in range(len(table.headers)) if c not in chosen.values() and table.has_values(c)]
    ages = ages or {column: age for column in free if (age := age_of(table.headers[column]))}
    candidates: dict[str, list[int]] = {}
    for column in free:
        if column not in ages and (role := role_of(table.headers[column])) and role not in roles:
            candidates.setdefault(role, []).append(column)
    for role, found in candidates.items():
        exact = [column for column in found if names.squeezed(table.headers[column]) == names.squeezed(role)]
        if len(exact or found) == 1:
            roles[role] = (exact or found)[0]
        elif role in ROLES:
            raise InputError(
                f"{table.source} has several columns that could be the {role}: {table.columns(found)}. "
                f'Choose one with --column "{role}={table.headers[found[0]]}", or add them into one.'
            )
    for usual, other in (("spawners", "eggs"), ("recruits", "smolts")):
        if usual in roles and other in roles:
            del roles[usual if other in chosen else other]
    if "spawners" not in roles and "eggs" not in roles:
        raise InputError(
            f"{table.source} has no column for the spawners or eggs. Its columns are: {table.columns()}. "
            "Rename one, or give --column spawners=HEADER."
        )
    if len(set(ages.values())) < len(ages):
        raise InputError(f"{table.source} has two columns for one age: {listing(table.headers[c] for c in ages)}.")
    return Columns(roles, ages)
