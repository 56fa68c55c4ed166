"""What every analysis returns."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.compat import inference_data
from salmon_bayes.inference.draws import stream
from salmon_bayes.progress import log
from salmon_bayes.reporting import figures, terminal
from salmon_bayes.results import saving
from salmon_bayes.results.contents import Contents
from salmon_bayes.results.estimates import STATISTICS
from salmon_bayes.results.observations import NoObservations, groups_of

JSON_FORMAT = 1


class Result(Contents):
    """A finished analysis. Printing it gives the answer in words.

    The attributes below and the methods `summary`, `table`, `plot`, `save`, `to_dict` and `to_arviz`
    are public. The other members serve the reports, and may change between releases.

    Attributes
    ----------
    posterior : xarray.Dataset
        The draws, by `chain` and `draw`.
    notes : list of str
        What was assumed or left out.
    diagnostics : Diagnostics or None
        The sampler's checks, with the verdict in `passed`. None where nothing was sampled by MCMC.
    seed : int or None
        Repeats these numbers.

    Examples
    --------
    >>> result = salmon_bayes.fecundity.fit("fish.csv", at=70)
    >>> result.posterior["slope"].median(("chain", "draw"))
    """

    parts: Mapping[str, "Result"]

    def summary(self) -> pd.DataFrame:
        """The estimates as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each estimate: its name, its coordinates, then its mean, sd and quantiles.

        Examples
        --------
        >>> result.summary().query("name == 'slope'")[["group", "q5", "q50", "q95"]]
        """
        labels = dict.fromkeys(key for row in self.estimates for key in row if key not in STATISTICS)
        columns = {key: pd.Series([row.get(key) for row in self.estimates], dtype=object) for key in labels}
        statistics = pd.DataFrame(list(self.estimates), columns=list(STATISTICS), dtype=float)
        return pd.concat([pd.DataFrame(columns), statistics], axis=1)

    def table(self, name: str) -> pd.DataFrame:
        """One of the further tables.

        Parameters
        ----------
        name : str
            Its name in the JSON output. A wrong name lists the valid ones.

        Returns
        -------
        pandas.DataFrame

        Examples
        --------
        >>> salmon_bayes.forecast.fit("returns.csv", backtest=10).table("scores")
        """
        if name not in self.tables:
            raise unknown("table", name, self.tables)
        return pd.DataFrame(list(self.tables[name]))

    def plot(self, name: str | None = None) -> Any:
        """A figure from the report.

        Parameters
        ----------
        name : str, optional
            The figure's name; the first figure by default. A wrong name lists the valid ones.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> result.plot("predictive-check").savefig("check.pdf")
        """
        charts = self.section().charts()
        if not charts:
            raise InputError("This result has no figures.")
        for chart in charts:
            if name in (None, chart.name):
                return figures.figure_of(chart)
        raise unknown("figure", name, dict.fromkeys(chart.name for chart in charts))

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the report, summary and posterior into a folder, in place of any earlier result there.

        Parameters
        ----------
        path : str or path
            The folder. A path that ends in `.nc` gets the posterior file alone.

        Returns
        -------
        pathlib.Path
            The same path, which `salmon_bayes.load` opens.

        Examples
        --------
        >>> again = salmon_bayes.load(result.save("fecundity"))
        """
        saving.save(self, Path(path))
        return Path(path)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints.

        Returns
        -------
        dict
            `format`, `estimates`, each further table, `diagnostics` and `notes`, as plain Python values.

        Examples
        --------
        >>> result.to_dict()["estimates"][0]["q50"]
        """
        diagnostics = self.diagnostics
        return {
            "format": JSON_FORMAT,
            "estimates": self.estimates,
            **self.tables,
            "diagnostics": diagnostics.numbers() | {"passed": diagnostics.passed} if diagnostics else None,
            "notes": [*self.notes, *([warning] if (warning := self.warning()) else [])],
        }

    def to_arviz(self) -> Any:
        """The fit as ArviZ takes it, for its plots, checks and comparisons.

        Returns
        -------
        arviz.InferenceData, or xarray.DataTree under ArviZ 1
            `posterior`; `sample_stats`, if it was sampled by MCMC; and `log_likelihood`,
            `posterior_predictive` and `observed_data`, which are computed now from the result's seed.
            Where those three are missing, a warning and the posterior's attribute `no_observations` say why.

        Examples
        --------
        >>> import arviz
        >>> arviz.loo(salmon_bayes.fecundity.fit("fish.csv").to_arviz())
        """
        posterior = self.model_draws or self.posterior
        if not posterior:
            advice = f" Save it, and load the folder of one study: {listing(self.parts)}." if self.parts else ""
            raise InputError(f"This result has no draws of its own.{advice}")
        groups = {"posterior": posterior.copy(), "sample_stats": self.sample_stats.copy()}
        try:
            if self.observe is None:
                raise NoObservations("This analysis carries stated values forward, and fits no observations.")
            groups |= groups_of(self.observe(self, stream(self.seed or DEFAULT_SEED, "posterior predictive")))
        except NoObservations as reason:
            log.warning("There is no log_likelihood or posterior_predictive. %s", reason)
            groups["posterior"] = posterior.assign_attrs(no_observations=str(reason))
        return inference_data({name: group for name, group in groups.items() if group})

    def __repr__(self) -> str:
        return terminal.render(self.section())
