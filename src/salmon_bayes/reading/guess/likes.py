"""A column that looks like fish is never dropped while its like is kept, nor is a row read that is unlike the rest."""

import re
from collections.abc import Sequence

import numpy as np

from salmon_bayes.errors import AmbiguousInput, Choice, column_choice, listing
from salmon_bayes.reading.cells import ages, dates, names, numbers, units
from salmon_bayes.reading.cells.age_headers import FISH_WORDS, age_in_header, is_measure
from salmon_bayes.reading.cells.ages import Age
from salmon_bayes.reading.guess.beside import Beside
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.reconcile.counts import RARE

_CLASSES = re.compile(
    r"\b(adults?|adultes?|jacks?|jills?|minijacks?|grilse|salmon|saumons?|laks|medium|moyens?|springers?|older|"
    r"younger|repeats?|[a-z]?sw|\dsw|[a-z\d]?hm|sea winters?|salt)\b"
)
_SIZES = re.compile(r"^(small|large|petits?|grands?)\b")
_UNAGED = names.vocabulary(
    "unknown unk unaged other others autre autres inconnu inconnus indetermine indetermines undetermined "
    "unassigned unclassified misc"
)
_OTHER_FISH = re.compile(r"\b(pink|chum|coho|trout|truites?|farm\w*|tagged|marked|released|stocked|strays?|kelts?)\b")
_ESTIMATE_WORDS = names.vocabulary("expanded adjusted corrected raised")
_ESTIMATE = re.compile(rf"\b(est|estimate[ds]?|{'|'.join(sorted(_ESTIMATE_WORDS))})\b")
FULLER = 1.1
_STAGES = {"harvest": "harvest", "spawners": "spawners", "return": "run", "run": "run", "adults": "run"}
_STAGES |= dict.fromkeys(("smolts", "parr", "fry", "juvenile", "juveniles"), "young")
_NOT_FISH = re.compile(r"\b(tonnes|in (kg|kilograms|pounds|lbs)|(mean|average) (fork )?(length|weight)s?)\b")
_FORECAST = re.compile(
    r"(\d{4} )?(pre ?season )?(forecast(ed)?|predict(ed|ion)|project(ed|ion)|outlook|expected|prevision|prognose)s?"
)
_NOT_AGES = frozenset({"total", "run", "return", "recruits", "spawners", "harvest", "year", "mean", "average", "avg"})


def is_unaged(header: str) -> bool:
    words = names.words(header)
    return bool(words & _UNAGED) and words <= _UNAGED | FISH_WORDS | {"age", "size", "class", "sea"}


def age_choices(read: Sequence[Age], headers: Sequence[str]) -> list[Choice]:
    """For each header, the ages that it could be given."""
    labels = ["1SW", "2SW", "3SW", "MSW", "repeat"]
    if any(age.family in ("brood", "jack") for age in read):
        labels = [str(years) for years in range(2, 9)]
    elif any(age.family == "river" for age in read):
        labels = [f"{river}.{sea}" for river in range(4) for sea in range(1, 6)]
    free = [label for label in labels if label not in {age.label for age in read}]
    return [Choice("--column", tuple(f"{label}={header}" for label in free)) for header in headers if header]


def check_no_fuller_count(beside: Beside) -> None:
    """`n` or `Count` beside a larger `Estimate` is only the fish that were sampled or seen."""
    table = beside.table
    if beside.are_chosen or len(beside.read) > 1:
        return
    header, has_ages = table.headers[beside.read[0]], len(beside.ages) > 1
    for column, values in beside.numbers.items():
        other = table.headers[column]
        if not _could_be_fuller(other, has_ages):
            continue
        read = table.peek(beside.read[0])
        both = np.isfinite(read + values)
        is_larger = values[both].sum() > FULLER * read[both].sum() > 0
        # The ages are reconciled with a total of each year.
        is_yearly = has_ages and all(own.by_year(values) is not None for own in beside.stocks)
        if is_larger and not is_yearly:
            finding = f"'{other}' is larger than '{header}', which may be only the fish that were sampled or seen."
            raise beside.part.doubt(finding, "count", [column, beside.read[0]])


