"""Notes on what makes a forecast less certain than its interval says."""

from collections.abc import Iterator, Mapping

import numpy as np

from salmon_bayes.forecast.input.history import earlier
from salmon_bayes.forecast.input.series import LEAD_YEARS, Stock
from salmon_bayes.forecast.model import members
from salmon_bayes.forecast.model.hindcasts import Hindcasts
from salmon_bayes.forecast.model.predictors import years_since_smolting, years_since_spawning
from salmon_bayes.forecast.model.shares import main_ages
from salmon_bayes.forecast.model.student import MEDIAN, REPORTED
from salmon_bayes.reading.ages import younger_sibling
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import quantile_row

SHORT_SERIES = 10
REGIME_YEARS, REGIME_THRESHOLD = 5, 2.5
FAR_MEDIAN, FAR_LIMIT = 1.5, 3  # times beyond the record


def cautions(hindcasts: Hindcasts, model: str, quantiles: Mapping[str, np.ndarray]) -> Iterator[str]:
    """Of the whole run and its main ages. Another age is named only if its forecast is far from its past."""
    stock, totals = hindcasts.stock, hindcasts.counts.sum(axis=1)
    if members.is_classical(model) and (zeros := int((hindcasts.counts == 0).sum())):
        yield f"Counts of zero ({zeros}) stand as {hindcasts.priors['zero_count']:g} fish on the log scale."
    if (totals[-REGIME_YEARS - 1 :] == 0).any() and np.nanmedian(totals) > 10:
        year = stock.first_year + np.flatnonzero(totals == 0)[-1]
        yield f"The run of {year} is given as zero. If it was not counted, leave it blank, or give --leave-out {year}."
    yield from _unprecedented("The whole run", totals, quantiles[TOTAL])

    main = main_ages({age: own[MEDIAN] for age, own in quantiles.items()})
    for age in hindcasts.ages:
        name = "The whole run" if age == TOTAL else f"Age {age}"
        if age in main:
            yield from (f"{name}: {caution}" for caution in (*_data(stock, age), *_regime(hindcasts, age)))
        could_matter = quantiles[age][REPORTED[-1]] > 0.05 * quantiles[TOTAL][MEDIAN]
        if len(hindcasts.ages) > 1 and (age in main or could_matter):
            yield from _unprecedented(name, stock.counts[age], quantiles[age])


def _unprecedented(name: str, counts: np.ndarray, quantiles: np.ndarray) -> Iterator[str]:
    if not (counts > 0).any():
        return
    forecast, least, most = quantile_row(quantiles[REPORTED]), np.nanmin(counts), np.nanmax(counts)
    if not least / FAR_MEDIAN <= forecast["q50"] <= most * FAR_MEDIAN:
        what = f"the forecast of {words.number(forecast['q50'])}"
    elif forecast["q90"] > most * FAR_LIMIT:
        what = f"the top of the 80% interval, {words.number(forecast['q90'])},"
    else:
        return
    yield (
        f"{name}: {what} is far outside anything in the record, which runs from {words.number(least)} to "
        f"{words.number(most)}. Check the latest counts before you rely on it."
    )


def _data(stock: Stock, age: str) -> Iterator[str]:
    counted = np.flatnonzero(np.isfinite(stock.counts[age]))
    if len(counted) < SHORT_SERIES:
        yield f"a short series of {len(counted)} years, so the priors matter."
    if stock.last - counted[-1] > np.diff(counted).min():
        yield f"last counted in {stock.first_year + counted[-1]}."
    for name, values in _predictors(stock, age).items():
        fitted = values[counted][np.isfinite(values[counted])]
        if np.isnan(values[-1]):
            yield f"the {name} is missing, so the forecast does without it."
        elif fitted.size and not fitted.min() <= values[-1] <= fitted.max():
            yield (
                f"the {name} ({_exact(values[-1])}) is outside the fitted range, {_exact(fitted.min())} to "
                f"{_exact(fitted.max())}, so the forecast extrapolates."
            )


def _exact(value: float) -> str:
    return words.whole(value) if abs(value) >= 1000 else f"{value:.4g}"


def _predictors(stock: Stock, age: str) -> dict[str, np.ndarray]:
    """Each in the row of the year that it predicts, under the name of its value for the year to forecast."""
    covariates = zip(stock.covariate_names, stock.covariates[age].T, strict=True)
    found = {f"covariate '{name}' for {stock.year}": values for name, values in covariates}
    if (sibling := stock.sibling(age)) is not None:
        found[f"age {younger_sibling(age, stock.counts)} count of {stock.year - 1}"] = sibling
    for kind, counts in stock.brood_counts.items():
        lags = years_since_spawning(age) if kind == "spawners" else years_since_smolting(age)
        if len(lags) == 1:
            found[f"count of {kind} in {stock.year - lags[0]}"] = earlier(counts, lags[0])[LEAD_YEARS:]
    return found


def _regime(hindcasts: Hindcasts, age: str) -> Iterator[str]:
    """The fixed regression has missed on one side, year after year, and by more than chance allows."""
    record = hindcasts.record(age, "sibling")
    fixed = record.forecasts.take((slice(None), 0))  # `sibling`, or `level` where there is none
    misses = record.scale.logs - fixed.location
    recent = np.flatnonzero(np.isfinite(misses))[-REGIME_YEARS:]
    if not hindcasts.stock.counts[age][recent].any():
        return
    scores = misses[recent] / fixed.scale[recent]
    on_one_side = abs(np.sign(scores).sum()) == REGIME_YEARS
    if on_one_side and abs(scores.sum()) > REGIME_THRESHOLD * REGIME_YEARS**0.5:
        yield (
            f"a change of regime is likely. The last {REGIME_YEARS} returns were all "
            f"{'above' if scores[0] > 0 else 'below'} what the long-term relation gives, at "
            f"{words.percent(np.exp(misses[recent].mean()))} of it on average."
        )
