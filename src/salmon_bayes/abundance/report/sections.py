"""The sentences and tables about the runs."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from salmon_bayes.abundance.report import charts, country
from salmon_bayes.abundance.report.stocks import Stock, stocks_of
from salmon_bayes.errors import listing
from salmon_bayes.reading.cells.table import span
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Bullets, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, appendix
from salmon_bayes.results.checks import covered
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.result import Result

RECENT_YEARS = 10
MOST_STOCKS_IN_ANSWER = 20
MOST_STOCKS_IN_FULL = 12
FEW_HIDDEN = 10
FEW_RECAPTURES = 5


def describe(result: Result) -> Section:
    stocks = stocks_of(result)
    details = [
        *_answer_in_full(stocks),
        *(charts.of_runs(stocks) if _are_few(stocks) else country.of_runs(stocks)),
        *_hidden_counts(result.tables["hidden_counts"], stocks),
        *(_every_year(stock, stock.years, folded=True) for stock in stocks[: len(stocks) * _are_few(stocks)]),
        Heading("What the records cannot test"),
        Bullets(list(_assumptions(result, stocks))),
        _sds(result),
        *appendix(result),
    ]
    return Section("Runs and spawners", _answer(result, stocks), details)


def _are_few(stocks: Sequence[Stock]) -> bool:
    return len(stocks) <= MOST_STOCKS_IN_FULL


def _answer(result: Result, stocks: list[Stock]) -> list[Block]:
    if len(stocks) == 1:
        (stock,) = stocks
        year = stock.years[-1]
        run, spawners = (words.interval(stock.total(name, year), words.fish) for name in ("run", "spawners"))
        blocks: list[Block] = [
            f"{stock.prefix}The run of {year} was {run}, and left {spawners} spawners.",
            _every_year(stock, stock.years[-RECENT_YEARS:]),
        ]
    else:
        counted = sum(not stock.borrows for stock in stocks)
        borrowing = f" {len(stocks) - counted} have no count or stated share, and borrow that of the other {counted}."
        blocks = [
            f"The runs of {len(stocks)} stocks were estimated.{borrowing * (counted < len(stocks))}",
            _latest(stocks[:MOST_STOCKS_IN_ANSWER], len(stocks)),
        ]
    if refused := [row["stock"] for row in result.tables["not_estimated"]]:
        blocks.append(f"Not estimated, for reasons that the notes give: {listing(refused, 10)}.")
    if hidden := result.tables["hidden_counts"]:
        blocks.append(_skill(hidden))
    if cautions := list(_cautions(stocks)):
        blocks.append(Bullets(cautions))
    return blocks


def _answer_in_full(stocks: list[Stock]) -> list[Block]:
    return [_latest(stocks, len(stocks), folded=True)] if len(stocks) > MOST_STOCKS_IN_ANSWER else []


def _cells(stock: Stock, year: int, shares: Sequence[str]) -> list[str]:
    fish = [words.interval(stock.total(name, year), words.fish) for name in ("run", "spawners")]
    return [*fish, *(words.percent(stock.total(name, year).get("q50")) for name in shares)]


def _shares_of(stocks: Sequence[Stock]) -> dict[str, str]:
    titles = {"catch_share": "Caught", "trap_share": "Trapped"}
    return {name: title for name, title in titles.items() if any(stock.has(name) for stock in stocks)}


def _every_year(stock: Stock, years: Sequence[int], folded: bool = False) -> Grid:
    shares = _shares_of([stock])
    rows = [(year, stock.basis(year), *_cells(stock, year, list(shares))) for year in years]
    caption = f"{stock.prefix}Every year. {INTERVALS}" if folded else INTERVALS
    return Grid(("Year", "From", "Run", "Spawners", *shares.values()), rows, caption, 2, folded)


def _latest(stocks: Sequence[Stock], of: int, folded: bool = False) -> Grid:
    shares = _shares_of(stocks)
    rows = [(s.name, s.years[-1], s.basis(s.years[-1]), *_cells(s, s.years[-1], list(shares))) for s in stocks]
    which = "each stock" if len(stocks) == of else f"the first {len(stocks)} stocks; the report has all {of}"
    caption = f"The last year of {which}. {INTERVALS}"
    return Grid(("Stock", "Year", "From", "Run", "Spawners", *shares.values()), rows, caption, 3, folded)


def _usual_miss(hidden: Sequence[Row]) -> float:
    """The mean absolute log error, as a share."""
    return float(np.expm1(np.mean([abs(np.log(max(row["q50"], 1) / row["observed"])) for row in hidden])))


def _skill(hidden: Sequence[Row]) -> str:
    inside = covered(hidden, "q10", "q90")
    few = " So few counts are only a rough test." * (len(hidden) < FEW_HIDDEN)
    return (
        f"When counts were hidden, the catch predicted those years' runs to within {words.percent(_usual_miss(hidden))}"
        f" on average. Of the {len(hidden):,} counts, {inside:,} ({words.percent(inside / len(hidden))}) fell inside "
        f"the 80% interval.{few}"
    )


def _hidden_counts(hidden: Sequence[Row], stocks: list[Stock]) -> list[Block]:
    heading = Heading("How well does the catch predict a count?")
    if not hidden:
        untested = "This cannot be tested, since no stock has two years with both a count and a catch."
        return [heading, untested] if any(stock.has("catch_share") for stock in stocks) else []
    rows = [
        (stock.name, len(own), words.percent(_usual_miss(own)), covered(own, "q10", "q90"))
        for stock in stocks
        if (own := stock.hidden)
    ]
    by_stock = Grid(("Stock", "Counts", "Average miss", "Inside the 80% interval"), rows, "Each stock.", folded=True)
    return [
        heading,
        "Every third count was hidden in turn, and the run estimated again without it. A stock with no count at all "
        "is predicted less well than this, and its intervals are wider.",
        charts.of_hidden(hidden),
        *([by_stock] if len(stocks) > 1 else []),
    ]


def _years_before_counts(stocks: list[Stock]) -> list[int]:
    """The first years of a country's catches, if they are many."""
    counted = Counter(year for stock in stocks for year, flags in stock.flags.items() if flags["counted"])
    first = min((year for year, number in counted.items() if number >= len(stocks) / 10), default=0)
    years = sorted({year for stock in stocks for year in stock.years if year < first and stock.basis(year) == "catch"})
    return years if len(stocks) > 1 and len(years) >= RECENT_YEARS else []