def _could_be_fuller(header: str, has_ages: bool) -> bool:
    words = names.words(header)
    is_estimate = _ESTIMATE.search(names.plain(names.spaced(header))) is not None
    is_about_fish = words - _ESTIMATE_WORDS <= {"number", "fish", "total", "run", "return"}
    return is_about_fish and (is_estimate or (has_ages and "total" in words))


def check_likes(beside: Beside) -> None:
    table = beside.table
    if beside.are_chosen or (len(beside.read) == 1 and len(beside.ages) > 1):
        return
    read = np.nan_to_num(np.column_stack([table.peek(column) for column in beside.read]))
    likes = []
    for column, values in beside.numbers.items():
        header = table.headers[column]
        if table.left_out.get(column) or not _looks_like_fish(beside, column) or not np.nansum(values) > 0:
            continue
        if _is_a_sum_of(values, read) and not is_unaged(header):
            table.left_out[column] = "a sum of columns that were read"
        elif is_unaged(header) and np.nansum(values) < RARE * read.sum():
            table.left_out[column] = f"fish of no known age, {np.nansum(values) / read.sum():.1%} of the rest"
            table.notes.append(f"{table.source}: left out '{header}': {table.left_out[column]}.")
        else:
            likes.append(column)
    if likes:
        headers = [table.headers[column] for column in likes]
        raise AmbiguousInput(
            f"{table.source}: {table.columns(likes)} {'look' if likes[1:] else 'looks'} like fish, as "
            f"{table.columns(beside.read)} {'do' if beside.read[1:] else 'does'}, but no age could be read there.",
            *age_choices(beside.ages, headers),
            column_choice("ignore", [",".join(headers)]),
        )


def _looks_like_fish(beside: Beside, column: int) -> bool:
    table = beside.table
    header = table.headers[column]
    words, has_ages = names.words(header), beside.ages != [ages.ALL_AGES]
    if not header:  # a header that was lost among the ages, and not R's row names
        return has_ages and min(beside.read) - 1 <= column <= max(beside.read) + 1 and column > _year_column(beside)
    if is_measure(header) or "share" in words or names.role_of(header) in ("sample_size", "stock"):
        return False
    values = beside.numbers[column]
    if (values < 0).any():
        return False
    if not has_ages and _extends(header, table.headers[beside.read[0]]):
        return bool((values > table.peek(beside.read[0])).any())  # or else it may be a part of the count
    if any(_differ_in_one_word(header, table.headers[own]) for own in beside.read):
        return True
    if is_unaged(header) or dates.year_of_date(header):  # a spreadsheet turns the header 3-4 into a date
        return has_ages
    own_words = words - beside.words
    if own_words & _NOT_AGES or own_words & {"aged", "sample", "sampled"} or _OTHER_FISH.search(names.plain(header)):
        return False
    found = age_in_header(header)
    if found and ages.parse_age(found.text) in beside.ages:
        return False  # something more about an age that was read
    text = names.plain(names.spaced(header))
    is_age = bool(re.search(r"\bages? ?(\d|x\b)|^[xra]? ?\d (\d|x)", text)) and "mean" not in words
    is_sex = bool(words) and words <= {"male", "female", "number"} and ages.JACKS in beside.ages
    labels = {age.label for age in beside.ages}
    is_class = bool(_CLASSES.search(text)) and (not {"1SW", "MSW"} <= labels or words <= FISH_WORDS)
    is_other_size = labels in ({"1SW"}, {"MSW"}) and bool(_SIZES.search(text))
    is_the_other_class = is_other_size or (is_sex and len(labels) == 1)
    return is_age or is_class or is_the_other_class or (has_ages and _fills_a_gap(beside, column))


