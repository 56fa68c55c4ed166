"""The fishery that several rivers share, and how their runs go together."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.inference.draws import correlated_normals, correlation_of
from salmon_bayes.reading.ages import age_label, parse_age
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row
from salmon_bayes.spawning.advice.harvest import Harvest, harvest_of
from salmon_bayes.spawning.advice.outlook import Outlook, catch_error, catch_term
from salmon_bayes.spawning.river.numbers import SAME_SHARE
from salmon_bayes.spawning.river.spec import River, same_fish
from salmon_bayes.spawning.river.streams import SIZE, Streams
from salmon_bayes.spawning.wording import joined

ALL_RIVERS = "all rivers"
FEWEST_SHARED_YEARS = 5
SHRINKAGE_YEARS = 3
MOST_PAIRS_NOTED = 6
HOW_TO_SAY = (
    "Say what the mixed-stock fishery takes, under [fishery] in any one river's file: "
    'mixed_shares = { 1SW = 0.7, MSW = 0.3 }, or mixed_shares = "returns" if ages are caught as they come.'
)
Ages = Mapping[str, Mapping[str, str]]  # river -> group -> the fishery's name for its age


def mixed_harvest(outlooks: Sequence[Outlook]) -> Harvest:
    """Every fish caught is killed, whatever a river's own anglers release."""
    ages = _common_ages([outlook.river for outlook in outlooks])
    wanted, fixed = _wanted(outlooks, ages)
    error = catch_error(Streams(outlooks[0].population.seed, mixed_harvest), _catch_cv(outlooks))
    chains = {o.river.name: replace(o.chain, lethality=np.ones(SIZE), catch_error=error) for o in outlooks}
    _refuse_unmatched_ages([outlook.river for outlook in outlooks], ages, wanted)
    harvest = harvest_of(ALL_RIVERS, chains, {river: list(own.values()) for river, own in ages.items()}, wanted, fixed)
    return replace(harvest, on_top_of=next(filter(None, (outlook.on_top_of for outlook in outlooks)), ""))


def why_no_advice(outlooks: Sequence[Outlook], left_out: Collection[str]) -> str:
    """Empty if the shared fishery can be advised on."""
    if left_out:
        return f"The mixed-stock fishery has no advice, since its quota would not protect {listing(left_out, 8)}."
    if len({outlook.so_far and outlook.so_far.date for outlook in outlooks}) > 1:
        return (
            "The mixed-stock fishery has no advice, since the rivers are not at one day of the season. Give each its "
            "[inseason], and choose the day with --on."
        )
    return ""


def mixed_terms(outlooks: Sequence[Outlook]) -> list[str]:
    terms = ["The mixed-stock catch of each age falls on the rivers in proportion to their returns of that age."]
    if len({tuple(map(age_label, outlook.fishery.groups)) for outlook in outlooks}) > 1 and not _stated(outlooks):
        terms[0] += " An age that any river fishes is caught from them all."
    if merged := _merged_groups(_common_ages([outlook.river for outlook in outlooks])):
        terms[0] += f" The fishery is taken not to choose between {merged}, which another river does not tell apart."
    released = any(outlook.fishery.released for outlook in outlooks)
    terms.append("Every fish caught is killed" + (": the rivers' rules on release do not apply." if released else "."))
    return [*terms, catch_term(_catch_cv(outlooks))]


def _merged_groups(ages: Ages) -> str:
    """The groups that are one age to the fishery, although their own river has them apart."""
    sets = ([group for group in own if own[group] == age] for own in ages.values() for age in own.values())
    return ", or ".join(dict.fromkeys(joined(groups) for groups in sets if groups[1:]))


def _catch_cv(outlooks: Sequence[Outlook]) -> float:
    return max(outlook.fishery.catch_cv for outlook in outlooks)


def _common_ages(rivers: Sequence[River]) -> Ages:
    """Groups of different rivers are one age to the fishery if they have fish in common, as MSW and 2SW do."""
    groups = [(river, group) for river in rivers for group in river.names]
    kind = list(range(len(groups)))
    for (a, (river, group)), (b, (other, its_group)) in combinations(enumerate(groups), 2):
        pairs = product(_ages_of(river, group), _ages_of(other, its_group))
        if river is not other and any(same_fish(*pair) for pair in pairs):
            kind = [kind[a] if number == kind[b] else number for number in kind]
    ages: dict[str, dict[str, str]] = {river.name: {} for river in rivers}
    for number, (river, group) in zip(kind, groups, strict=True):
        members = [member for member, its_kind in zip(groups, kind, strict=True) if its_kind == number]
        names = ([name for owner, name in members if owner is each] for each in rivers)
        # Named as by the river that needs the fewest groups to cover it.
        fewest = min((own for own in names if own), key=len)
        ages[river.name][group] = "unaged" if river.takes_every_age and len(set(kind)) > 1 else " or ".join(fewest)
    return ages


def _ages_of(river: River, group: str) -> list[str]:
    """A group that lists all its ages is those alone: an MSW of 2SW and 3SW has no 4SW."""
    listed = [age_label(age) for age in river.groups[group].ages]
    covers_them = any(same_fish(age_label(group), age) for age in listed)
    return listed if covers_them else river.ages_of(group)


def _stated(outlooks: Sequence[Outlook]) -> dict[str, dict[str, float]]:
    return {o.river.name: o.fishery.mixed_shares for o in outlooks if o.fishery.mixed_shares is not None}


