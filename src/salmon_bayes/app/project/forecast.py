"""The forecast's form -> the table of forecast.toml, which is also the river's [returns]."""

from salmon_bayes.app.project.described import source
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.keys import STOCK
from salmon_bayes.app.project.settings import Table, more_of
from salmon_bayes.app.project.state import FormError, Project, without_blanks
from salmon_bayes.app.project.units import fish_per_count
from salmon_bayes.forecast.input.spec import ForecastSpec


def counted_ages(project: Project, facts: Facts) -> list[str]:
    return [age for age in facts.ages_of(project[STOCK]) if not project[f"ages/{age}"]]


def covariates_of(project: Project) -> dict[str, str]:
    """Each covariate's header, by its row of the form."""
    return project.under("covariates/header/")


def forecast_table(project: Project, facts: Facts) -> Table:
    ages, covariates = counted_ages(project, facts), []
    if not ages:
        raise FormError({"ages/": "Tick at least one age."})
    for row, header in covariates_of(project).items():
        lag = project[f"covariates/lag/{row}"]
        covariates.append(f"{header}:{lag}" if lag else header)
    more = more_of(project).get("returns", {})
    unit = fish_per_count(project, facts)
    own = {
        "file": source(project, "returns"),
        "stock": project[STOCK],
        "ages": ages if ages != facts.ages_of(project[STOCK]) else [],
        "spawners": source(project, "spawners"),
        "smolts": source(project, "smolts"),
        "covariates": covariates,
        "covariate_file": source(project, "covariates") if covariates else "",
        "fish_per_count": unit if unit != 1 or facts.has_fractions or facts.unit or "fish_per_count" in more else None,
        **project.reading("returns"),
    }
    return {key: value for key, value in more.items() if key in ForecastSpec.model_fields} | without_blanks(own)
