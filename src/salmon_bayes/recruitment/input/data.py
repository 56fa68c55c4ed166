"""A file of pairs, a brood table or a run table -> each stock's broods."""

import re
from dataclasses import dataclass, field, replace

import pandas as pd

from salmon_bayes.errors import AmbiguousInput, Choice, InputError, listing
from salmon_bayes.reading.ages import Age
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.reading.stated import meaning_of
from salmon_bayes.recruitment.input import broods, reconcile
from salmon_bayes.recruitment.input.broods import year_step
from salmon_bayes.recruitment.input.rows import NUMBERS, Rows, read_rows
from salmon_bayes.recruitment.input.runs import RunTable

PAIRS, BROOD_TABLE, RUN_TABLE = "pairs", "a brood table", "a run table"
MOST_BROODS = 500
PINK_AGE = 2


@dataclass(frozen=True)
class Stock:
    """`broods` has the year, spawners and recruits that can be fitted, and `notes` tell of those that cannot.

    `spawners` has every counted year.
    """

    name: str
    species: str
    broods: pd.DataFrame
    spawners: pd.Series
    run_table: RunTable | None
    notes: list[str]


@dataclass(frozen=True)
class Stocks:
    """`spawner_word` is spawners or eggs, and `recruit_word` is recruits or smolts."""

    source: str
    stocks: list[Stock]
    dated: bool
    spawner_word: str
    recruit_word: str
    notes: list[str]
    spawners_meaning: Meaning = field(default_factory=lambda: Meaning("spawners"))
    recruits_meaning: Meaning = field(default_factory=lambda: Meaning("recruits"))

    def frame(self) -> pd.DataFrame:
        """The complete broods, as they were understood."""
        tables = {stock.name: stock.broods for stock in self.stocks}
        frame = pd.concat(tables, names=["stock"]).reset_index("stock").reset_index(drop=True)
        words = {"spawners": self.spawner_word, "recruits": self.recruit_word, "year": "year" if self.dated else "row"}
        return frame.rename(columns=words)


def read_stocks(
    table: Table, only: str | None = None, return_age: int | None = None, smolt_age: int | None = None
) -> Stocks:
    """The two ages trace fish to their broods, where the table cannot."""
    rows = read_rows(table, only)
    layout, roles = _layout(table, rows, smolt_age), rows.roles
    frame = rows.frame.fillna({"run" if layout == RUN_TABLE else "recruits": rows.frame["return"]})
    if layout == RUN_TABLE:
        reconcile.check_one_unit(table, roles)
    else:
        reconcile.check_pairs(table, roles, frame)
    if layout == RUN_TABLE and frame[["harvest", "run"]].isna().all(axis=None):
        # With no ages either, --layout return has said that the "recruits" are the year's run.
        frame["run"] = frame["recruits"] if rows.by_age.empty else rows.by_age.sum(axis=1, min_count=1)
    ages = [] if layout == PAIRS else list(rows.by_age.columns)
    by_age = rows.by_age[ages].set_axis(
        [_years_from_brood(age, layout, smolt_age, table.source) for age in ages], axis=1
    )
    by_smolt_year = "smolts" in roles and rows.dated and "brood_year" not in roles and table.layout != "brood"
    smolt_lag = smolt_age + 1 if smolt_age and by_smolt_year else 0

    stocks = []
    for name, own in frame.groupby("stock", sort=False):
        if len(own) > MOST_BROODS:
            raise InputError(f"{table.source} has over {MOST_BROODS} rows for one stock. Give --column stock=HEADER.")
        own_ages = by_age.loc[own.index].set_axis(own["year"]).sort_index()
        own = own.set_index("year").sort_index()
        spawners, recruits, run_table = own["spawners"], own["recruits"].set_axis(own.index - smolt_lag), None
        if layout == RUN_TABLE:
            run_table = _run_table(own, own_ages, return_age, table.source)
            spawners, recruits = run_table.spawners, run_table.recruits()
        elif layout == BROOD_TABLE:
            recruits = _complete_totals(recruits, own_ages)
        pairs = pd.DataFrame({"spawners": spawners, "recruits": recruits.reindex(own.index)}).reset_index()
        notes: list[str] = []
        is_by_brood = layout != RUN_TABLE and not smolt_lag
        pairs = broods.heeding_marks(pairs, own["mark"].dropna(), rows.dated, is_by_brood, notes)
        usable = broods.usable(pairs, rows.dated, layout != PAIRS, notes)
        stocks.append(Stock(name, max(own["species"]), usable, spawners.dropna(), run_table, notes))

    found = [
        f"{role.replace('_', ' ')} in '{table.headers[column]}'"
        for role, column in sorted(roles.items(), key=lambda pair: pair[1])
    ]
    found += [f"ages {listing(age.label for age in ages)}"] if ages else []
    table.describe(f"{layout}{f' of {len(stocks)} stocks' if stocks[1:] else ''}; {', '.join(found)}")
    words = "eggs" if "eggs" in roles else "spawners", "smolts" if "smolts" in roles else "recruits"
    years = [year for stock in stocks for year in stock.broods["year"]] if rows.dated else []
    parents = [roles[role] for role in ("spawners", "eggs") if role in roles]
    offspring = [roles[role] for role in ("recruits", "smolts", "return", "run", "harvest") if role in roles][:1]
    of_parents = meaning_of(table, parents, words[0], [], "brood", years)
    of_offspring = meaning_of(table, offspring, words[1], [age.label for age in ages], "brood", years)
    return Stocks(table.source, stocks, rows.dated, *words, table.notes, of_parents, of_offspring)


