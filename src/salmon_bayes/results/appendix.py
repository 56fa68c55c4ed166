"""The closing blocks that every report shares: priors, notes and diagnostics."""

from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Bullets, Grid, Heading
from salmon_bayes.results.result import Result

INTERVALS = "Medians, with 90% intervals in brackets."
WHISKERS = "Dots are medians; thick lines hold 50% of the probability and thin lines 90%."
MOST_NOTES = 40


def appendix(result: Result) -> list[Block]:
    blocks: list[Block] = []
    if result.priors:
        rows = [(prior["name"], f"{prior['value']:g}", prior["reason"]) for prior in result.priors]
        blocks.append(Grid(("Name", "Value", "Why"), rows, "Priors and settings, with their reasons", 3, True))
    if result.notes:
        more = [f"{len(result.notes) - MOST_NOTES} more notes are in the JSON."] if result.notes[MOST_NOTES:] else []
        blocks += [Heading("Notes"), Bullets([*result.notes[:MOST_NOTES], *more])]
    blocks.append(Heading("Diagnostics"))
    diagnostics = result.diagnostics
    if diagnostics is None:
        return [*blocks, f"The draws are independent (seed {result.seed}), so there is no sampler to check."]
    verdict = "passed its checks" if diagnostics.passed else "FAILED its checks"
    fits = [
        (
            label,
            words.fixed(fit.max_r_hat, 3),
            words.whole(fit.min_ess_bulk),
            words.whole(fit.min_ess_tail),
            fit.divergences,
        )
        for label, fit in result.all_fits().items()
    ]
    return [
        *blocks,
        f"The sampler {verdict} (seed {result.seed}): {diagnostics}. R-hat near 1 means that independent runs "
        "agree; the effective sample is the number of independent draws that they are worth.",
        Grid(("Fit", "R-hat", "Bulk ESS", "Tail ESS", "Divergences"), fits, "Diagnostics of each fit", folded=True),
    ]
