"""Whether the columns that were read are all of a stock's fish. A part that is dropped would bend its curve."""

import re
from collections.abc import Mapping

import pandas as pd

from salmon_bayes.errors import AmbiguousInput, Choice, column_choice
from salmon_bayes.reading.cells import names, units
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.reconcile.counts import USUAL_GAP
from salmon_bayes.reading.layouts.harvests import harvest_columns
from salmon_bayes.reading.layouts.reshaped import Reshaped
from salmon_bayes.reading.guess.beside import Beside
from salmon_bayes.reading.guess.likes import age_choices, check_likes
from salmon_bayes.reading.reconcile.one_unit import check_headers_agree

SAME_FISH = 0.005
_RATE = re.compile(r"\b(rates?|taux|percent|exploitation|er|hr|u)\b")
_SPREAD = names.vocabulary("cv sd se var lower upper low high")


def check_ages(
    table: Table, ages: Reshaped, roles: Mapping[str, int], frame: pd.DataFrame, by_age: pd.DataFrame
) -> None:
    """Ages that add up to nothing in the file may lack one. `frame` has the other numbers of each row."""
    is_common = by_age.mean() > USUAL_GAP * by_age.mean().sum()
    sums = by_age.sum(axis=1).where(by_age.loc[:, is_common].notna().all(axis=1))
    wholes = [frame[name] for name in ("recruits", "return", "run", "spawners", "aged")]
    if any(_add_up(sums, whole) for whole in (*wholes, frame["spawners"] + frame["harvest"], 1, 100)):
        return
    check_likes(Beside(table, ages, "year", frozenset(roles.values())))
    total = next((role for role in ("recruits", "return") if role in roles), None)
    is_by_brood = "brood_year" in roles or table.layout == "brood" or total == "recruits"
    if total and is_by_brood and total not in table.chosen and not (ages.are_shares or ages.are_chosen):
        header, share = table.headers[roles[total]], (sums / frame[total].where(frame[total] > 0)).median()
        unused = [table.headers[c] for c in range(len(table.headers)) if c not in table.used and table.is_numeric(c)]
        if share < 1:
            raise AmbiguousInput(
                f"{table.source}: the ages come to {share:.0%} of '{header}' in the usual brood, so one may be "
                'missing, and an incomplete brood could pass for whole. Name it, as in --column "6=HEADER". To take '
                f'the totals as they are, give --column "recruits={header}".',
                *age_choices(ages.ages, unused),
                column_choice("recruits", [header]),
            )


def _add_up(sums: pd.Series, whole: pd.Series | float) -> bool:
    gaps = abs(sums[sums > 0] / whole - 1).dropna()
    return not gaps.empty and gaps.median() <= USUAL_GAP


def check_harvests(table: Table, roles: Mapping[str, int], frame: pd.DataFrame, by_age: pd.DataFrame) -> None:
    """With no column for the run, it is the spawners and the harvest, so no other harvest may go unread."""
    if roles.keys() & {"run", "return", "recruits", "smolts"} or "harvest" in table.chosen:
        return
    unread = {c: names.plain(names.spaced(table.headers[c])) for c in _unread(table)}
    rates = [column for column, text in unread.items() if _RATE.fullmatch(text) or text.startswith("exploitation")]
    if "harvest" in roles:
        others = [column for column in harvest_columns(table, [*unread, roles["harvest"]]) if column in unread]
        others = [column for column in others if not _RATE.search(unread[column])]
        summed = pd.DataFrame({column: table.peek(column) for column in others}).sum(axis=1)
        is_their_sum = len(others) > 1 and _add_up(summed, frame["harvest"])
        is_whole = is_their_sum or "total" in names.words(table.headers[roles["harvest"]])
    else:
        in_any_unit = [column for column, text in unread.items() if "harvest" in names.words(text)]
        others = sorted({*harvest_columns(table, unread), *in_any_unit, *rates})
        is_whole = (by_age.sum(axis=1) > (1 + USUAL_GAP) * frame["spawners"]).mean() > 0.25  # the ages hold the run
    if others and not is_whole:
        headers = [table.headers[column] for column in (*others, *([roles["harvest"]] if "harvest" in roles else []))]
        raise AmbiguousInput(
            f"{table.source}: {table.columns(others)} would be left out of the run. Add a column 'Total harvest', in "
            'fish, or one for the run. If one column holds all the harvest, give --column "harvest=HEADER".',
            column_choice("harvest", headers),
        )


def check_one_unit(table: Table, roles: Mapping[str, int]) -> None:
    """The spawners, harvest and run of a run table are added and subtracted."""
    columns = [roles[role] for role in ("spawners", "harvest", "run", "return") if role in roles]
    check_headers_agree(table, columns, units.unit_of)


def check_pairs(table: Table, roles: Mapping[str, int], frame: pd.DataFrame) -> None:
    """Whether a row's recruits can be the offspring of its spawners."""
    if "spawners" not in roles or (total := roles.get("recruits", roles.get("return"))) is None:
        return
    spawners, recruits = table.headers[roles["spawners"]], table.headers[total]
    gaps = abs((frame["spawners"] + frame["harvest"]) / frame["recruits"] - 1).dropna()
    if len(gaps) > 2 and gaps.median() < SAME_FISH:
        raise AmbiguousInput(
            f"{table.source}: '{spawners}' and the harvest add up to '{recruits}', so they are not its parents. Name "
            "the parents with --column spawners=HEADER, or give --layout return if each row is one year's run.",
            column_choice("spawners", (table.headers[column] for column in _unread(table))),
            Choice("--layout", ("return",)),
        )
    if units.scale_of(spawners) != units.scale_of(recruits):
        table.notes.append(
            f"{table.source}: '{spawners}' and '{recruits}' give different units, and were not converted."
        )


def check_spawners(table: Table, roles: Mapping[str, int]) -> None:
    """Hatchery fish that spawn in the river are parents too."""
    if "spawners" not in roles or "spawners" in table.chosen:
        return
    header = table.headers[roles["spawners"]]
    others = [c for c in _unread(table) if {"hatchery", "spawners"} <= names.words(table.headers[c])]
    if others and names.words(header) & {"wild", "natural", "nat"}:
        raise AmbiguousInput(
            f"{table.source} has {table.columns(others)} beside '{header}'. If both are parents, add them into one "
            f'column. If not, give --column "spawners={header}".',
            column_choice("spawners", [header]),
        )


def _unread(table: Table) -> list[int]:
    return [
        column
        for column, header in enumerate(table.headers)
        if column not in table.used and table.is_numeric(column) and not names.words(header) & _SPREAD
    ]
