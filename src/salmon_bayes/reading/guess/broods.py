"""The description of a table of spawners and their recruits: pairs, a brood table or a run table."""

import re
from dataclasses import replace

import numpy as np

from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.ages import TOTAL, parse_age
from salmon_bayes.reading.description import Column
from salmon_bayes.reading.guess import clock, keys, likes, roles
from salmon_bayes.reading.guess.beside import Beside, describe_ages
from salmon_bayes.reading.guess.counts import is_yearly
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.reconcile.counts import USUAL_GAP

SAME_FISH = 0.005
_RATE = re.compile(r"rates?|taux|percent|er|hr|u|exploitation.*|(harvest|catch) rates?")
_KEYS = ("year", "brood_year", "stock", "age", "count", "species", "use")


def describe_broods(part: Part, has_smolt_age: bool = False) -> None:
    """`has_smolt_age` says that smolts in a table by calendar year can be traced to their broods."""
    table, found = part.table, _roles(part)
    ages = describe_ages(part, {*found.values()}, for_broods=True)
    ages = None if "smolts" in found else ages or _ages_of_rows(part, found)
    if not found.keys() & {"spawners", "eggs"} and not found.keys() >= {"run", "harvest"}:
        raise part.doubt(f"it has no column for the spawners or eggs: {table.columns()}.", "spawners", part.free())
    beside = None
    if ages:
        read, stocks = table.locate_all(ages.name), part.trial(ages)
        table.used |= set(found.values())
        beside = Beside(part, read, [counts for fish in stocks for counts in fish.aged.values()])
        part.add(ages)
    # Until the kind of year is settled, these are only for a draft.
    part.add(*(Column(part.names([c]), role.replace("return", "run")) for role, c in found.items() if "_" not in role))
    is_by_brood = _is_by_brood(part, found, beside, has_smolt_age)
    part.say(column=(), year_of=("brood" if is_by_brood else "return") if part.description.year else None)
    if "return" in found:
        found = {"recruits" if is_by_brood else "run": found.pop("return")} | found
    if is_by_brood:
        _check_pairs(part, found)
    elif "smolts" not in found:
        if "recruits" in found:  # --layout return has said that they are the year's run
            found = {"run": found.pop("recruits")} | found
        _settle_harvest(part, found, beside)
    if ages and beside:
        part.add(_checked_ages(ages, found, beside, is_by_brood))
    is_pairs = is_by_brood or "smolts" in found
    once = (TOTAL,) if part.description.age and ages else ()
    for role, column in found.items():
        if role not in roles.CVS and not (is_pairs and role in ("run", "harvest")):
            cv = found.get("spawners_cv" if role == "eggs" else f"{role}_cv")
            part.add(part.column([column], role, age=once, cv=None if cv is None else part.name(cv)))
    keys.describe_remarks(part)


def _roles(part: Part) -> dict[str, int]:
    """The user's choices first, and then the headers."""
    table = part.table
    table.allow_roles((*_KEYS, *roles.ROLES), also=parse_age)
    chosen = {role: table.require_named(header) for role, header in table.chosen.items()}
    found, candidates = {role: column for role, column in chosen.items() if role in roles.ROLES}, dict[str, list[int]]()
    for column, header in enumerate(table.headers):
        role = roles.role_of(header)
        if role and role not in found and column not in chosen.values() and table.has_values(column):
            candidates.setdefault(role, []).append(column)
    for role, columns in candidates.items():
        exact = [column for column in columns if names.squeezed(table.headers[column]) == names.squeezed(role)]
        of_any_origin = [column for column in columns if not part.words(column) & {"natural", "nat"}]
        best = exact or of_any_origin or columns
        if len(best) == 1:
            found[role] = best[0]
        elif role != "return":
            raise part.doubt(f"several columns could be the {role}: {table.columns(columns)}.", role, columns)
    if "spawners" not in chosen and len(parents := _parents(part, found)) == 1:
        found["spawners"] = parents[0]
    # Eggs go with smolts, and spawners with recruits, unless the user has chosen otherwise.
    if found.keys() >= {"recruits", "smolts"}:
        del found["recruits" if "smolts" in chosen else "smolts"]
    if found.keys() >= {"spawners", "eggs"}:
        del found["spawners" if "eggs" in chosen or ("smolts" in found and "spawners" not in chosen) else "eggs"]
    are_wild = "spawners" in found.keys() - chosen.keys() and part.words(found["spawners"]) & {"wild", "natural", "nat"}
    if are_wild and (others := [column for column in part.free() if {"hatchery", "spawners"} <= part.words(column)]):
        both = [found["spawners"], *others]
        raise part.doubt(f"of {table.columns(both)}, it may be that both are parents.", "spawners", both)
    return found


