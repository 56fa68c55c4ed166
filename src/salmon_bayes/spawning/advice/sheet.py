"""One river's advice sheet, which prints on one page, and the background that follows it."""

from collections.abc import Sequence

from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Bullets, Grid, Heading, Section
from salmon_bayes.results.estimates import Row, select
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice import charts, history
from salmon_bayes.spawning.advice.decisions import LARGEST
from salmon_bayes.spawning.advice.risk import chosen_quota, risk_of
from salmon_bayes.spawning.wording import UNIT_WORDS, chance_beside, day, fish_of, joined, round_down

MOST_CAUTIONS, MOST_GROUPS = 4, 4


def asked(result: Result) -> float:
    return result.tables["largest_catch"][0]["probability"]


def unit_of(result: Result, river: str) -> str:
    return next(unit for unit in UNIT_WORDS if result.rows(unit, river=river))


def sheet(result: Result, river: str) -> Section:
    risk, chosen = risk_of(result, river), chosen_quota(result, river)
    answer: list[Block] = [
        risk.headline(asked(result)) if chosen is None else risk.verdict(chosen, asked(result)),
        " ".join([*_so_far(result, river), _returns_sentence(result, river), *_males_sentence(result, river)]),
        charts.risk_chart(result, river),
        _options_grid(result, river),
        *history.status_sentence(result, river),
        *history.track_record(result, river),
    ]
    details: list[Block] = []
    if cautions := cautions_shown(result, river):
        more = len(result.details["cautions"][river]) - len(cautions)
        details += [Heading("Cautions"), Bullets([*cautions, *[f"{more} more are among the notes."] * bool(more)])]
    terms = result.details.get("terms", result.details["assumptions"])[river]
    details += [Heading("Assumptions"), Bullets(terms)]
    return Section(f"Catch advice: {river}{when(result, river)}", answer, details)


def when(result: Result, river: str) -> str:
    risk = risk_of(result, river)
    return f", {day(risk.date)}" if risk.date else f", {risk.year}" if risk.year else ""


def cautions_shown(result: Result, river: str) -> list[str]:
    return result.details.get("cautions", {}).get(river, [])[:MOST_CAUTIONS]


def notes_not_shown(result: Result, notes: Sequence[str]) -> list[str]:
    """The notes, without the cautions that stand on the sheets."""
    shown = set()
    for river, assumptions in result.details["assumptions"].items():
        shown |= {f"{river}: {line}" for line in (*cautions_shown(result, river), *assumptions)}
    return [note for note in notes if note not in shown]


def _so_far(result: Result, river: str) -> list[str]:
    return [season["sentence"]] if (season := result.details.get("seasons", {}).get(river)) else []


def _returns_sentence(result: Result, river: str) -> str:
    rows, unit = result.rows("returns", river=river), unit_of(result, river)
    groups = [row for row in rows if row["age"] != TOTAL]
    shown = groups if 0 < len(groups) <= MOST_GROUPS else rows[-1:]
    returns = joined(f"{words.interval(row, words.fish)} {fish_of(row['age'])}" for row in shown)
    intervals = ", with 90% intervals" if any(row["q5"] < row["q95"] for row in shown) else ""
    amount = words.millions(result.row(unit, river=river)["q50"])
    limit = words.millions(float(result.posterior[f"required_{unit}"].sel(river=river).median()))
    risk, expected, unfished = risk_of(result, river), "returns", "Unfished"
    if risk.on_top_of:
        expected, unfished = f"fish after {risk.on_top_of}", "With no further catch"
    if risk.date:
        expected = "returns over the whole season"
    return (
        f"Expected {expected}{intervals}: {returns}. {unfished}, they would give about {amount} {UNIT_WORDS[unit]}, "
        f"against a limit of {limit} {UNIT_WORDS[unit]}."
    )


def _males_sentence(result: Result, river: str) -> list[str]:
    options = select(result.tables["advice"], river=river)
    if (unfished := options[0].get("probability_few_males")) is None:
        return []
    (description,) = select(result.details["descriptions"], name=river)
    required = description["requirement"].get("males_per_female")
    meaning = "fewer males than females" if required in (None, 1) else f"under {required:g} for each female"
    chances = [f"{words.chance(unfished)} {risk_of(result, river).with_no_quota}"]
    chosen = chosen_quota(result, river)
    in_headline = f"{LARGEST}{words.level(asked(result))}" if chosen is None else f"Quota {words.whole(chosen)}"
    for row in select(options, option=in_headline):
        chances.append(f"{words.chance(row['probability_few_males'])} with this quota")
    counts = "Too few would miss the limit" if required else "The limit takes no account of males"
    return [f"The chance of too few males ({meaning}) is {joined(chances)}. {counts}."]


