"""Recognising headers and labels, in English and French."""

import re
import unicodedata
from functools import lru_cache

ROLES = {
    "year": "year, years, yr, return year, year of return, run year, calendar year, season, annee, annees, an, "
    "annee de retour, annee retour, annee de remontee, spawning year",
    "brood_year": "brood year, brood, by, brood yr, year class, cohort, cohorte, annee de ponte, annee de naissance",
    "smolt_year": "smolt year, annee de smoltification, annee de devalaison",
    "age": "age, ages, age class, age group, total age, size class, size group, classe d age, groupe d age",
    "freshwater_age": "freshwater age, fw age, fw, river age, freshwater, age fw, age d eau douce, age eau douce, "
    "age de riviere",
    "ocean_age": "ocean age, sea age, o age, sw age, sw, marine age, saltwater age, ocean, age sw, sea winters, "
    "age de mer, age mer, age marin",
    "count": "count, counts, number, numbers, n, abundance, returns, return, run, total return, fish, "
    "number of fish, escapement, spawners, nombre, effectif, effectifs, retour, retours, abondance, "
    "echappement, geniteurs",
    "stock": "stock, stock name, river, river name, population, riviere, cours d eau",
    "length": "length, fork length, fl, tl, total length, len, body length, mef, meft, size, longueur, "
    "longueur a la fourche, longueur fourche, longueur totale, lf, lt, taille, mean length",
    "eggs": "eggs, fecundity, egg count, egg number, number of eggs, total eggs, total fecundity, n eggs, "
    "eggs per female, oeufs, fecondite, nombre d oeufs, nb oeufs",
    "group": "group, groupe",
    "stage": "stage, life stage, stade",
    "class": "class, sex class, category, classe, categorie",
    "sample_size": "sample size, sample, sampled, n sampled, taille d echantillon, echantillon",
    "total_sd": "total sd",
    "measured": "measured, n measured, length n, mesures",
    "sexed": "sexed, n sexed, sexes",
    "female_share": "female share, share female, proportion female, female proportion, part de femelles",
    "female_percent": "female percent, percent female, percent females, pourcentage de femelles",
    "low": "low, from, lower, min",
    "high": "high, to, upper, max",
    "share": "share, fraction, proportion, percent",
}
_UNIT = re.compile(r"(?: in| en)? (mm|cm)$")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: 'Année_de  retour' -> 'annee de retour'."""
    text = text.casefold().replace("œ", "oe").replace("%", " percent ").replace("+", " plus ")
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


def squeezed(text: str) -> str:
    return plain(text).replace(" ", "")


_ROLE_OF = {squeezed(alias): role for role, aliases in ROLES.items() for alias in aliases.split(",")}


def role_of(header: str) -> str | None:
    words = _UNIT.sub("", plain(header))
    return _ROLE_OF.get(words.replace(" ", "")) or _ROLE_OF.get(re.sub(r"[mc]m$", "", squeezed(header)))


def unit_of(header: str) -> str | None:
    found = re.search(r"([mc]m)$", plain(header))
    return found[1] if found else None


def says_percent(header: str) -> bool:
    return re.search(r"\b(percent\w*|per cent|pct|perc|pourcent\w*|prosent)\b", plain(header)) is not None
