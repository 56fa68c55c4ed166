"""Whether a table's years are those of return, of the brood or of the smolts, whatever their header says."""

import re
from collections.abc import Sequence

import numpy as np

from salmon_bayes.errors import AmbiguousInput, Choice, column_choice
from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.ages import ALL_AGES
from salmon_bayes.reading.guess import roles
from salmon_bayes.reading.guess.beside import Beside
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.reconcile.clock import ends_of, is_staircase, steps_of
from salmon_bayes.reading.reconcile.counts import Counts
from salmon_bayes.reading.writing import Question

FEWEST_YEARS_TO_COMPARE, FEWEST_RATES = 8, 5
_OFFSET = re.compile(
    r"(?i)\((?:year ?|yr ?)?[tiynx]? ?[+-] ?\d\)|(?:year|yr) [tiynx] ?[+-] ?\d|(?<![a-z])[tiyn] ?\+ ?\d"
)
_IN_WORDS = re.compile(r"\b(next|following|previous|preceding|prior|last) (year|yr)\b|\bannee (suivante|precedente)")


def ask_layout(part: Part, doubt: str) -> AmbiguousInput:
    return AmbiguousInput(
        f"{part.table.source} may be a brood table, since {doubt}. Say with --layout whether a row's fish are the "
        "offspring of that year's spawners (brood) or the run of that year (return).",
        Choice("--layout", ("brood", "return")),
    )


def has_staircase(beside: Beside) -> bool:
    """Says so in the description, if the blanks show that the years are cohorts."""
    if sum(map(is_staircase, beside.stocks)) < len(beside.stocks) / 3:
        return False
    clock = "smolt" if all(age.family in ("sea", "spawned") for age in beside.ages) else "brood"
    beside.table.notes.append(
        f"{beside.table.source}: the older ages end in a staircase, so '{beside.part.description.year}' was read as "
        f"the {clock} year; --layout return changes this."
    )
    beside.part.say(year_of=clock)
    return True


def settle_clock(beside: Beside) -> None:
    part, table, said = beside.part, beside.table, beside.part.description
    if said.year_of != "return" or table.layout or (not (said.brood_year or said.smolt_year) and has_staircase(beside)):
        return
    header = table.headers[table.locate(said.year or said.date or "")]
    is_at_sea = all(age.family in ("sea", "spawned") for age in beside.ages)
    says_return = names.words(header) & {"return", "run", "calendar"} or "year" in table.chosen or said.brood_year
    if not (is_at_sea or says_return) and (doubt := _of_broods(beside, header)):
        raise ask_layout(part, doubt)
    if doubt := _other_years(beside) or (_smolt_classes(beside, header) if is_at_sea else ""):
        clock = "smolt" if is_at_sea else "brood"
        part.questions.append(Question("year_of", (clock, "return")))
        raise AmbiguousInput(
            f"{table.source}: a row's fish may not all have returned in its '{header}', since {doubt}. That may be "
            f"their {clock} year; or a column may need a 'shift' of some years.",
            column_choice(f"{clock}_year", [header]),
            Choice("--layout", ("return",)),
        )


def _of_broods(beside: Beside, year_header: str) -> str:
    table, stocks = beside.table, beside.stocks
    if any(re.search(r"\bbrood (year|table)|annee de ponte", names.plain(str(title))) for title in table.titles):
        return "its title says so"
    are_offspring_by_name = beside.ages != [ALL_AGES] or beside.words & {"return", "recruits"}
    is_of_spawning = "spawn" in names.plain(year_header) and not names.usual_role(year_header)
    if is_of_spawning and are_offspring_by_name:
        return "its years are those of spawning"
    sums = table.peek_sum(beside.read)
    if beside.ages == [ALL_AGES]:
        is_open = beside.words & {"return", "recruits"} and not beside.are_chosen
        return not_a_run(beside.part, beside.read[0], list(beside.numbers)) if is_open else ""
    for column, values in beside.numbers.items():
        role, own, complete = roles.role_of(table.headers[column]), stocks[0].by_year(values), stocks[0].complete
        if role == "recruits" and own is not None and roles.adds_up(stocks[0].sums[complete], own[complete], 0.02):
            return f"its ages add up to '{table.headers[column]}'"
        if role == "spawners" and beside.read[1:] and are_offspring(sums, values, stocks):
            return f"its ages are at times fewer than '{table.headers[column]}', and rise and fall together"
    if sum(map(_is_uneven_staircase, stocks)) >= len(stocks) / 2:
        return "its older ages end earlier"
    stepped = [counts for counts in stocks if steps_of(counts, foot=True)]
    is_stepped = len(stepped) >= len(stocks) / 2 and any(map(_siblings_share_a_row, stepped))
    return "its last year lacks the older ages" if is_stepped else ""


