"""The `transitions` command."""

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.inference import DEFAULT_SEED


def transitions(
    file: o.File,
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    prior: o.Priors = None,
    draws: o.Draws = None,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
) -> None:
    """Estimate parr survival, maturation and smolting. Columns: year, stage, age, class, count."""
    shared = o.sampling(prior, seed, draws) | o.reading(column, sheet, decimal)
    run(lambda: salmon_bayes.transitions.fit(file, **shared), out, json)
