"""A season so far, as other topics take it."""

import datetime
from dataclasses import dataclass

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.inference.draws import flat
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.results.estimates import select
from salmon_bayes.results.result import Result


@dataclass(frozen=True)
class Update:
    """One stock at the end of `date`. `run` and `still_to_come` are draws, which go together one by one.

    The run is `counted`, plus `harvested` below the counter, plus the fish that passed on days with no count, plus
    those still to come. If the days are only an index, `counted` is its sum and no part of the run.
    """

    stock: str
    year: int
    date: datetime.date
    counted: float
    harvested: float
    is_index: bool
    run: np.ndarray
    still_to_come: np.ndarray
    cautions: list[str]
    meaning: Meaning | None


def updates_of(result: Result) -> list[Update]:
    """Each stock of a result of `inseason.fit`, fresh or loaded."""
    if result.topic != "inseason":
        raise InputError(f"This is a result of `{result.topic}`, not of `inseason`.")
    return [
        Update(
            today["stock"],
            today["year"],
            datetime.date.fromisoformat(today["date"]),
            today["counted"],
            today["harvested"],
            today["is_index"],
            flat(result.posterior["run"].sel(stock=today["stock"])),
            flat(result.posterior["still_to_come"].sel(stock=today["stock"])),
            [row["text"] for row in select(result.tables["cautions"], stock=today["stock"])],
            Meaning.from_json(result.details.get("meaning")),
        )
        for today in result.tables["today"]
    ]