def not_a_run(part: Part, run: int, others: list[int]) -> str:
    """Why a column such as 'Return' cannot be the run of its row's spawners and harvest; empty if it can."""
    table = part.table
    found = {roles.role_of(table.headers[column]): column for column in others}
    if "recruits" in part.words(run) and any(names.squeezed(table.headers[column]) == "stock" for column in others):
        return "it has a stock and its recruits"
    parts = [found[role] for role in ("spawners", "harvest") if role in found]
    if "spawners" not in found:
        return ""
    fish, sums = table.peek(run), np.sum([table.peek(column) for column in parts], axis=0)
    is_apart = parts[1:] and not roles.adds_up(sums, fish, 0.25) and np.nanmedian(fish / np.maximum(sums, 1e-9)) < 20
    if is_apart or 0.05 + 0.05 * len(parts[1:]) < roles.falls_short(fish, sums) < 0.9:
        return f"'{table.headers[run]}' cannot be the run of the row's {table.columns(parts)}"
    if "recruits" in found and found["recruits"] != run:
        return ""
    known = (fish > 0) & (sums > 0)
    logs = np.log([fish[known], sums[known]])
    if known.sum() >= FEWEST_YEARS_TO_COMPARE and np.ptp(logs, axis=1).all() and np.corrcoef(logs)[0, 1] < 0.8:
        return f"'{table.headers[run]}' does not rise and fall with the row's {table.columns(parts)}, as a run would"
    return ""


def are_offspring(fish: np.ndarray, spawners: np.ndarray, stocks: Sequence[Counts]) -> bool:
    """Whether they are at times fewer than their spawners, and any ages of a row are of one brood."""
    with_ages = [counts for counts in stocks if len(counts.ages) > 1]
    is_by_row = 2 * sum(map(_siblings_share_a_row, with_ages)) >= len(with_ages)
    return 0.05 < roles.falls_short(np.where(fish > 0, fish, np.nan), spawners) < 0.5 and is_by_row


def _is_uneven_staircase(counts: Counts) -> bool:
    """Whether each older age ends earlier, though not by just one year."""
    lasts = [end for _, end in sorted((wait, end) for end, wait in ends_of(counts, foot=True).values())]
    drops = -np.diff(lasts)
    return len(set(lasts)) > 2 and bool(((drops >= 0) & (drops <= 2)).all())


def _siblings_share_a_row(counts: Counts) -> bool:
    """Whether the older ages follow the younger of their own row no worse than those of the row before."""
    waits = np.array([age.years_from_brood or age.rank for age in counts.ages])
    ended = ~counts.counted[np.flatnonzero(counts.counted.any(axis=1))[-1]] & (counts.usual_shares > 0)
    usual_wait = np.median(waits[counts.usual_shares >= 0.05])
    is_older = waits >= waits[ended].min() if ended.any() else waits > usual_wait - 0.25
    is_older &= waits > waits.min()
    values = np.nan_to_num(counts.values[counts.complete])
    younger, older = np.log1p(values @ ~is_older), np.log1p(values @ is_older)
    if len(older) < FEWEST_YEARS_TO_COMPARE or np.ptp(younger[1:-1]) == 0 or np.ptp(older[1:]) == 0:
        return False
    margin = 0.3 if ended.sum() > 1 else 0  # one blank can be an oversight, but hardly all the older ages
    return bool(np.corrcoef(younger, older)[0, 1] + margin > np.corrcoef(younger[:-1], older[1:])[0, 1])


def _other_years(beside: Beside) -> str:
    """As '2SW (year i+1)', 'Grilse, previous year', or a column 'Year of MSW'."""
    table = beside.table
    for header in (table.headers[column] for column in beside.read):
        if _OFFSET.search(header) or _IN_WORDS.search(names.plain(names.spaced(header))):
            return f"'{header}' names another year"
    for column, values in beside.numbers.items():
        if "year" in names.words(header := table.headers[column]) and age_in_header(header):
            is_years = all(dates.likely_year(value) for value in values[np.isfinite(values)].tolist())
            if is_years and (abs(values - table.peek(table.locate(beside.part.description.year or header))) > 0).any():
                return f"'{header}' gives other years"
    return ""


def _smolt_classes(beside: Beside, year_header: str) -> str:
    """Tables of survival at sea list the adults in the row of their smolts."""
    table = beside.table
    if names.words(year_header) == {"migration", "year"} and "year" not in table.chosen:
        return "smolts migrate too"
    for smolts in (column for column in beside.numbers if "smolts" in names.words(table.headers[column])):
        for rate, rates in beside.numbers.items():
            if any(_is_return_rate(counts, rates, beside.numbers[smolts]) for counts in beside.stocks):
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
