"""Which kind of table a file holds, as far as its headers tell."""

from collections.abc import Sequence

from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.description import FIELD_COUNTS, SHARES, Description
from salmon_bayes.reading.guess.catches import holds_catches
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.guess.roles import series_columns
from salmon_bayes.reading.guess.series import OWN_YEAR
from salmon_bayes.reading.yearly import YearlyTable
from salmon_bayes.transitions.data import is_censuses

# Each kind, and what reads it.
KINDS = {
    "returns": "forecast and advise",
    "spawners": "forecast --spawners",
    "smolts": "forecast --smolts",
    "covariates": "forecast --covariate-file",
    "recruitment": "recruitment",
    "abundance": "abundance",
    "daily": "inseason",
    "fecundity": "fecundity",
    "samples": "targets and advise",
    "censuses": "transitions",
    "growth": "growth",
    "matrix": "lifecycle",
    "records": "abundance and inseason",
}


def kind_of(file: YearlyTable) -> str:
    return _by_headers(file.parts[0]) if file.is_guess else _described(file.descriptions)


def _described(tables: Sequence[Description]) -> str:
    columns = [column for table in tables for column in table.column]
    held = {column.holds for column in columns} - {"covariate"}
    has_ages = any(table.has_age_rows for table in tables) or any(own.age or own.each == "age" for own in columns)
    if any(table.date and not table.add for table in tables):
        return "records"
    if held & {*FIELD_COUNTS, *SHARES, "effort", "released"}:
        return "abundance"
    if held & {"spawners", "eggs"} and held & {"recruits", "smolts"} and not has_ages:
        return "recruitment"
    if held in ({"spawners"}, {"smolts"}) and not has_ages:
        return held.pop()
    return "returns" if held else "covariates"


def _by_headers(part: Part) -> str:
    table = part.table
    roles = {names.role_of(header) for header in table.headers} | set(table.chosen)
    words = {word for header in table.headers for word in names.words(header)} | set(table.chosen)
    has_years = bool(roles & {"year", "brood_year", "smolt_year"}) or any(map(dates.year_in, table.cells(0)))
    has_ages = bool(roles & {"age", "ocean_age"}) or sum(bool(age_in_header(h)) for h in table.headers) > 1
    if {"length", "eggs"} <= roles or {"slope", "intercept"} <= words:
        return "fecundity"
    if holds_catches(table):
        return "abundance"
    if is_censuses(table):
        return "censuses"
    has_sizes = "length" in roles and "count" not in roles
    is_sampled = has_sizes or roles & {"measured", "sexed", "female_share", "female_percent"}
    if has_years and roles & {"age", "ocean_age", "group"} and is_sampled:
        return "samples"
    if {"low", "high"} <= roles or (has_sizes and roles & {"age", "freshwater_age"}):
        return "growth"
    if not has_years and "length" in roles:
        return "fecundity"
    if any(names.squeezed(own) == "stock" and table.is_numeric(c) for c, own in enumerate(table.headers)):
        words.add("spawners")  # as in "stock and recruits"
    if _is_recruitment(words, has_ages):
        return "recruitment"
    if not has_years and len(table.headers) - len(table.rows) < 3 and not roles & {"count", "length", "eggs"}:
        return "matrix" if len(table.rows) <= 3 * len(table.headers) else "returns"
    numeric = [c for c, header in enumerate(table.headers) if header and table.is_numeric(c)]
    if not has_ages and len(numeric) <= 2 and "count" not in table.chosen:
        return next((role for role in OWN_YEAR if series_columns(part, role)), "returns")
    return "returns"


def _is_recruitment(words: set[str], has_ages: bool) -> bool:
    """A table with ages is shown as returns, unless it has what only `recruitment` reads."""
    if not words & {"spawners", "eggs"}:
        return False
    if has_ages:
        return bool(words & {"harvest", "run"} and words & {"aged", "cv"}) and "forecasting" not in words
    return bool(words & {"recruits", "smolts", "harvest"})
