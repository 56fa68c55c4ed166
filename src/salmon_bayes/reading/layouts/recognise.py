"""Which layout a table of returns has."""

from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.summaries import is_all_ages
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.layouts import keys, tidy, totals_only, wide
from salmon_bayes.reading.guess.age_columns import choose_age_columns
from salmon_bayes.reading.layouts.reshaped import Reshaped


def reshape(table: Table, reserved: frozenset[int]) -> Reshaped:
    """`reserved` columns are covariates."""
    clocks = keys.find_clocks(table)
    roles = tidy.find_age_roles(table)
    if roles and roles.age is not None and all(map(is_all_ages, table.cells(roles.age))):
        table.used.add(roles.age)
        return totals_only.reshape(table, reserved)
    if roles and not _only_describes_ages(table, roles):
        return tidy.reshape(table, roles, reserved)
    if columns := choose_age_columns(table, reserved | set(clocks.values()), next(iter(clocks.values()))):
        return wide.reshape(table, columns)
    if roles := roles or tidy.unnamed_ages(table):
        return tidy.reshape(table, roles, reserved)
    return totals_only.reshape(table, reserved)


def _only_describes_ages(table: Table, roles: tidy.AgeRoles) -> bool:
    """As 'Return age' does, with a mean, beside a column for each age."""
    is_certain = any(names.usual_role(table.headers[c]) for c in (roles.age, roles.sea) if c is not None)
    is_chosen = "age" in table.chosen or "ocean_age" in table.chosen
    return not (is_certain or is_chosen) and sum(age_in_header(header) is not None for header in table.headers) > 1