def _wanted(outlooks: Sequence[Outlook], ages: Ages) -> tuple[dict[str, float], bool]:
    """The fished ages, and whether their shares of the catch are fixed."""
    every_age = dict.fromkeys((age for own in ages.values() for age in own.values()), 1.0)
    if stated := _stated(outlooks):
        _refuse_finer_shares(stated, ages)
        shares = _agreed(stated, ages, "mixed_shares", "Make them the same, or keep them in one file.")
        return shares or every_age, bool(shares)
    if any(outlook.fishery.shares for outlook in outlooks):
        # A river of one group has no shares to state.
        with_a_say = [o for o in outlooks if o.fishery.shares or len(o.river.groups) > 1]
        return _agreed({o.river.name: _own_shares(o) for o in with_a_say}, ages, "shares", HOW_TO_SAY), True
    return {ages[o.river.name][group]: 1.0 for o in outlooks for group in o.fished_groups}, False


def _refuse_finer_shares(stated: Mapping[str, Mapping[str, float]], ages: Ages) -> None:
    """Added together, they would describe another fishery than the one that was stated."""
    for river, shares in stated.items():
        if merged := _merged_groups({river: {group: _age_of(group, river, ages) for group in shares}}):
            raise InputError(
                f"{river}'s mixed_shares set {merged} apart, but another river has them in one group. Give that river "
                "those groups too, or give one share for them together."
            )


def _own_shares(outlook: Outlook) -> dict[str, float]:
    fished = outlook.fished_groups
    return outlook.fishery.shares or ({fished[0]: 1.0} if len(fished) == 1 else {})


def _agreed(by_river: Mapping[str, Mapping[str, float]], ages: Ages, key: str, advice: str) -> dict[str, float]:
    by_age: list[dict[str, float]] = []
    for river, shares in by_river.items():
        by_age.append({})
        for group, share in shares.items():
            age = _age_of(group, river, ages)
            by_age[-1][age] = by_age[-1].get(age, 0) + share
    table = pd.DataFrame(by_age, dtype=float).fillna(0)
    if (table.max() - table.min() > SAME_SHARE).any():
        each = [
            f"{river}: {listing(f'{words.level(share)} {group}' for group, share in shares.items()) or 'none stated'}"
            for river, shares in by_river.items()
        ]
        raise InputError(f"The rivers' {key} of the catch differ ({'; '.join(each)}). {advice}")
    return {age: share for age, share in table.mean().items() if share}


def _age_of(group: str, river: str, ages: Ages) -> str:
    for own in (ages[river], *ages.values()):
        for name, age in own.items():
            if age_label(name).casefold() == age_label(group).casefold():
                return age
    groups = dict.fromkeys(name for own in ages.values() for name in own)
    raise InputError(f"{river}'s mixed_shares: '{group}' is not a group. The rivers' groups are {listing(groups)}.")


def _refuse_unmatched_ages(rivers: Sequence[River], ages: Ages, wanted: Mapping[str, float]) -> None:
    """Where the fishery picks its ages, a group that is named in a way of its own would wrongly be spared."""

    def families(river: River, groups: Iterable[str]) -> set[str]:
        parsed = (parse_age(age) for group in groups for age in river.ages_of(group))
        return {age.family for age in parsed if age}

    for river, other in permutations(rivers, 2):
        fished = [group for group, age in ages[other.name].items() if age in wanted]
        for group, age in ages[river.name].items():
            is_known = age in wanted or age in ages[other.name].values()
            # Repeat spawners are plainly none of the other ages.
            comparable = families(river, [group]) & (families(other, other.names) | {"spawned"})
            if fished and not is_known and not comparable:
                raise InputError(
                    f"The mixed-stock catch is set by age, but group {group} of {river.name} cannot be matched with "
                    f"those of {other.name} ({listing(other.names)}). Name the ages alike in both, or set "
                    'mixed_shares = "returns" under [fishery] if ages are caught as they come.'
                )


def correlated(outlooks: Sequence[Outlook], seed: int) -> tuple[list[Outlook], list[Row]]:
    """Reorder each river's draws, so that good and bad forecasts coincide as the rivers' past errors did."""
    errors = pd.concat([outlook.errors for outlook in outlooks], axis=1).to_numpy(dtype=float)
    seen = np.isfinite(errors).astype(int)
    shared = seen.T @ seen
    correlation = correlation_of(errors, 0, SHRINKAGE_YEARS, FEWEST_SHARED_YEARS)
    reordered, rng = [], Streams(seed, correlated).new("rivers")
    for outlook, scores in zip(outlooks, correlated_normals(correlation, SIZE, rng), strict=True):
        worst_to_best = (outlook.chain.worth @ outlook.chain.index).argsort(kind="stable")
        ranks = scores.argsort().argsort()
        reordered.append(replace(outlook, chain=outlook.chain.reordered(worst_to_best[ranks])))
    names = [outlook.river.name for outlook in outlooks]
    pairs = [
        {"river": names[a], "other": names[b], "years": shared[a, b], "correlation": correlation[a, b]}
        for a, b in combinations(range(len(outlooks)), 2)
    ]
    return reordered, pairs


def correlation_notes(pairs: Sequence[Row]) -> list[str]:
    rest = "Apart from the forecasts, the rivers' uncertainties are assumed independent."
    if len(pairs) <= MOST_PAIRS_NOTED:
        return [*map(_pair_note, pairs), rest]
    linked = sum(pair["years"] >= FEWEST_SHARED_YEARS for pair in pairs)
    return [
        f"Of the {len(pairs)} pairs of rivers, {linked} carry the correlation of their past forecast errors. Others "
        f"are assumed independent, since they share under {FEWEST_SHARED_YEARS} years of them.",
        rest,
    ]


def _pair_note(pair: Row) -> str:
    both, years = f"{pair['river']} and {pair['other']}", pair["years"]
    if years < FEWEST_SHARED_YEARS:
        return f"{both}: assumed independent, since they share only {years} years of forecast errors."
    return f"{both}: their forecast errors have correlation {pair['correlation']:.2f}, from {years} shared years."
