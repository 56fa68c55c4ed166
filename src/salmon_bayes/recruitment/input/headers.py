"""Which column of a stock-recruitment file is which.

The words mean other things in other files: in a table of returns, `spawners` and `N` are just counts.
"""

import re

from salmon_bayes.errors import AmbiguousInput, column_choice
from salmon_bayes.reading.ages import parse_age
from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.series import series_columns

# In the standard words of `names.words`, so that 'Total escapement' and 'Géniteurs' are spawners too.
_SPELLINGS = {
    "spawners": "spawners, spawning stock, s, e, parents, ssb",
    "eggs": "eggs, egg deposition, eggs deposited, depose d oeufs",
    "recruits": "recruits, r, brood return, brood year return",
    "smolts": "smolts, smolt production, smolt output, smolt run, smolts produits",
    "harvest": "harvest, h, c",
    "run": "run, run size",
    "return": "return",  # the recruits or the run, as the layout decides
    "aged": "aged, sample size, age sample size, age samples, ess, efn, effective sample size",
    "species": "species, espece",
    "use": "use, use flag",
}
_IDLE = names.vocabulary("total number fish adults wild natural nat million millions thousand thousands")
# A unit such as (x1000) or 000s, or the symbol in 'Escapement (S)'.
_ASIDE = re.compile(r"(?i)(?:x ?)?(?:1[, ]?)?000'?s?\b|(?<=\w) ?\([srhcn]\)")
_BARE = {"n": "run", "ntot": "run", "ntotobs": "run", "total": "return", "nage": "aged", "agen": "aged"}
SHARED = ("year", "brood_year", "stock", "age")
CVS = ("spawners_cv", "harvest_cv", "run_cv")
ROLES = (*SHARED, "count", *(role for role in _SPELLINGS if role != "return"), *CVS)


def _content(header: str) -> frozenset[str]:
    words = names.words(_ASIDE.sub(" ", header))
    content = words - _IDLE
    is_symbol = bool(content) and all(len(word) == 1 for word in content)
    if is_symbol and "number" in words:  # n_H counts hatchery fish, though H is the harvest
        return content | {"number"}
    return content


_ROLE_OF = {_content(spelling): role for role, spellings in _SPELLINGS.items() for spelling in spellings.split(",")}


def role_of(header: str) -> str | None:
    words = names.plain(names.spaced(header)).split()
    if "cv" in words:
        counted = role_of(" ".join(word for word in words if word not in ("cv", "percent")))
        counted = {"eggs": "spawners", "return": "run"}.get(counted or "", counted)
        return f"{counted}_cv" if f"{counted}_cv" in CVS else None
    role = _BARE.get(names.squeezed(header)) or _ROLE_OF.get(_content(header))
    return role or ("count" if names.role_of(header) == "count" else None)


def find_roles(table: Table) -> dict[str, int]:
    """The user's choices first, and then the headers."""
    table.allow_roles(ROLES, also=parse_age)
    chosen = {role: table.require_named(header) for role, header in table.chosen.items()}
    roles = {role: column for role, column in chosen.items() if role in ROLES}
    candidates: dict[str, list[int]] = {}
    for column, header in enumerate(table.headers):
        role = role_of(header)
        if role and role not in roles and column not in chosen.values() and table.has_values(column):
            candidates.setdefault(role, []).append(column)
    for role, found in candidates.items():
        exact = [column for column in found if names.squeezed(table.headers[column]) == names.squeezed(role)]
        exact = exact or [column for column in found if not names.words(table.headers[column]) & {"natural", "nat"}]
        if len(exact or found) == 1:
            roles[role] = (exact or found)[0]
        elif role in ROLES and role != "count":
            raise AmbiguousInput(
                f"{table.source} has several columns that could be the {role}: {table.columns(found)}. "
                f'Choose one with --column "{role}={table.headers[found[0]]}", or add them into one.',
                column_choice(role, (table.headers[column] for column in found)),
            )
    for role in SHARED:
        if (shared := table.find(role)) is not None and shared not in roles.values():
            roles[role] = shared
    if "age" not in roles:
        roles.pop("count", None)
    elif "count" not in roles and (by_age := _recruits_of_each_age(table, roles, set(chosen))):
        roles["count"] = roles.pop(by_age)
    if "year" not in roles and "spawners" not in chosen and (parents := _parents(table, roles)) is not None:
        roles["spawners"] = parents
    _keep_one_of_each(roles, set(chosen))
    if not roles.keys() & {"spawners", "eggs"} and not roles.keys() >= {"run", "harvest"}:
        has_ages = any("spawners" in names.words(header) and age_in_header(header) for header in table.headers)
        raise AmbiguousInput(
            f"{table.source} has no column for the spawners or eggs. Its columns are: {table.columns()}. Rename one, "
            f"or give --column spawners=HEADER.{' A river file turns spawners by age into eggs.' * has_ages}",
            column_choice("spawners", table.headers),
        )
    table.roles = {column: role for role, column in roles.items()}
    return roles


def _parents(table: Table, roles: dict[str, int]) -> int | None:
    """As 'Brood year spawners'. Beside that, a plain 'Escapement' is of their offspring."""
    found = [
        column
        for column, header in enumerate(table.headers)
        if _content(header) - {"year"} == {"brood", "spawners"} and not all(map(dates.likely_year, table.cells(column)))
    ]
    if not found and not roles.keys() & {"spawners", "eggs"}:
        found = series_columns(table, "spawners")
    return found[0] if len(found) == 1 and table.is_numeric(found[0]) else None


def _recruits_of_each_age(table: Table, roles: dict[str, int], chosen: set[str]) -> str | None:
    """The role of a column that differs between the ages of a year, and so counts each age's fish."""
    clock = roles.get("brood_year", roles.get("year"))
    keys = [column for column in (roles.get("stock"), clock) if column is not None]

    def distinct_rows(columns: list[int]) -> int:
        return len({tuple(row[column] for column in columns) for row in table.rows})

    for role in ("recruits", "return"):
        if role in roles.keys() - chosen and distinct_rows([*keys, roles[role]]) > distinct_rows(keys):
            return role
    return None


def _keep_one_of_each(roles: dict[str, int], chosen: set[str]) -> None:
    """Eggs go with smolts, and spawners with recruits, unless the user has chosen otherwise."""
    if roles.keys() >= {"recruits", "smolts"}:
        del roles["recruits" if "smolts" in chosen else "smolts"]
    if roles.keys() >= {"spawners", "eggs"}:
        wants_eggs = "eggs" in chosen or ("smolts" in roles and "spawners" not in chosen)
        del roles["spawners" if wants_eggs else "eggs"]
