"""The plain warnings that go with a limit."""

from collections.abc import Callable, Sequence

from salmon_bayes.errors import listing
from salmon_bayes.recruitment.report.wording import amount
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row

LEAST_CONTRAST = 4
HEAVY_PRIOR = 0.15
FEW_BROODS = 10
NOTABLE_CHANCE = 0.005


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
        "that rest on it describe only the other draws.",
    )
    warn(
        lambda row: row.get("contrast", LEAST_CONTRAST) < LEAST_CONTRAST,
        lambda row: f"the most are {row['contrast']:.1f} times the fewest",
        f"The spawners have too little contrast to show the curve's shape {{}}. "
        f"At least {LEAST_CONTRAST} times is wanted.",
    )
    warn(
        lambda row: not pooled and row.get("prior_weight", 0) > HEAVY_PRIOR,
        lambda row: f"doubling the prior's guess would add about {words.percent(2 ** row['prior_weight'] - 1)}",
        "The prior sets much of the capacity, and so of the limit, because the broods do not show clearly where the "
        "curve bends {}. Try other values of --prior capacity_ratio, or pool with other rivers.",
    )
    warn(
        lambda row: row.get("is_beyond_the_data"),
        lambda row: f"at most {amount(row['most_spawners'])}",
        "The limit is above the spawners of every fitted brood {}, so it rests on the curve's assumed shape.",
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