def _cautions(stocks: list[Stock]) -> Iterator[str]:
    for stock in stocks:
        recaptures = np.nansum(stock.series("recaptured"))
        if recaptures < FEW_RECAPTURES and {"marks", "count"} & set(map(stock.basis, stock.years)) == {"marks"}:
            yield (
                f"{stock.prefix}Recaptures in all years: {recaptures:g}. So few set a floor to the run, but its "
                "median and upper limit rest on the priors."
            )
    if any(stock.borrows for stock in stocks):
        yield (
            "A borrowed share gives too large a run if the counted stocks are fished more lightly, as they often "
            "are. Before setting a quota for a stock with no count, state its `catch_share`."
        )
    if early := _years_before_counts(stocks):
        yield (
            f"In {span(early, gaps=False)}, under a tenth of the stocks had a count, so the share caught is mostly "
            "carried back from later years. If more was caught then, those runs are too large: state a `catch_share`."
        )
    troubles = {
        "bridged": "no fishery, count or trap, so the run is only bridged from other years. If the catch was 0 "
        "because there were no fish, add a column `effort`",
        "cut_short": "so small a catch that it is put down mostly to less fishing. If the fishing was as usual, the "
        "run was far smaller than shown: add a column `effort`",
        "washed_out": "so few fish in the trap that it was probably out of action for a time",
    }
    for trouble, text in troubles.items():
        if len(stocks) == 1:
            if years := stocks[0].years_that_were(trouble):
                yield f"{listing(years, 10)} had {text}."
        elif names := [stock.name for stock in stocks if stock.years[-1] in stock.years_that_were(trouble)]:
            yield f"In their last year, {listing(names, 5)} had {text}."


def _assumptions(result: Result, stocks: list[Stock]) -> Iterator[str]:
    columns, priors = set(result.data[0]), result.prior_values()
    if "killed" in columns:
        yield "Every fish that was killed is in the catch. Fish taken at sea, or not reported, are not in the run."
        yield (
            f"Of the fish released, {words.percent(priors['release_mortality'])} die before they spawn, and after "
            "any count."
        )
    else:
        yield "No catch is given, so the spawners are the whole run."
    if "counted" in columns:
        when = f" They are made {result.details['counted']} the fishery." * ("killed" in columns)
        yield f"Counts see the share of the fish that the file states.{when}"
    if "recaptured" in columns:
        yield "Marks are not lost or missed, and marked fish mix, die and are found as others do. The trap comes first."
    for stock in stocks[: len(stocks) * _are_few(stocks)]:
        if stock.borrows:
            yield f"{stock.name} has no count, and is taken to be fished or trapped like the others."
        elif "killed" in columns and (counted := [year for year in stock.years if stock.flags[year]["counted"]]):
            yield f"{stock.prefix}Far from the counts of {span(counted, gaps=False)}, the share caught is less sure."
    if not _are_few(stocks) and any(stock.borrows for stock in stocks):
        yield "Stocks with no count are fished like those with one. That fails if only a special kind is counted."


def _sds(result: Result) -> Grid:
    rows = [(row["effect"], words.fixed(row["prior"]), words.fixed(row["sd"])) for row in result.tables["sds"]]
    return Grid(("Effect", "Prior", "From this file"), rows, "The SD of each effect, on its log scale", folded=True)
