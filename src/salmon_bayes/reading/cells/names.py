"""Recognising headers and labels: by their usual spellings in English and French, or else by their words."""

import re
import unicodedata
from functools import lru_cache


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


ROLES = {
    "year": "year, years, yr, return year, year of return, run year, calendar year, season, annee, annees, an, "
    "annee de retour, annee retour, annee de remontee, spawning year",
    "brood_year": "brood year, brood, by, byr, brood yr, year class, cohort, cohorte, annee de ponte, "
    "annee de naissance",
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

# Each standard word, and the other ways to write it.
_SYNONYMS = {
    "year": "years yr yrs annee annees an saison season ar aar vuosi rok jahr ano aasta gads metai",
    "brood": "by cohort cohorte ponte naissance parent parental",
    "return": "returns ret rtn rtrn returning retour retours remontee remontees montaison montaisons",
    "run": "runs runsize abundance abund abondance",
    "recruits": "recruit rec recs recruitment recrues recrutement",
    "spawners": "spawner spawn spwn spawning spawned escapement escapements esc escape geniteur geniteurs "
    "reproducteurs echappement echappements nosa nosaij",
    "smolts": "smolt saumoneau saumoneaux smoltification outmigration outmigrants devalaison",
    "harvest": "harvests harv catch catches captures capture prises",
    "number": "numbers n no nb nbr num count counts counted nombre effectif effectifs antall antal anzahl liczba",
    "total": "totals tot totaux totale totales sum somme all tous toutes both combined ensemble totalt",
    "age": "ages wiek",
    "sea": "ocean o oc sw salt saltwater marine marin mer",
    "freshwater": "fw fresh douce",
    "river": "riviere system stream watershed creek stock stocks population pop cu conservation elv vassdrag alv "
    "joki rzeka reka upe jogi fluss rio fleuve",
    "name": "nom id code navn",
    "fish": "salmon saumon saumons poissons sockeye chinook coho chum pink steelhead individuals",
    "share": "percent percentage pct perc pourcent pourcentage prop proportion proportions fraction frac part shares "
    "comp composition",
    "female": "females femelle femelles hens",
    "male": "males",
    "adults": "adult adultes adulte",
    "eggs": "egg fecundity fec fecund oeuf oeufs fecondite ova ovules",
    "length": "lengths len lgth longueur fourche lengde fl tl lf poh pohl pof mef meft metf meh",
}
_STANDARD = {other: word for word, others in _SYNONYMS.items() for other in others.split()}
_FILLERS = vocabulary("of the in at per de d du des la le l en a est estimate estimated estimates obs observed")

# A header has a role if it has all of the first words, and no others but the second.
_ONLY = (
    ("brood_year", "brood", "year class"),
    ("smolt_year", "smolts year", "migration"),
    ("smolt_year", "sea entry year", ""),
    ("year", "year", "return run calendar cal spawners harvest adults fishing sample survey migration number"),
    ("freshwater_age", "freshwater", "age year water eau winters"),
    ("freshwater_age", "river age", "year"),
    ("freshwater_age", "smolts age", "year"),
    ("ocean_age", "sea age", "year water class group winters"),
    ("ocean_age", "sea year", "water"),
    ("age", "age", "class classe group groupe category total european euro eu gr gilbert rich scale name year return"),
    ("stock", "river", "name unit"),
    ("female_share", "female share", ""),
    ("female_share", "female p", ""),
    ("count", "number", "fish total return run adults"),
    ("count", "return", "fish total adults terminal"),
    ("count", "run", "fish total size adults terminal"),
)
# A header has a role if it has the first word, and none of the others.
_SPREAD = "sd se cv var min max low high lower upper from log ln share ratio rate index"
_UNLESS = (
    ("length", "length", f"{_SPREAD} eggs ovary gonad number measured sample head fin scale weight smolts class type"),
    (
        "eggs",
        "eggs",
        f"{_SPREAD} length volume vol ml weight wt mass poids masse g gram grams mg kg oz ounce lb diameter diam "
        "diametre size mm cm relative dead retained sample subsample survival date name thousands 1000 000 million "
        "millions take lot tray",
    ),
)
_OTHER_KNOWN = frozenset({"recruits", "spawners", "smolts", "harvest", "area"})


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: 'Année_de  retour' -> 'annee de retour'."""
    text = text.casefold().replace("œ", "oe").replace("%", " percent ").replace("+", " plus ")
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


def squeezed(text: str) -> str:
    return plain(text).replace(" ", "")


def spaced(header: str) -> str:
    """With the words of 'retYr' or 'POHLength' set apart."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)


@lru_cache(maxsize=4096)
def words(header: str) -> frozenset[str]:
    """The standard words of a header: 'Est. TotalEscapement' -> total, spawners."""
    found = []
    for word in re.findall(r"\d+|[^\W\d]+", plain(spaced(header.replace("#", " number ")))):
        joined = re.fullmatch(r"(total|tot|brood|return|ret|run|fork)(.{2,})|(.{3,})(year|yr|name)", word)
        parts = [part for part in joined.groups() if part] if joined and word not in _STANDARD else [word]
        found += parts if all(part in _STANDARD or part in _SYNONYMS or part == "fork" for part in parts) else [word]
    return frozenset(_STANDARD.get(word, word) for word in found) - _FILLERS


_ROLE_OF = {squeezed(alias): role for role, aliases in ROLES.items() for alias in aliases.split(",")}


@lru_cache(maxsize=4096)
def usual_role(header: str) -> str | None:
    """The role of a header that has one of the usual spellings."""
    without_unit = _UNIT.sub("", plain(header))
    return _ROLE_OF.get(without_unit.replace(" ", "")) or _ROLE_OF.get(re.sub(r"[mc]m$", "", squeezed(header)))


@lru_cache(maxsize=4096)
def role_of(header: str) -> str | None:
    """The role that a header names, by its spelling or else by its words."""
    if role := usual_role(header):
        return role
    found = words(header)
    for role, needed, allowed in _ONLY:
        if vocabulary(needed) <= found <= vocabulary(f"{needed} {allowed}"):
            return role
    for role, needed, barred in _UNLESS:
        if needed in found and found.isdisjoint(barred.split()) and len(found) < 9:
            return role
    return None


def is_known(header: str) -> bool:
    """Whether a cell could head a column of any table that is read."""
    found = words(header)
    return bool(role_of(header)) or (len(found) < 3 and not found.isdisjoint(_OTHER_KNOWN))


def unit_of(header: str) -> str | None:
    found = re.search(r"([mc]m)$", plain(header)) or re.search(r"\b([mc]m)\b", plain(spaced(header)))
    return found[1] if found else None


def says_percent(header: str) -> bool:
    return re.search(r"\b(percent\w*|per cent|pct|perc|pourcent\w*|prosent)\b", plain(spaced(header))) is not None