def _parents(part: Part, found: dict[str, int]) -> list[int]:
    """As 'Brood year spawners', beside which a plain 'Escapement' is of their offspring; or a 'stock' in numbers."""
    table, free = part.table, part.free()
    of_the_brood = [c for c in free if roles.content(table.headers[c]) - {"year"} == {"brood", "spawners"}]
    of_the_brood = [column for column in of_the_brood if not all(map(dates.likely_year, table.cells(column)))]
    if of_the_brood and not table.candidates("year"):
        return of_the_brood
    if found.keys() & {"spawners", "eggs"}:
        return []
    stock = [column for column in free if names.squeezed(table.headers[column]) == "stock" and "recruits" in found]
    return roles.series_columns(part, "spawners") or stock


def _ages_of_rows(part: Part, found: dict[str, int]) -> Column | None:
    """The column that differs between the ages of a year. A table whose fish are all of one age needs none."""
    table, said = part.table, part.description
    if not said.has_age_rows:
        return None
    counts = [column for column in table.candidates("count") if column not in found.values()]
    roles_of = {found[role]: role for role in ("recruits", "return") if role in found and role not in table.chosen}
    varying = counts or [column for column in roles_of if not is_yearly(part, column)]
    if len(set(table.cells(table.locate_all([*said.age, said.ocean_age or said.age[0]])[-1]))) == 1 and not counts:
        return None
    if len(varying) != 1:
        raise part.doubt("it has a row for each age, but no one column of their fish.", "count", varying or part.free())
    found.pop(roles_of.get(varying[0], ""), None)
    return part.column(varying, "count")


def _is_by_brood(part: Part, found: dict[str, int], beside: Beside | None, has_smolt_age: bool) -> bool:
    table, said = part.table, part.description
    has_runs = bool(found.keys() & {"harvest", "run"})
    is_run_table = has_runs and said.year and said.year_of != "brood"
    if not (beside or is_run_table or found.keys() & {"recruits", "return", "smolts"}):
        lacking = "no column for the recruits or smolts, no ages, and no harvest or run by year of return"
        raise part.doubt(f"it has {lacking}. Its columns are: {table.columns()}.", "recruits", part.free())
    if not said.year or said.year_of == "brood":
        return True
    says_return = re.search("ret|run", names.squeezed(table.headers[table.locate(said.year)])) is not None
    if "smolts" in found:
        if has_smolt_age:
            return False
        if has_runs or "return" in found or table.layout:
            doubt = "otherwise a row's smolts are not the offspring of its spawners, and need --smolt-age"
            raise clock.ask_layout(part, doubt)
        how = "If they went to sea in the row's year, give --smolt-age, or describe the river in a TOML file."
        table.notes.append(f"{table.source}: took each row's smolts as the offspring of that row. {how}")
        return True
    if table.layout:
        return False
    # A staircase of sea ages may be by year of going to sea, which is not the spawners' year.
    if beside and any(age.years_from_brood for age in beside.ages) and clock.has_staircase(beside):
        return True
    if "recruits" in found:
        if says_return:
            how = "If they are the run of that year, give --layout return."
            table.notes.append(f"{table.source}: took each row's recruits as the offspring of its spawners. {how}")
        return True
    if "return" in found and has_runs and (doubt := clock.not_a_run(part, found["return"], list(found.values()))):
        raise clock.ask_layout(part, doubt)
    fish = table.peek_sum(beside.read if beside else [found.get("return", 0)])
    if has_runs or says_return or (beside and (roles.adds_up(fish, 1) or roles.adds_up(fish, 100))):
        return False
    parents = table.peek(found["spawners"] if "spawners" in found else found["eggs"])
    if said.has_age_rows or not clock.are_offspring(fish, parents, beside.stocks if beside else []):
        raise clock.ask_layout(part, "nothing shows what its years are")
    table.notes.append(f"{table.source}: took the years as brood years; --layout return changes this.")
    return True


