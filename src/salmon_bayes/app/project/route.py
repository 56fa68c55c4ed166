"""The steps that a user's tables allow."""

from salmon_bayes.app.project.facts import CATCHES, DAILY, RETURNS

TITLES = {
    "Data": "the data",
    "Forecast": "the forecast",
    "Runs": "the runs",
    "Season": "the season",
    "Limit": "the limit",
    "Advice": "the advice",
    "Keep": "keep it",
}


def route(kind: str, has_daily_file: bool) -> list[str]:
    optional = {"Forecast": kind == RETURNS, "Runs": kind == CATCHES, "Season": kind == DAILY or has_daily_file}
    return [step for step in TITLES if optional.get(step, True)]
