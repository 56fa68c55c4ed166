"""The description of a table of returns."""

from collections.abc import Sequence
from dataclasses import replace

from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.ages import ALL_AGES, parse_age
from salmon_bayes.reading.guess import clock, counts, keys, likes, roles, totals
from salmon_bayes.reading.guess.beside import Beside, describe_ages
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.guess.repeats import check_days
from salmon_bayes.reading.guess.series import OWN_YEAR, describe_beside
from salmon_bayes.reading.reconcile.fish import Remarks
from salmon_bayes.reading.reconcile.series import series_of
from salmon_bayes.reading.records import COVARIATE

ROLES = (*keys.CLOCKS, "age", "freshwater_age", "ocean_age", "count", "stock", "run", "spawners", "smolts", "ignore")


def describe_returns(part: Part, covariates: Sequence[str] = (), of_spawners: bool = False) -> None:
    """`covariates` are headers. In a table `of_spawners`, no harvest is added."""
    table = part.table
    table.allow_roles(ROLES, also=parse_age)
    predictors = [column for header in covariates if (column := table.named(header)) is not None]
    reserved = {*predictors, *roles.removals(part, range(len(table.headers)) if of_spawners else ())}
    wide = describe_ages(part, reserved)
    table.used |= reserved
    part.add(*([wide] if wide else counts.count_columns(part)))
    read = table.locate_all(name for column in part.description.column for name in column.name)
    check_days(part, read)
    likes.check_no_row_is_a_forecast(part, read)
    stocks, remarks = part.trial(*part.description.column), Remarks(table.source)
    found = {fish.stock: series.counts for fish in stocks if (series := series_of(fish, remarks))}
    found |= {fish.stock: fish.aged["age_share"] for fish in stocks if "age_share" in fish.aged}
    if not found:
        blank = part.doubt(f"{table.columns(read)} has no counts: all are blank.")
        raise next(iter(part.refused.values()), blank)
    beside = Beside(part, read, list(found.values()), {fish.stock: fish for fish in stocks})
    clock.settle_clock(beside)
    if part.description.year_of == "brood" and beside.ages == [ALL_AGES] and _are_pinks(beside):
        part.say(column=tuple(replace(own, age=("2",)) for own in part.description.column))
        table.notes.append(f"{table.source}: took the fish as pink salmon, which all return at age 2.")
    likes.check_labels(beside)
    if not totals.describe_totals(beside):
        likes.check_no_fuller_count(beside)
        likes.check_likes(beside)
    for role in OWN_YEAR:
        describe_beside(part, role, read)
    said = part.description
    renamed = {"run": "recruits"} if said.year_of == "brood" else {}
    if {column.holds for column in said.column} == {"count"} and not said.name:  # as on a sheet named Catch
        renamed["count"] = {"spawners": "spawners", "harvest": "harvest"}.get(roles.holds_in(said.sheet), "count")
    part.say(column=tuple(replace(own, holds=renamed.get(own.holds, own.holds)) for own in said.column))
    if predictors:
        part.add(part.column(predictors, COVARIATE))
    keys.describe_remarks(part)


def _are_pinks(beside: Beside) -> bool:
    """They need no ages in a brood table."""
    table, years = beside.table, {int(year) for counts in beside.stocks for year in counts.years}
    species = [cell for c, header in enumerate(table.headers) if "species" in header.lower() for cell in table.cells(c)]
    texts = set(species) or [" ".join(map(str, (*table.headers, *table.titles)))]
    in_alternate_years = len(years) > 4 and len({year % 2 for year in years}) == 1
    return in_alternate_years or all("pink" in names.plain(str(text)).split() for text in texts)
