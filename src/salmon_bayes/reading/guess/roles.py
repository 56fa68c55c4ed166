"""What the columns without an age hold, by their headers. The same words mean the same to every command."""

import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from salmon_bayes.reading.cells import names, units
from salmon_bayes.reading.cells.age_headers import is_measure
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.reconcile.counts import USUAL_GAP

# In the standard words of `names.words`, so that 'Total escapement' and 'Géniteurs' are spawners too.
_SPELLINGS = {
    "spawners": "spawners, spawning stock, s, e, parents, ssb",
    "eggs": "eggs, egg deposition, eggs deposited, depose d oeufs",
    "recruits": "recruits, r, brood return, brood year return",
    "smolts": "smolts, smolt production, smolt output, smolt run, smolts produits",
    "harvest": "harvest, h, c",
    "run": "run, run size",
    "return": "return",  # the recruits or the run, as the years decide
    "aged": "aged, sample size, age sample size, age samples, ess, efn, effective sample size",
}
_IDLE = names.vocabulary("total number fish adults wild natural nat million millions thousand thousands")
# A unit such as (x1000) or 000s, or the symbol in 'Escapement (S)'.
_ASIDE = re.compile(r"(?i)(?:x ?)?(?:1[, ]?)?000'?s?\b|(?<=\w) ?\([srhcn]\)")
_BARE = {"n": "run", "ntot": "run", "ntotobs": "run", "total": "return", "nage": "aged", "agen": "aged"}
CVS = ("spawners_cv", "harvest_cv", "run_cv")
ROLES = (*(role for role in _SPELLINGS if role != "return"), *CVS)
_SERIES = names.vocabulary("total number fish brood year pred abundance run production effective")
_FISHERIES = names.vocabulary(
    "commercial comm subsistence sport recreational personal tribal treaty fsc angling angled rod rods net nets "
    "troll gillnet seine retained kept killed landed landings fishery fisheries"
)
_REMOVALS = names.vocabulary("removals removal removed mortality mortalities")
_ANY_FISH = names.vocabulary("total number fish adults use and hatchery wild natural inriver terminal sea prespawn")
_NOT_TAKEN = names.vocabulary("share year limit quota goal target allowable allowed tac cap rate rates cv sd se var")


def content(header: str) -> frozenset[str]:
    """A short form only names a role by itself: n_H counts hatchery fish, and n_rec tags that were recovered."""
    words, written = names.words(_ASIDE.sub(" ", header)), names.plain(names.spaced(header)).split()
    telling = words - _IDLE
    is_short = all(len(word) == 1 for word in telling) or "rec" in written
    return telling | {"number"} if telling and is_short and "number" in words else telling


_ROLE_OF = {content(spelling): role for role, spellings in _SPELLINGS.items() for spelling in spellings.split(",")}


@lru_cache(maxsize=1024)
def role_of(header: str) -> str | None:
    words = names.plain(names.spaced(header)).split()
    if "cv" in words:
        counted = role_of(" ".join(word for word in words if word not in ("cv", "percent")))
        counted = {"eggs": "spawners", "return": "run"}.get(counted or "", counted)
        return f"{counted}_cv" if f"{counted}_cv" in CVS else None
    return _BARE.get(names.squeezed(header)) or _ROLE_OF.get(content(header))


def holds_in(headers: Iterable[str]) -> str:
    """What all the headers say that their fish are; "count" if they do not say."""
    words = names.words(" ".join(headers))
    if kind := next((word for word in ("index", "smolts") if word in words), None):
        return kind
    parts = words & {"spawners", "harvest"}
    if len(parts) == 1:  # 'Spawning run' is spawners, and 'Catch + escapement' is the run
        return min(parts)
    return "run" if parts or words & {"run", "return", "recruits"} else "count"


def series_columns(part: Part, role: str) -> list[int]:
    """The columns whose header says spawners, or smolts, and nothing that narrows it, such as an age or a sex."""
    table = part.table
    if role in table.chosen:
        return [table.require_named(table.chosen[role])]
    neutral = _SERIES | {"adults"} if role == "spawners" else _SERIES
    found = [
        column
        for column, header in enumerate(table.headers)
        if (part.words(column) - neutral == {role} or (header, role) == ("S", "spawners"))
        and not str(names.role_of(header)).endswith("year")
        and table.is_numeric(column)
    ]
    # Some of an escapement may be taken, or die, before it spawns.
    return [column for column in found if "spawn" in names.plain(table.headers[column])] or found


def removals(part: Part, among: Iterable[int]) -> list[int]:
    """Catches in any unit, and other removals such as broodstock; never a rate, a CV or a quota."""
    headers = {c: part.table.headers[c] for c in among if not part.words(c) & _NOT_TAKEN}
    bare = {c: re.sub(rf"(?i)\b({units.WEIGHTS})\b", " ", names.plain(names.spaced(own))) for c, own in headers.items()}
    words = {c: names.words(own) - _ANY_FISH for c, own in bare.items() if not is_measure(own)}
    caught = [c for c, own in words.items() if "harvest" in own or (own and own <= _FISHERIES)]
    in_fish = [words[column] for column in caught if not is_measure(headers[column])]
    caught = [c for c in caught if not (is_measure(headers[c]) and words[c] in in_fish)]  # the same catch, weighed
    removed = [column for column, own in words.items() if caught and own and own <= _REMOVALS]
    return sorted({*caught, *removed, *(c for c in words if "broodstock" in names.squeezed(headers[c]))})


def only_harvest(part: Part, spawners: int, taken: list[int], role: str) -> int:
    """The one of the `taken` columns that is all the harvest, and can be added to the spawners."""
    table = part.table
    sums = table.peek_sum(taken)
    totals = [c for c in taken if "total" in part.words(c) or (taken[2:] and adds_up(sums / 2, table.peek(c)))]
    harvest = totals[0] if len(totals) == 1 else taken[0]
    if taken[1:] and len(totals) != 1:
        doubt = "some would be left out of the run, or counted twice"
    elif units.unit_of(table.headers[spawners]) != units.unit_of(table.headers[harvest]):
        doubt = "their headers give different units"
    elif part.words(harvest) & {"release", "released", "releases"}:
        doubt = "fish that were released may be among the spawners"
    elif "harvest" not in part.words(harvest) and role_of(table.headers[harvest]) != "harvest":
        doubt = f"'{table.headers[harvest]}' may not be a harvest"
    else:
        return harvest
    finding = f"{table.columns([spawners, *taken])} do not show what the whole run is, since {doubt}."
    raise part.doubt(finding, role, taken if role == "harvest" else [spawners, *taken])


def adds_up(sums: np.ndarray, whole: np.ndarray | float, within: float = USUAL_GAP) -> bool:
    """In the usual row."""
    known = (sums > 0) & (whole > 0)
    return bool(known.any() and np.median(abs(sums / np.where(known, whole, 1) - 1)[known]) <= within)


def falls_short(fish: np.ndarray, parts: np.ndarray) -> float:
    """The share of rows in which `fish` are clearly fewer than `parts`. A run never is; a brood's recruits may be."""
    known = np.isfinite(fish + parts)
    return float((fish < 0.9 * parts)[known].mean()) if known.any() else 0