def _is_largest(option: Row) -> bool:
    return option["option"].startswith(LARGEST)


def catch_cells(result: Result, option: Row, with_releases: bool) -> list[str]:
    """The fish caught and, if some are released, killed. The largest quota is rounded as in the headline."""
    killed: float = option["catch"]
    caught: float = option.get("caught", killed)
    if _is_largest(option):
        risk = risk_of(result, option["river"])
        caught = risk.printed_quota(asked(result))
        killed = caught * risk.lethality
    elif words.whole(caught) not in option["option"]:  # an estimate, and not the quota as it was stated
        caught = round_down(caught)
    return [words.whole(caught), words.fish(killed)] if with_releases else [words.whole(caught)]


def _options_grid(result: Result, river: str) -> Grid:
    options, unit = select(result.tables["advice"], river=river), UNIT_WORDS[unit_of(result, river)]
    with_releases = any(row.get("caught", row["catch"]) != row["catch"] for row in options)
    headers = ["Option", "Fish caught" if "caught" in options[0] else "Fish killed", *["Fish killed"] * with_releases]
    headers += _status_headers(options[0], unit)
    rows = [
        [row["option"], *catch_cells(result, row, with_releases), *_status_cells(row, [asked(result)])]
        for row in options
    ]
    if risk_of(result, river).on_top_of:
        rows[0][0] = "No further catch"
    if options[0].get("probability_few_males") is not None:
        headers.append("Chance of too few males")
        rows = [[*cells, words.chance(row["probability_few_males"])] for cells, row in zip(rows, options, strict=True)]
    return Grid(headers, rows, f"The shortfall is the median of the {unit} lacking, when there are too few.")


def _status_headers(row: Row, unit: str) -> list[str]:
    upper = ["Chance upper target is met"] * (row["probability_upper"] is not None)
    return ["Chance limit is met", *upper, "Median % of limit", f"Shortfall ({unit})"]


def _status_cells(row: Row, thresholds: list[float]) -> list[str]:
    upper = [] if row["probability_upper"] is None else [words.chance(row["probability_upper"])]
    attained, shortfall = words.percent(row["percent_attained"] / 100), words.millions(row["shortfall"])
    return [chance_beside(row["probability"], thresholds), *upper, attained, shortfall]


def background(result: Result, river: str) -> list[Block]:
    blocks: list[Block] = []
    key = unit_of(result, river)
    unit = UNIT_WORDS[key]
    if "terms" in result.details and (fish := result.details["assumptions"][river]):
        blocks += [Heading("The fish"), Bullets(fish)]
    if sources := sorted(select(result.tables["uncertainty"], river=river), key=lambda row: -row["share"]):
        blocks += [
            Heading("What to measure next"),
            f"The largest source of doubt about the {unit} is the {sources[0]['source']}.",
            Grid(
                ("Source", "Share of the variance"), [(row["source"], words.percent(row["share"])) for row in sources]
            ),
        ]
    blocks += backtest_blocks(result, river)
    if past := select(result.tables["status"], river=river):
        rows = [(row["year"], words.millions(row[key]), *_status_cells(row, [])) for row in past]
        headers = ("Year", words.capital(unit), *_status_headers(past[0], unit))
        blocks += [
            Heading("Past years"),
            f"The limit was more likely met than not in {sum(row['probability'] > 0.5 for row in past)} of "
            f"{len(past)} years.",
            charts.past_chart(result, river, unit),
            Grid(headers, rows, f"Each year's {unit} and chances", folded=True),
        ]
    return blocks


def backtest_blocks(result: Result, river: str) -> list[Block]:
    if not (years := history.rows_of(result, "backtest", river)):
        return []
    return [
        Heading("The advice in past years"),
        "Each quota uses only earlier counts and samples, with today's limit, fecundity and fishery. A year counts as "
        "met if that was more likely than not, given its run. A few years say little: by chance alone, the share met "
        "in 15 years often strays 10 percentage points from the promise.",
        charts.backtest_chart(years),
    ]