def _layout(table: Table, rows: Rows, smolt_age: int | None) -> str:
    roles, has_ages = rows.roles, len(rows.by_age.columns) > 0
    has_runs, by_brood = "harvest" in roles or "run" in roles, table.layout == "brood" or "brood_year" in roles
    if "smolts" in roles:
        if rows.dated and not by_brood and smolt_age is None:
            _check_smolt_years(table, is_calendar=has_runs or "return" in roles or table.layout == "return")
        return PAIRS
    by_return = has_runs or _is_headed_return_year(table, roles)
    if rows.dated and (table.layout == "return" or (by_return and "recruits" not in roles and not by_brood)):
        if not (has_runs or has_ages or roles.keys() & {"return", "recruits"}):
            raise InputError(f"{table.source} needs a column of the harvest or the run, to be a run table.")
        return RUN_TABLE
    if not (has_ages or "recruits" in roles or "return" in roles):
        raise InputError(
            f"{table.source} has no column for the recruits or smolts, no ages, and no harvest or run by year of "
            f"return. Its columns are: {table.columns()}. Rename one, or give --column recruits=HEADER."
        )
    if rows.dated and not by_brood and "recruits" not in roles:
        _check_brood_years(table, rows)
    elif not by_brood and _is_headed_return_year(table, roles):
        table.notes.append(
            f"{table.source}: took each row's recruits as the offspring of its spawners. If they are the run of that "
            "year, give --layout return."
        )
    return BROOD_TABLE if has_ages else PAIRS


def _is_headed_return_year(table: Table, roles: dict[str, int]) -> bool:
    return "year" in roles and bool(re.search("ret|run", names.squeezed(table.headers[roles["year"]])))


def _check_smolt_years(table: Table, is_calendar: bool) -> None:
    how = "If the smolts went to sea in the row's year, give --smolt-age, or describe the river in a TOML file."
    if is_calendar:
        raise AmbiguousInput(
            f"{table.source} looks like a table of each year's counts, so a row's smolts are not the offspring of its "
            f"spawners. {how} If they are its offspring, give --layout brood.",
            Choice("--layout", ("brood",)),
        )
    table.notes.append(f"{table.source}: took each row's smolts as the offspring of that row. {how}")


def _check_brood_years(table: Table, rows: Rows) -> None:
    """A run is never less than its own spawners, but a brood's recruits sometimes are."""
    totals = rows.by_age.sum(axis=1, min_count=1).fillna(rows.frame["return"])
    falls_short = (totals < 0.9 * rows.frame["spawners"]).mean()
    if not 0.05 < falls_short < 0.5:
        raise AmbiguousInput(
            f"{table.source}: cannot tell whether a row's fish are the offspring of its spawners, or the run of "
            "that year. Give --layout brood for the first, or --layout return for the second.",
            Choice("--layout", ("brood", "return")),
        )
    table.notes.append(f"{table.source}: took the years as brood years; --layout return changes this.")


def _years_from_brood(age: Age, layout: str, smolt_age: int | None, source: str) -> int:
    if layout == BROOD_TABLE:
        return age.years_from_brood or age.last_rank  # only the differences matter, to see which ages are still at sea
    if age.years_from_brood:
        return age.years_from_brood
    if age.years_at_sea is not None and smolt_age is not None:
        return smolt_age + age.years_at_sea + 1
    raise InputError(
        f"{source}: the age {age.label} does not say which brood the fish are from. Give total ages, or for sea ages "
        "give --smolt-age: the usual years in the river."
    )


def _complete_totals(totals: pd.Series, by_age: pd.DataFrame) -> pd.Series:
    """A brood table's own total counts where the ages are complete, or where the brood has no ages at all."""
    summed = broods.from_brood_table(by_age).reindex(totals.index)
    return totals.fillna(summed).where(summed.notna() | (by_age.isna().all(axis=1) & (totals > 0)))


def _run_table(rows: pd.DataFrame, by_age: pd.DataFrame, return_age: int | None, source: str) -> RunTable:
    if (short := rows["run"] < 0.9 * rows["spawners"]).mean() > 0.5:
        raise InputError(
            f"{source}: the run is less than its own spawners in {listing(rows.index[short], 5)}. Give both in "
            "one unit; or, if that column is not the run, say what it is with --column ROLE=HEADER."
        )
    table = RunTable(rows[list(NUMBERS)], by_age)
    if not by_age.empty:
        return table
    is_pink = "pink" in max(rows["species"]).casefold() or year_step(rows.index[table.run > 0].to_numpy()) == PINK_AGE
    if return_age is None and not is_pink:
        raise InputError(
            f"{source} has runs but no ages, so they cannot be traced to their broods. Add a column for each age, "
            f"or give --return-age if all the fish return at one age ({PINK_AGE} for pink salmon)."
        )
    return replace(table, by_age=pd.DataFrame({return_age or PINK_AGE: table.run}))
