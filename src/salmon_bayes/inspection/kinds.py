"""Which kind of table a file holds, as far as its headers tell."""

from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.series import OWN_CLOCK, series_columns
from salmon_bayes.transitions.data import is_censuses

# Each kind, and what reads it.
KINDS = {
    "returns": "forecast and advise",
    "spawners": "forecast --spawners",
    "smolts": "forecast --smolts",
    "covariates": "forecast --covariate-file",
    "recruitment": "recruitment",
    "fecundity": "fecundity",
    "samples": "targets and advise",
    "censuses": "transitions",
    "growth": "growth",
    "matrix": "lifecycle",
}


def kind_of(table: Table) -> str:
    roles = {names.role_of(header) for header in table.headers} | set(table.chosen)
    words = {word for header in table.headers for word in names.words(header)} | set(table.chosen)
    has_years = bool(roles & {"year", "brood_year", "smolt_year"}) or any(map(dates.likely_year, table.cells(0)))
    has_ages = bool(roles & {"age", "ocean_age"}) or sum(bool(age_in_header(h)) for h in table.headers) > 1
    if {"length", "eggs"} <= roles or {"slope", "intercept"} <= words:
        return "fecundity"
    if is_censuses(table):
        return "censuses"
    if has_years and roles & {"age", "ocean_age", "group"} and _has_sample_roles(roles):
        return "samples"
    if {"low", "high"} <= roles or ("length" in roles and roles & {"age", "freshwater_age"} and "count" not in roles):
        return "growth"
    if not has_years and "length" in roles:
        return "fecundity"
    if _is_recruitment(words, has_ages):
        return "recruitment"
    if not has_years and len(table.headers) - len(table.rows) < 3 and not roles & {"count", "length", "eggs"}:
        return "matrix" if len(table.rows) <= 3 * len(table.headers) else "returns"
    numeric = [c for c, header in enumerate(table.headers) if header and table.is_numeric(c)]
    if not has_ages and len(numeric) <= 2 and "count" not in table.chosen:
        return next((role for role in OWN_CLOCK if series_columns(table, role)), "returns")
    return "returns"


def _has_sample_roles(roles: set[str | None]) -> bool:
    return bool(roles & {"measured", "sexed", "female_share", "female_percent"}) or (
        "length" in roles and "count" not in roles
    )


def _is_recruitment(words: set[str], has_ages: bool) -> bool:
    """A table with ages is shown as returns, unless it has what only `recruitment` reads."""
    if not words & {"spawners", "eggs"}:
        return False
    if has_ages:
        return bool(words & {"harvest", "run"} and words & {"aged", "cv"}) and "forecasting" not in words
    return bool(words & {"recruits", "smolts", "harvest"})
