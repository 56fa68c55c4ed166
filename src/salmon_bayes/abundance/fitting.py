"""Catches, counts and marked fish -> the posterior of every run."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from salmon_bayes.abundance.input.data import read_catches
from salmon_bayes.abundance.input.rivers import Region, region_of
from salmon_bayes.abundance.model.blueprint import blueprint_of
from salmon_bayes.abundance.model.hidden import hidden_counts
from salmon_bayes.abundance.model.priors import PRIORS
from salmon_bayes.abundance.model.solver import solve
from salmon_bayes.abundance.report.assembly import assemble, run_rows, year_rows
from salmon_bayes.abundance.report.observations import observe
from salmon_bayes.abundance.report.sections import describe
from salmon_bayes.errors import listing
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import CHAINS, check_draws, check_seed
from salmon_bayes.inference.priors import records, resolve
from salmon_bayes.progress import step
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.reading.yearly import read_yearly_table
from salmon_bayes.results.result import Result

if TYPE_CHECKING:
    import pymc as pm

MOST_DRAWS, FEWEST_DRAWS = 1000, 100
MOST_VALUES = 4_000_000  # of the run, in all draws: past this, the default keeps fewer draws


def fit(
    data: Source,
    *,
    counted: str | None = None,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    draws: int | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Result:
    """Estimate the runs and spawners of one river or many, from whatever was recorded in each year.

    Parameters
    ----------
    data : str, path, pandas.DataFrame or mapping
        A row for each `year`, with optional `stock` and `age`. Any of `killed`, `released`, `effort`,
        `catch_share`, `counted`, `seen`, `trapped`, `marked`, `examined` and `recaptured`. Or a table's description.
    counted : {"before", "after"}, optional
        Whether the fish are counted before or after the fishery. Needed where there are both counts and catches.
    priors : mapping, optional
        New values for priors and assumptions, by the names that the report lists.
    seed : int
        The same seed gives the same numbers.
    draws : int, optional
        A quarter of the independent draws that are kept: 1,000 for a few rivers, falling to 100 for many.
    columns, sheet, decimal : optional
        Settle an ambiguous file: the header that plays each role, a workbook's sheet, the decimal mark.

    Returns
    -------
    Result
        `run`, `spawners`, `catch_share` and `trap_share` by stock, year and age. Its tables are `runs`, `years`,
        `hidden_counts`, `sds` and `not_estimated`.

    Examples
    --------
    >>> result = salmon_bayes.abundance.fit("catches.csv", counted="after")
    >>> result.summary().query("name == 'run' and age == 'total'")
    """
    values = resolve(PRIORS, priors)
    check_seed(seed)
    table = read_yearly_table(data, Reading(columns, sheet, decimal))
    catches = read_catches(table)
    region = region_of(catches.rows, counted, values)
    refused = catches.refused | region.refused
    draws = _usual_draws(region) if draws is None else draws
    check_draws(draws)
    with threadpool_limits(1):  # on so many small matrices, more threads only wait for each other
        with step("Estimating the runs") as report:
            solution = solve(region.rivers, report=report)
            posterior, estimates = assemble(region, solution.draw(CHAINS * draws, seed), CHAINS * draws)
        with step("Predicting hidden counts") as report:
            hidden = list(hidden_counts(solution, region.years[0], seed, report))
    result = Result(
        "abundance",
        describe,
        posterior,
        estimates,
        tables={
            "years": year_rows(region, solution),
            "hidden_counts": sorted(hidden, key=lambda row: (row["stock"], row["year"])),
            "sds": [
                {"effect": name, "prior": values[f"{name}_sd"], "sd": sd} for name, sd in solution.prior.sds.items()
            ],
            "not_estimated": [{"stock": stock, "reason": reason} for stock, reason in refused.items()],
        },
        notes=[*table.notes, *_notes(refused, solution.unsettled)],
        seed=seed,
        priors=records(PRIORS, values),
        data=catches.rows,
        details={"counted": counted, "borrowing": [r.stock for r in region.rivers if not r.has_own_scale]},
        observe=observe,
    )
    result.tables["runs"] = run_rows(result)  # type: ignore[index]
    return result


def build_model(data: Source, priors: Mapping[str, float] | None = None, *, counted: str | None = None) -> "pm.Model":
    """The same model as a plain `pm.Model`.

    Parameters
    ----------
    data, priors, counted
        As for `fit`.

    Returns
    -------
    pymc.Model
        For you to extend and sample. `expected_run` is by stock, year and age.

    Examples
    --------
    >>> with salmon_bayes.abundance.build_model("marks.csv"):
    ...     trace = pm.sample(target_accept=0.95)
    """
    region = region_of(read_catches(read_yearly_table(data)).rows, counted, resolve(PRIORS, priors))
    return blueprint_of(region.rivers, region.years, region.ages).build()


def _usual_draws(region: Region) -> int:
    cells = len(region.rivers) * len(region.years) * (len(region.ages) + 1)
    return int(np.clip(MOST_VALUES // (CHAINS * cells), FEWEST_DRAWS, MOST_DRAWS))


def _notes(refused: Mapping[str, str], unsettled: Sequence[str]) -> Iterator[str]:
    for reason in dict.fromkeys(refused.values()):
        stocks = [stock for stock, own in refused.items() if own == reason]
        yield f"Not estimated: {listing(stocks)}. {reason}"
    if unsettled:
        yield f"The solution did not settle for {listing(unsettled)}, whose records may conflict. Check them."
