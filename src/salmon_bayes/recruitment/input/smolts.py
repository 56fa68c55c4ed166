"""Smolts by the year that they went to sea -> the smolts of each brood.

Eggs laid in the autumn of one year hatch in the next, so a smolt of age 1 leaves two years after its brood year.
"""

from collections.abc import Mapping

import pandas as pd

from salmon_bayes.errors import AmbiguousInput, InputError, column_choice, listing
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table, span
from salmon_bayes.reading.layouts import keys
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.reading.series import series_columns
from salmon_bayes.recruitment.input import broods
from salmon_bayes.recruitment.input.data import Stock, Stocks
from salmon_bayes.recruitment.input.rows import pick
from salmon_bayes.recruitment.input.runs import ROUNDING

SMOLT_AGES = tuple(map(str, range(1, 9)))
LEAST_AGED = 0.7  # several ages that make up less of the total than this are a sample of it
_AGE_WORDS = names.vocabulary("smolts age plus s year number freshwater fw")


def read_smolts(table: Table, stock: str, usual_shares: Mapping[int, float] | None) -> pd.DataFrame:
    """(year, smolt age). `usual_shares` split the totals of years that have no ages."""
    table.allow_roles(("year", "smolt_year", "stock", "smolts", *SMOLT_AGES))
    clocks = keys.find_clocks(table)
    if (clock := clocks.get("smolt_year", clocks.get("year"))) is None:
        raise InputError(f"{table.source} needs a column 'year', with the year in which the smolts went to sea.")
    drop_summaries(table, clock)
    if len(set(stocks := keys.read_stocks(table))) > 1:
        stock = pick(stock, list(dict.fromkeys(stocks)))
        table.keep([name == stock for name in stocks])
    years, ages, totals = table.years(clock), _age_columns(table), series_columns(table, "smolts")
    if totals[1:] or not (totals or ages):
        raise AmbiguousInput(
            f"{table.source} needs one column of smolts, or one for each smolt age. Its columns are: "
            f"{table.columns()}. Name it with `columns = {{ smolts = HEADER }}`.",
            column_choice("smolts", table.headers),
        )
    by_age = pd.DataFrame({age: table.values(column) for age, column in ages.items()}, index=years)
    total = pd.Series(table.values(totals[0]) if totals else float("nan"), years)
    table.refuse_repeats((year if year > 0 else None for year in years.tolist()), clock, "year")
    table.check()

    by_age = _fill_to_the_total(by_age, total, usual_shares, table).dropna(how="all").sort_index()
    if by_age.empty:
        raise InputError(
            f"{table.source} has no smolts by age, so they cannot be traced to their broods. Add columns such as "
            "'Smolts 1+', or give the usual shares, as in `ages = { 1 = 0.8, 2 = 0.2 }`."
        )
    table.describe(f"smolts of ages {listing(by_age.columns)}; years {span(by_age.index)}")
    return by_age


def _age_columns(table: Table) -> dict[int, int]:
    """Headers such as 'Smolts 1+'; or, if none says smolts, such as '1+' and 'Age 2'."""
    if chosen := {int(age): table.require_named(table.chosen[age]) for age in SMOLT_AGES if age in table.chosen}:
        return chosen
    found = [
        (int(min(rest)), column, "smolts" in names.words(header))
        for column, header in enumerate(table.headers)
        if len(rest := names.words(header) - _AGE_WORDS) == 1 and min(rest) in SMOLT_AGES and table.has_values(column)
    ]
    found = [own for own in found if own[2]] or found
    if len({age for age, _, _ in found}) < len(found):
        raise InputError(f"{table.source} has two columns for one smolt age: {table.columns(c for _, c, _ in found)}.")
    return {age: column for age, column, _ in sorted(found)}


def _fill_to_the_total(
    by_age: pd.DataFrame, total: pd.Series, usual_shares: Mapping[int, float] | None, table: Table
) -> pd.DataFrame:
    aged = by_age.sum(axis=1, min_count=1)
    rest = total - aged
    are_percent = (abs(aged.dropna() - 100) < 2).all() and total.notna().any()
    if len(by_age.columns) > 1 and (are_percent or (aged / total).median() < LEAST_AGED):
        table.notes.append(f"{table.source}: the smolt ages are taken as a sample of the total.")
        by_age = by_age.mul(total / aged, axis=0)
    elif aged.max() <= 1 < total.median():
        raise InputError(f"{table.source} has the share of only one smolt age. Give every age, or numbers of smolts.")
    elif (rest < -ROUNDING * total).any():
        years = listing(total.index[rest < -ROUNDING * total], 8)
        raise InputError(f"{table.source}: the smolts by age are more than their total in {years}.")
    elif (rest > ROUNDING * total).any():
        older = by_age.columns.max() + 1
        table.notes.append(f"{table.source}: the smolts that are in the total but in no age are taken as age {older}.")
        by_age = by_age.join(rest.clip(lower=0).where(by_age.notna().all(axis=1)).rename(older))
    if usual_shares and (unaged := total[aged.isna()].dropna()).size:
        table.notes.append(
            f"{table.source}: {len(unaged)} years are split by the usual smolt ages. That blurs strong and weak "
            "broods together, so the curve may level off too soon."
        )
        split = pd.DataFrame({age: unaged * share for age, share in usual_shares.items()})
        by_age = pd.concat([by_age.dropna(how="all"), split])
        return by_age.fillna(dict.fromkeys(set(by_age.columns) - set(usual_shares), 0)).sort_index(axis=1)
    return by_age


def eggs_to_smolts(river: str, eggs: pd.Series, smolts: pd.DataFrame, notes: list[str]) -> Stocks:
    """`eggs` is by year of spawning, and `smolts` is as `read_smolts` gives it."""
    recruits = broods.from_returns(smolts.set_axis(smolts.columns + 1, axis=1)).reindex(eggs.index)
    pairs = pd.DataFrame({"spawners": eggs, "recruits": recruits}).rename_axis("year").reset_index()
    left_out: list[str] = []
    usable = broods.usable(pairs, dated=True, summed=True, notes=left_out)
    years = tuple(usable["year"].iloc[[0, -1]].tolist()) if len(usable) else ()
    meanings = (Meaning(holds, False, 1, river, year_of="brood", years=years) for holds in ("eggs", "smolts"))
    return Stocks(river, [Stock(river, "", usable, eggs, None, left_out)], True, "eggs", "smolts", notes, *meanings)
