"""What the report says of past years: their status, and the advice's track record."""

from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Grid
from salmon_bayes.results.estimates import Row, select
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.wording import chance_beside, joined, round_down


def rows_of(result: Result, table: str, river: str) -> list[Row]:
    """A result that was saved without the table has none."""
    return select(result.tables.get(table, ()), river=river)


def status_cell(result: Result, river: str) -> str:
    if not (rows := rows_of(result, "recent_status", river)):
        return words.BLANK
    chance = chance_beside(rows[0]["probability"], rows[0]["thresholds"])
    return f"grade {rows[0]['grade']} ({chance})" if rows[0]["grade"] else chance


def status_sentence(result: Result, river: str) -> list[str]:
    if not (rows := rows_of(result, "recent_status", river)):
        return []
    (row,) = rows
    first, last, counted = row["first_year"], row["last_year"], row["years_counted"]
    years = f"{first}-{last}" if first < last else str(last)
    if counted <= last - first:
        years += f" (only {counted} of these years counted)"
    chance = chance_beside(row["probability"], row["thresholds"])
    sentence = f"Status: over {years}, the mean chance of having met the limit is {chance}."
    if row["grade"]:
        steps = [f"{n} from {words.level(level)}" for n, level in enumerate(row["thresholds"], start=1)]
        sentence += f" That is grade {row['grade']}. The grades are {joined([*steps, f'{len(steps) + 1} below that'])}."
    return [sentence]


def track_record(result: Result, river: str) -> list[Block]:
    if not (years := rows_of(result, "backtest", river)):
        return []
    fished, every = rows_of(result, "track_record", river)
    sentence = f"Track record, {years[0]['year']}-{years[-1]['year']}:"
    if fished["years"]:
        sentence += (
            f" with a quota, the limit would have been met in {fished['met']} of {_years(fished['years'])} "
            f"({words.percent(fished['share_met'])}), against a promised {words.chance(fished['promised'])}."
        )
    if closed := every["years"] - fished["years"]:
        sentence += (
            f" No catch would have been advised in {_years(closed)}, and the limit was met in "
            f"{every['met'] - fished['met']} of them."
        )
    rows = [
        (
            row["year"],
            words.fish(row["forecast"]),
            words.whole(round_down(row["quota"])) if row["quota"] else "none",
            words.chance(row["promised"]),
            words.fish(row["run"]),
            words.percent(row["percent_attained"] / 100),
            f"{'yes' if row['met'] else 'no'} ({words.chance(row['probability'])})",
        )
        for row in years
    ]
    headers = ("Year", "Forecast (fish)", "Quota (fish)", "Promised", "Run (fish)", "% of limit", "Met (chance)")
    caption = "Each past year, advised from the counts before it, against today's limit"
    return [sentence, Grid(headers, rows, caption, folded=True)]


def _years(count: int) -> str:
    return "1 year" if count == 1 else f"{count} years"
