"""In a table by year of return, the counts of a row must all be of that year."""

import re
from collections.abc import Sequence

import numpy as np

from salmon_bayes.errors import AmbiguousInput, Choice, column_choice
from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.reconcile.counts import Counts
from salmon_bayes.reading.guess.beside import Beside

_OFFSET = re.compile(
    r"(?i)\((?:year ?|yr ?)?[tiynx]? ?[+-] ?\d\)|(?:year|yr) [tiynx] ?[+-] ?\d|(?<![a-z])[tiyn] ?\+ ?\d"
)
_IN_WORDS = re.compile(r"\b(next|following|previous|preceding|prior|last) (year|yr)\b|\bannee (suivante|precedente)")
FEWEST_RATES = 5


def check_one_year_a_row(beside: Beside, stocks: Sequence[Counts]) -> None:
    table, reshaped = beside.table, beside.reshaped
    if beside.clock != "year" or table.layout == "return":
        return
    is_at_sea = reshaped.has_sea_ages
    doubt = _shifted_header(beside) or _own_year_column(beside) or (_smolt_classes(beside, stocks) if is_at_sea else "")
    if not doubt:
        return
    header = table.headers[reshaped.year_column]
    role, event = ("smolt_year", "went to sea") if is_at_sea else ("brood_year", "were spawned")
    raise AmbiguousInput(
        f"{table.source}: a row's fish may not all have returned in its '{header}', since {doubt}. If that is the "
        f'year in which they {event}, give --column "{role}={header}". If they did return in it, give --layout '
        "return. Otherwise move each count to the row of its year of return.",
        column_choice(role, [header]),
        Choice("--layout", ("return",)),
    )


def _shifted_header(beside: Beside) -> str:
    """As '2SW (year i+1)' or 'Grilse, previous year'."""
    for column in beside.reshaped.columns:
        header = beside.table.headers[column]
        if _OFFSET.search(header) or _IN_WORDS.search(names.plain(names.spaced(header))):
            return f"'{header}' names another year"
    return ""


def _own_year_column(beside: Beside) -> str:
    """As 'Year of MSW'."""
    table, years = beside.table, beside.reshaped.years["year"]
    for column, values in beside.numbers.items():
        header = table.headers[column]
        if "year" not in names.words(header) or not age_in_header(header):
            continue
        is_years = all(dates.likely_year(value) for value in values[np.isfinite(values)].tolist())
        if is_years and (abs(values - years) > 0).any():
            return f"'{header}' gives other years"
    return ""


def _smolt_classes(beside: Beside, stocks: Sequence[Counts]) -> str:
    """Tables of survival at sea list the adults in the row of their smolts."""
    table = beside.table
    year_header = table.headers[beside.reshaped.year_column]
    if names.words(year_header) == {"migration", "year"} and "year" not in table.chosen:
        return "smolts migrate too"
    for smolts in (column for column in beside.numbers if "smolts" in names.words(table.headers[column])):
        for rate, rates in beside.numbers.items():
            if any(_is_return_rate(counts, rates, beside.numbers[smolts]) for counts in stocks):
                return f"'{table.headers[rate]}' divides the older fish by the smolts of the same row"
    return ""


def _is_return_rate(counts: Counts, rates: np.ndarray, smolts: np.ndarray) -> bool:
    """Of fish that were two winters or more at sea, alone or with the grilse, as a share or in percent."""
    stated, left = counts.by_year(rates), counts.by_year(smolts)
    if stated is None or left is None or len(counts.ages) < 2:
        return False
    known = (stated > 0) & (left > 0) & counts.complete
    if known.sum() < FEWEST_RATES:
        return False
    older = [counts.values[:, column] for column, age in enumerate(counts.ages) if age.rank > 1]
    for fish in (*older, counts.sums):
        share = np.nan_to_num(fish[known]) / left[known]
        rounding = min(0.0005, np.median(share) / 10)  # rates are printed to a tenth of a percent or finer
        if any(np.isclose(stated[known] / whole, share, rtol=0.02, atol=rounding).mean() >= 0.9 for whole in (1, 100)):
            return True
    return False
