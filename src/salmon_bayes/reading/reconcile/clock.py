"""Whether a table's years are those of return or of the brood, and the step from one to the other."""

import re
from collections.abc import Sequence

import numpy as np

from salmon_bayes.errors import AmbiguousInput, Choice, InputError
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.ages import Age
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.reconcile.counts import RARE, Counts
from salmon_bayes.reading.layouts.reshaped import Reshaped
from salmon_bayes.reading.reconcile.remarks import Remarks

FEWEST_YEARS_TO_COMPARE = 8


def check_clocks_agree(table: Table, reshaped: Reshaped) -> None:
    """Complains of rows whose brood or smolt year, with their age, is not their return year."""
    implied = {}
    for clock, years in reshaped.years.items():
        waits = np.array([_wait(age, clock) for age in reshaped.ages], dtype=float)
        # The older fish of an open-ended age return later, so only its own row can say when.
        if clock != reshaped.clock:
            waits[[age.includes_older for age in reshaped.ages]] = np.nan
        implied[clock] = np.where(years[reshaped.row] > 0, years[reshaped.row] + waits[reshaped.age], np.nan)
    for clock in list(implied)[1:]:
        column = next(column for column, role in table.roles.items() if role == clock)
        for cell in np.flatnonzero(abs(implied[clock] - implied[reshaped.clock]) > 0).tolist():
            row, age = int(reshaped.row[cell]), reshaped.ages[reshaped.age[cell]]
            problem = (
                f"{clock.replace('_', ' ')} {reshaped.years[clock][row]} and age {age.label} give return year "
                f"{implied[clock][cell]:.0f}, but the row says {implied[reshaped.clock][cell]:.0f}. "
                "Correct one of the three."
            )
            table.complain(row, column, problem, "clocks")


def true_clock(table: Table, reshaped: Reshaped, stocks: Sequence[Counts]) -> str:
    """Blanks in a staircase mean that the years are cohorts, whatever their header says."""
    if list(reshaped.years) != ["year"] or table.layout:
        return reshaped.clock
    header = table.headers[reshaped.year_column]
    is_at_sea = reshaped.has_sea_ages
    steps = [(_steps(counts, foot=True), _steps(counts, foot=False)) for counts in stocks]
    if sum(foot + head >= 2 for foot, head in steps) >= len(stocks) / 3:
        clock = "smolt_year" if is_at_sea else "brood_year"
        table.notes.append(
            f"{table.source}: the older ages end in a staircase, so '{header}' was read as the "
            f"{clock.replace('_', ' ')}; --layout return changes this."
        )
        return clock
    says_return = bool(names.words(header) & {"return", "run", "calendar"}) or "year" in table.chosen
    doubt = "" if is_at_sea or says_return else _doubt(table, header, stocks, [foot for foot, _ in steps])
    if doubt:
        raise AmbiguousInput(
            f"{table.source} may be a brood table, since {doubt}. If '{header}' is the year in which the fish were "
            "spawned, give --layout brood. If it is the year in which they returned, give --layout return.",
            Choice("--layout", ("brood", "return")),
        )
    return "year"


def _ends(counts: Counts, foot: bool) -> dict[int, tuple[int, int]]:
    """For each age that is not a stray: its last year and its years from the brood. At the head, both are negated."""
    way, shares, ends = 1 if foot else -1, counts.usual_shares, {}
    for column, age in enumerate(counts.ages):
        if shares[column] >= RARE / 10 and age.family != "spawned":
            years = way * counts.years[_present(counts.values[:, column])]
            ends[column] = years.max(), way * (age.years_from_brood or _nearest_rank(age, counts.ages))
    return ends


def _steps(counts: Counts, foot: bool) -> int:
    """How many steps the ages make at the foot or the head, if the main ones all end in the same year of return."""
    ends, shares = _ends(counts, foot), counts.usual_shares
    last = max((end for end, _ in ends.values()), default=0)
    most = 0
    for frontier in {end + wait for end, wait in ends.values() if end < last}:
        agree = {column for column, (end, wait) in ends.items() if end == min(last, frontier - wait)}
        if all(column in agree or shares[column] < 2 * RARE for column in ends):
            most = max(most, len({ends[column][0] for column in agree}) - 1)
    return most