def _fills_a_gap(beside: Beside, column: int) -> bool:
    """Whole numbers under a strange header, where an age is missing: between two, or next to a lone older one."""
    columns, read, values = beside.read, beside.ages, beside.numbers[column]
    if (np.nan_to_num(values) % 1).any() or names.is_known(beside.table.headers[column]):
        return False
    ranks = sorted({age.rank for age in read})
    if min(columns) < column < max(columns):
        return len(ranks) <= ranks[-1] - ranks[0] and len({age.line for age in read}) == 1
    lacks_grilse = read[0].family == "sea" and ranks[0] > 1
    is_lone = len(read) == 1 and read[0].family in ("brood", "river") and (read[0].years_from_brood or 3) > 2
    return (lacks_grilse or is_lone) and column == min(columns) - 1 > _year_column(beside)


def _extends(header: str, read: str) -> bool:
    further_words = names.words(header) - names.words(read)
    return names.squeezed(header).startswith(names.squeezed(read)) and not further_words & _NOT_AGES


def _differ_in_one_word(header: str, read: str) -> bool:
    """As Count_G and Count_S do, or 'Age 5' and 'Age six'."""
    first, second = (re.findall(r"\d+(?: \d+)*|[^\W\d]+", names.plain(names.spaced(text))) for text in (header, read))
    if len(first) != len(second) or len(first) < 2:
        return False
    differing = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
    if len(differing) != 1:
        return False
    other, own = differing[0]
    found = age_in_header(read)
    is_the_age = own in names.plain(names.spaced(found.text)) if found else not names.words(own) & FISH_WORDS
    is_prefix = found is not None and own.isalpha() and any(word[0].isdigit() for word in second)
    return is_the_age and not is_prefix and not names.words(other) & (_NOT_AGES | {"aged", "sampled", "sample"})


def _is_a_sum_of(values: np.ndarray, read: np.ndarray) -> bool:
    known = ~np.isnan(values)
    weights = np.linalg.lstsq(read[known], values[known], rcond=None)[0].round().clip(0, 1)
    candidates = (weights, np.ones_like(weights))
    return any(np.isclose(read[known] @ w, values[known], rtol=0.05, atol=1).mean() >= 0.9 for w in candidates)


def _year_column(beside: Beside) -> int:
    return beside.table.locate(beside.part.description.year or beside.part.description.date or "")


def check_no_row_is_a_forecast(part: Part, read: Sequence[int]) -> None:
    """Agencies add next year's forecast as a last row, and say so in a column of remarks."""
    table = part.table
    for column in set(range(len(table.headers))) - table.used:
        texts = [cell for cell in set(table.cells(column)) if isinstance(cell, str) and re.search("[a-zA-Z]", cell)]
        marks = {text for text in texts if _FORECAST.fullmatch(names.plain(text.partition(" (")[0]))}
        if not marks:
            continue
        counted = [row for row, cells in enumerate(table.rows) if any(numbers.is_number(cells[c]) for c in read)]
        marked = [row for row in counted if table.rows[row][column] in marks]
        if marked != counted:  # or else the word describes the file
            for row in marked:
                problem = f"'{table.rows[row][column]}' marks a forecast, which is not a count. Remove the row."
                table.complain(row, column, problem, "forecast")


def check_labels(beside: Beside) -> None:
    """Database exports say in a column what each row counts, and in which unit. Reports say it in their title."""
    table, title = beside.table, names.plain(" ".join(map(str, beside.table.titles)))
    if (found := _NOT_FISH.search(title)) and "number" not in names.words(title):
        table.notes.append(f"{table.source}: its title says '{found[0]}', but the cells were taken as numbers of fish.")
    for column in set(range(len(table.headers))) - table.used - beside.numbers.keys():
        is_unit = names.squeezed(header := table.headers[column]) in ("unit", "units", "unite", "unites")
        for counts in beside.stocks:
            cells = dict.fromkeys(table.rows[row][column] for row in np.unique(counts.rows[counts.counted]).tolist())
            labels = [cell for cell in cells if isinstance(cell, str) and not numbers.is_missing(cell)]
            stages = {_STAGES.get(" ".join(names.words(label) - {"total"})) for label in labels}
            scales = set(map(units.unit_of, labels if is_unit else ()))
            if (len(stages) > 1 and None not in stages) or len(scales) > 1 or "weight" in scales:
                finding = f"by its column '{header}', the counts are of {listing(labels, 4)}."
                raise beside.part.doubt(finding, "ignore", [column])