def _check_pairs(part: Part, found: dict[str, int]) -> None:
    """Whether a row's recruits can be the offspring of its spawners."""
    table = part.table
    if found.keys() >= {"spawners", "harvest", "recruits"}:
        spawners, harvest, recruits = (table.peek(found[role]) for role in ("spawners", "harvest", "recruits"))
        if roles.adds_up(spawners + harvest, recruits, SAME_FISH):
            headers = table.columns(found[role] for role in ("spawners", "harvest", "recruits"))
            finding = f"of {headers}, the first two add up to the third, so they are not its parents."
            raise part.doubt(finding, "spawners", part.free())


def _settle_harvest(part: Part, found: dict[str, int], beside: Beside | None) -> None:
    """With no column for the run, it is the spawners and the harvest, so no other removal may go unread."""
    table, free = part.table, [column for column in part.free() if column not in found.values()]
    if "run" in found or "harvest" in table.chosen or "spawners" not in found:
        return
    taken = roles.removals(part, free)
    if "harvest" in found:
        taken = sorted({found["harvest"], *roles.removals(part, [*free, found["harvest"]])})
        found["harvest"] = roles.only_harvest(part, found["spawners"], taken, "harvest")
        return
    taken += [column for column in free if _RATE.fullmatch(names.plain(names.spaced(table.headers[column])))]
    fish = table.peek_sum(beside.read) if beside else np.zeros(len(table.rows))
    ages_hold_the_run = (fish > (1 + USUAL_GAP) * table.peek(found["spawners"])).mean() > 0.25
    if taken and not ages_hold_the_run:
        raise part.doubt(f"{table.columns(taken)} would be left out of the run.", "harvest", taken)


def _checked_ages(ages: Column, found: dict[str, int], beside: Beside, is_by_brood: bool) -> Column:
    """With what they hold. Ages that add up to nothing in the file may lack one."""
    part, table = beside.part, beside.table
    stocks = [counts for counts in beside.stocks if counts.complete.any()]
    sums = np.concatenate([[], *(counts.sums[counts.complete] for counts in stocks)]) * (ages.out_of or 1)

    def of_each_year(column: int) -> np.ndarray:
        values = table.peek(column)
        return np.concatenate([[], *(values[counts.rows.max(axis=1)][counts.complete] for counts in stocks)])

    wholes = {role: of_each_year(column) for role, column in found.items() if role not in roles.CVS}
    if wholes.keys() >= {"spawners", "harvest"}:
        wholes.setdefault("run", wholes["spawners"] + wholes["harvest"])
    is_shares = ages.out_of or roles.adds_up(sums, 1) or roles.adds_up(sums, 100)
    if not (is_shares or any(roles.adds_up(sums, whole) for whole in wholes.values())):
        likes.check_likes(beside)
        if "recruits" in found.keys() - table.chosen.keys() and not beside.are_chosen and sums.size:
            share = np.nanmedian(sums / np.where(wholes["recruits"] > 0, wholes["recruits"], np.nan))
            finding = f"the ages come to {share:.0%} of '{table.headers[found['recruits']]}' in the usual brood"
            if share < 1:
                raise part.doubt(f"{finding}, so one may be missing.", "recruits", [found["recruits"]])
    holds = "recruits" if is_by_brood else "run"
    are_fish = holds not in wholes or roles.adds_up(sums, wholes[holds])
    return replace(ages, holds=holds) if are_fish and not ages.out_of else replace(ages, holds="age_sample", unit=None)
