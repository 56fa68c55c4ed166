"""Smolts by the year that they went to sea -> the smolts of each brood.

Eggs laid in the autumn of one year hatch in the next, so a smolt of age 1 leaves two years after its brood year.
"""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells.table import span
from salmon_bayes.reading.guess.series import describe_series
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.reading.reconcile.fish import fish_of
from salmon_bayes.reading.yearly import YearlyTable
from salmon_bayes.recruitment.input import broods
from salmon_bayes.recruitment.input.data import Stock, Stocks, pick
from salmon_bayes.recruitment.input.runs import ROUNDING

LEAST_AGED = 0.7  # several ages that make up less of the total than this are a sample of it


def read_smolts(table: YearlyTable, stock: str, usual_shares: Mapping[int, float] | None) -> pd.DataFrame:
    """(year, smolt age). `usual_shares` split the totals of years that have no ages."""
    with table.asking():
        records = table.read(partial(describe_series, role="smolts", by_age=True)).of_every_stock()
    stocks = {fish.stock: fish for fish in fish_of(records.frame)}
    fish = stocks[pick(stock, list(stocks)) if len(stocks) > 1 else next(iter(stocks))]
    years = records.frame["year"].unique()
    aged = fish.aged.get("smolts") or fish.aged.get("age_sample") or fish.aged.get("age_share")
    if any(counts.clock == "brood" for counts in (*fish.aged.values(), *fish.whole.values())):
        raise InputError(f"{table.source} must give the year in which the smolts went to sea.")
    by_age = pd.DataFrame({age.rank: aged.at(years, age) for age in aged.ages} if aged else {}, index=years)
    total = pd.Series(fish.whole["smolts"].at(years) if "smolts" in fish.whole else float("nan"), years)
    by_age = _fill_to_the_total(by_age, total, usual_shares, table).dropna(how="all").sort_index()
    if by_age.empty:
        raise InputError(
            f"{table.source} has no smolts by age, so they cannot be traced to their broods. Add columns such as "
            "'Smolts 1+', or give the usual shares, as in `ages = { 1 = 0.8, 2 = 0.2 }`."
        )
    table.describe(records, f"smolts of ages {listing(by_age.columns)}; years {span(by_age.index)}", records.frame)
    return by_age


def _fill_to_the_total(
    by_age: pd.DataFrame, total: pd.Series, usual_shares: Mapping[int, float] | None, table: YearlyTable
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
    waits = smolts.columns.to_numpy(int) + 1
    recruits = broods.from_returns(smolts.index.to_numpy(), waits, smolts.to_numpy(float)).reindex(eggs.index)
    left_out: list[str] = []
    usable = broods.usable(eggs.index.to_numpy(), eggs.to_numpy(), recruits.to_numpy(), True, True, left_out)
    years = tuple(usable["year"].iloc[[0, -1]].tolist()) if len(usable) else ()
    meanings = (Meaning(holds, False, 1, river, year_of="brood", years=years) for holds in ("eggs", "smolts"))
    return Stocks(river, [Stock(river, "", usable, eggs, None, left_out)], True, "eggs", "smolts", notes, *meanings)
