"""Notes on what makes a forecast less certain than its interval says."""

from collections.abc import Iterator

import numpy as np

from salmon_bayes.forecast.hindcasts import Origin
from salmon_bayes.reading.ages import younger_sibling
from salmon_bayes.reporting import words

SHORT_SERIES = 10
REGIME_YEARS = 5
REGIME_THRESHOLD = 2.5


def cautions(origin: Origin, prefix: str) -> Iterator[str]:
    stock = origin.stock
    if zeros := sum(int((stock.counts[age] == 0).sum()) for age in origin.records):
        yield f"{prefix}Counts of zero ({zeros}) stand as {origin.priors['zero_count']:g} fish on the log scale."
    for age in origin.records:
        for caution in (*_data(origin, age), *_regime(origin, age)):
            yield f"{prefix}Age {age}: {caution}"


def _data(origin: Origin, age: str) -> Iterator[str]:
    stock = origin.stock
    counted = np.isfinite(stock.counts[age])
    if counted.sum() < SHORT_SERIES:
        yield f"a short series of {counted.sum()} years, so the priors matter."
    if (latest := stock.first_year + np.flatnonzero(counted)[-1]) < stock.year - 1:
        yield f"last counted in {latest}."
    predictors = {
        f"covariate '{name}' for {stock.year}": v
        for name, v in zip(stock.covariate_names, stock.covariates[age].T, strict=True)
    }
    if (sibling := stock.sibling(age)) is not None:
        predictors[f"age {younger_sibling(age, stock.counts)} count of {stock.year - 1}"] = sibling
    for name, values in predictors.items():
        fitted = values[counted & np.isfinite(values)]
        if np.isnan(values[-1]):
            yield f"the {name} is missing, so the forecast does without it."
        elif fitted.size and not fitted.min() <= values[-1] <= fitted.max():
            yield (
                f"the {name} ({values[-1]:,.7g}) is outside the fitted range, {fitted.min():,.7g} to "
                f"{fitted.max():,.7g}, so the forecast extrapolates."
            )


def _regime(origin: Origin, age: str) -> Iterator[str]:
    """The fixed regression has missed on one side, year after year, and by more than chance allows."""
    record, counts = origin.records[age], origin.stock.counts[age]
    fixed = record.forecasts.take((slice(None), 0))  # `sibling`, or `level` where there is none
    misses = np.log(np.maximum(counts, origin.priors["zero_count"])) - fixed.location
    recent = np.flatnonzero(np.isfinite(misses))[-REGIME_YEARS:]
    scores = misses[recent] / fixed.scale[recent]
    if (
        len(recent) == REGIME_YEARS
        and abs(scores.sum()) > REGIME_THRESHOLD * REGIME_YEARS**0.5
        and abs(np.sign(scores).sum()) == REGIME_YEARS
    ):
        yield (
            f"a change of regime is likely. The last {REGIME_YEARS} returns were all "
            f"{'above' if scores[0] > 0 else 'below'} what the long-term relation gives, at "
            f"{words.percent(np.exp(misses[recent].mean()))} of it on average."
        )
