"""The closing blocks that every report shares: the data, priors, notes and diagnostics."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from salmon_bayes.inference.compat import plot_ranks
from salmon_bayes.inference.diagnostics import LOWEST_BFMI, Diagnostics
from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.result import Result

INTERVALS = "Medians, with 90% intervals in brackets."
WHISKERS = "Dots are medians; thick lines hold 50% of the probability and thin lines 90%."
MOST_NOTES = 40
MOST_ROWS = 500


def appendix(result: Result) -> list[Block]:
    blocks: list[Block] = [Heading("Data and priors")] if result.data else []
    if result.data:
        blocks.append(data_grid(result.data))
    if result.priors:
        rows = [(prior["name"], f"{prior['value']:g}", prior["reason"]) for prior in result.priors]
        blocks.append(Grid(("Name", "Value", "Why"), rows, "Priors and settings, with their reasons", 3, True))
    if result.notes:
        more = [f"{len(result.notes) - MOST_NOTES} more notes are in the JSON."] if result.notes[MOST_NOTES:] else []
        blocks += [Heading("Notes"), Bullets([*result.notes[:MOST_NOTES], *more])]
    return [*blocks, Heading("Diagnostics"), *_diagnostics(result)]


def data_grid(data: Sequence[Row]) -> Grid:
    """A very long table keeps its first and last rows, where a misread header or footer would show."""
    names = dict.fromkeys(name for row in data for name, value in row.items() if value not in (None, ""))
    text = [name for name in names if any(isinstance(row.get(name), str) for row in data)]
    columns = [*text, *(name for name in names if name not in text)]
    caption, shown = f"The data that were used ({len(data):,} rows)", list(data)
    if len(data) > MOST_ROWS:
        half = MOST_ROWS // 2
        shown = [*shown[:half], dict.fromkeys(columns, "..."), *shown[-half:]]
        caption = (
            f"The data that were used: the first and last {half} of {len(data):,} rows. posterior.nc has them all."
        )
    rows = [[_cell(row.get(name)) for name in columns] for row in shown]
    return Grid(columns, rows, caption, len(text), folded=True)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _diagnostics(result: Result) -> list[Block]:
    diagnostics = result.diagnostics
    if diagnostics is None:
        return [f"The draws are independent (seed {result.seed}), so there is no sampler to check."]
    verdict = "passed its checks" if diagnostics.passed else "FAILED its checks"
    fits = [(label, *_cells_of_fit(fit)) for label, fit in result.all_fits().items()]
    blocks: list[Block] = [
        f"The sampler {verdict} (seed {result.seed}): {diagnostics}. R-hat near 1 means that independent runs "
        "agree; the effective sample is the number of independent draws that they are worth.",
        Grid(
            ("Fit", "R-hat", "Bulk ESS", "Tail ESS", "Divergences", "BFMI", "At greatest depth"),
            fits,
            f"Diagnostics of each fit. A BFMI under {LOWEST_BFMI}, or many draws at the greatest tree depth, "
            "means that the sampler moved too slowly.",
            folded=True,
        ),
    ]
    if (label := result.worst_fit()) is not None:
        fit = result.fits[label]
        where = f" ({label})" if len(fits) > 1 else ""
        caption = (
            f"Ranks of the draws in each chain, for the parameter that mixed worst: {fit.worst_parameter}{where}. "
            "Chains that agree stay near the level line."
        )
        blocks.append(Chart("ranks", caption, partial(_draw_ranks, fit), 2.8))
    return blocks


def _cells_of_fit(fit: Diagnostics) -> tuple[object, ...]:
    return (
        words.fixed(fit.max_r_hat, 3),
        words.whole(fit.min_ess_bulk),
        words.whole(fit.min_ess_tail),
        fit.divergences,
        words.BLANK if fit.min_bfmi is None else words.fixed(fit.min_bfmi, 2),
        words.BLANK if fit.share_at_max_depth is None else words.percent(fit.share_at_max_depth),
    )


def _draw_ranks(fit: Diagnostics, figure: Any) -> None:
    axes = figure.subplots()
    plot_ranks(fit.worst_draws, axes, figures.COLOURS)
    axes.set_title(figures.short(fit.worst_parameter, 80))
