"""The plain warnings that go with a limit."""

from collections.abc import Callable, Sequence

from salmon_bayes.errors import listing
from salmon_bayes.recruitment.report.wording import amount
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row

LEAST_CONTRAST = 4
HEAVY_PRIOR = 0.1
OFTEN = 0.4
LEAST_EXPLAINED = 0.05
FEW_BROODS = 10
NOTABLE_CHANCE = 0.005
ADD_HABITAT = "State the habitat's capacity, or pool rivers with their areas."


def is_held_low(stock: Row) -> bool:
    """Whether many broods were spawned below the limit, and leave the bend to a prior that knows no habitat."""
    if stock.get("has_habitat"):
        return False
    return stock.get("prior_weight", 0) > HEAVY_PRIOR and stock.get("share_below_limit", 1) > OFTEN


def _below_the_limit(stock: Row) -> str:
    if "share_below_limit" not in stock:
        return f"at most {amount(stock['most_spawners'])}"
    return f"{words.percent(stock['share_below_limit'])} of the broods were spawned below the limit"


def cautions(stocks: Sequence[Row], pooled: bool) -> list[str]:
    """`stocks` are rows of the table of that name. One stock's figures are given; several stocks are named."""
    found = []

    def warn(applies: Callable[[Row], object], figure: Callable[[Row], str], sentence: str) -> None:
        if rows := [row for row in stocks if applies(row)]:
            shown = [f"{row['stock']}: {figure(row)}" if stocks[1:] else figure(row) for row in rows]
            more = f"; and {len(shown) - 6} more stocks" if shown[6:] else ""
            found.append(sentence.format(f"({'; '.join(shown[:6])}{more})"))

    warn(
        lambda row: row.get("probability_no_replacement", 0) >= NOTABLE_CHANCE,
        lambda row: f"{words.chance(row['probability_no_replacement'])} of the draws",
        "The stock may be unable to replace itself even with no fishing {}. Those draws have no MSY, so the points "
        "that rest on it describe only the other draws. Advice counts them as failures.",
    )
    warn(
        lambda row: is_held_low(row) and not row.get("is_far_beyond_the_data"),
        _below_the_limit,
        "The stock seems to have been held low {}, and its broods do not show where the curve bends. The limit of such "
        f"a stock is probably too low. {ADD_HABITAT}",
    )
    warn(
        lambda row: is_held_low(row) and row.get("is_far_beyond_the_data"),
        _below_the_limit,
        "The stock seems to have been held low {}, and its broods show no bend in the curve. The prior sets the limit, "
        f"which may be far too low or too high. {ADD_HABITAT}",
    )
    warn(
        lambda row: row.get("contrast", LEAST_CONTRAST) < LEAST_CONTRAST,
        lambda row: f"the most are {row['contrast']:.1f} times the fewest",
        f"The spawners have too little contrast to show the curve's shape {{}}. "
        f"At least {LEAST_CONTRAST} times is wanted.",
    )
    warn(
        lambda row: row.get("explained", 1) < LEAST_EXPLAINED,
        lambda row: f"the curve explains {words.percent(max(row['explained'], 0))} of their variation",
        "The recruits show no relation to the spawners {}, so the limit rests on the curve's assumed shape. Errors in "
        "the counts of spawners have this effect, and then make the limit too low.",
    )
    warn(
        lambda row: row.get("is_beyond_the_data") and not is_held_low(row),
        lambda row: f"at most {amount(row['most_spawners'])}",
        "The limit is above the spawners of every fitted brood {}, so it rests on the curve's assumed shape.",
    )
    warn(
        lambda row: row.get("is_below_the_data"),
        lambda row: f"at least {amount(row['fewest_spawners'])}",
        "The limit is below the spawners of every fitted brood {}. Nobody has seen how the stock does with so few, so "
        "approach it slowly.",
    )
    warn(
        lambda row: row.get("has_fallen"),
        lambda row: f"by {words.percent(-row['productivity_change'])} in the last {row['recent_broods']} broods",
        "Productivity has fallen {}, after allowing for the number of spawners. A harvest rate from the whole series "
        "may be more than the stock can now bear.",
    )
    warn(
        lambda row: not pooled and 0 < row["broods"] < FEW_BROODS,
        lambda row: f"{row['broods']} broods",
        "The series is short {}. Short series tend to overstate productivity and understate the limit.",
    )
    if new := [row["stock"] for row in stocks if not row["broods"]]:
        found.append(f"There is no series for {listing(new, 8)}: the estimates come from the other rivers alone.")
    return found