def _is_uneven_staircase(counts: Counts) -> bool:
    """Whether each older age ends earlier, though not by just one year."""
    lasts = [end for _, end in sorted((wait, end) for end, wait in _ends(counts, foot=True).values())]
    drops = -np.diff(lasts)
    return len(set(lasts)) > 2 and bool(((drops >= 0) & (drops <= 2)).all())


def _present(values: np.ndarray) -> np.ndarray:
    """The years with a count. Zeros at the ends of an age that is otherwise never zero only fill the space."""
    filled = np.flatnonzero(values > 0)
    is_steady = len(filled) >= 5 and not (values[filled[0] : filled[-1]] == 0).any() and np.median(values[filled]) >= 20
    return values > 0 if is_steady else ~np.isnan(values)


def _doubt(table: Table, year_header: str, stocks: Sequence[Counts], foot_steps: Sequence[int]) -> str:
    if any(re.search(r"\bbrood (year|table)|annee de ponte", names.plain(str(title))) for title in table.titles):
        return "its title says so"
    if "spawn" in names.plain(year_header) and not names.usual_role(year_header):
        return "its years are those of spawning"
    for column, header in enumerate(table.headers):
        if "recruits" in names.words(header) and column not in table.used and len(stocks[0].ages) > 1:
            recruits, complete = stocks[0].by_year(table.peek(column)), stocks[0].complete
            if (
                recruits is not None
                and np.isclose(recruits, stocks[0].sums, rtol=0.02)[complete].sum() > complete.sum() / 2
            ):
                return f"its ages add up to '{header}'"
    if sum(map(_is_uneven_staircase, stocks)) >= len(stocks) / 2:
        return "its older ages end earlier"
    stepped = [counts for counts, steps in zip(stocks, foot_steps, strict=True) if steps]
    if len(stepped) >= len(stocks) / 2 and any(map(_siblings_share_a_row, stepped)):
        return "its last year lacks the older ages"
    return ""


def _siblings_share_a_row(counts: Counts) -> bool:
    """Whether the older ages follow the younger of their own row no worse than those of the row before."""
    waits = np.array([age.years_from_brood or age.rank for age in counts.ages])
    ended = ~counts.counted[np.flatnonzero(counts.counted.any(axis=1))[-1]] & (counts.usual_shares > 0)
    is_older = waits >= waits[ended].min() if ended.any() else waits == waits.max()
    younger, older = (
        np.log1p(np.nansum(counts.values[counts.complete][:, part], axis=1)) for part in (~is_older, is_older)
    )
    if len(older) < FEWEST_YEARS_TO_COMPARE or np.ptp(younger[1:-1]) == 0 or np.ptp(older[1:]) == 0:
        return False
    margin = 0.3 if ended.sum() > 1 else 0  # one blank can be an oversight, but hardly all the older ages
    return bool(np.corrcoef(younger, older)[0, 1] + margin > np.corrcoef(younger[:-1], older[1:])[0, 1])


def _nearest_rank(age: Age, ages: Sequence[Age]) -> int:
    """Most fish of a pooled age are of the age that is next to the others: 4 in 3-4, and 6 in 6-7."""
    return age.last_rank if age.rank == min(other.rank for other in ages) else age.rank


def _wait(age: Age, clock: str) -> int | None:
    return {"year": 0, "brood_year": age.years_from_brood, "smolt_year": age.years_at_sea}[clock]


def by_return_year(counts: Counts, clock: str, header: str, remarks: Remarks) -> Counts:
    """`header` is that of a column of counts, for the example in a message."""
    if clock == "year":
        return counts
    waits = []
    for age in counts.ages:
        wait = _wait(age, clock)
        if age.further_ranks and (age.family, clock) in (("brood", "brood_year"), ("sea", "smolt_year")):
            wait = _nearest_rank(age, counts.ages)
            remarks.note(counts, age.label, f"took the fish of age {age.label} as returning after {wait} years.")
        if wait is None:
            example = f'If all its fish have one age, give it as in --column "2={header}".' * (clock == "brood_year")
            raise InputError(
                f"{remarks.where(counts)} gives the {clock.replace('_', ' ')}, from which the return year of age "
                f"{age.label} does not follow. Add a column of return years, or name it with --column year=HEADER. "
                f"{example}".strip()
            )
        waits.append(wait)
    return counts.shifted(waits)
