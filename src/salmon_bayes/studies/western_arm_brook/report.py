"""The Western Arm Brook section of the report."""

from salmon_bayes.growth import report
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Heading, Section
from salmon_bayes.results.result import Result
from salmon_bayes.studies.shared import section

MUCH_MORE = 2


def describe(result: Result) -> Section:
    _, slower, *sex_ratios = result.posterior["scenario"].values.tolist()
    size = abs(result.posterior.sel(scenario=slower))

    def beats(name: str, times: float) -> str:
        return words.chance(float((size["smolts_change"] > times * size[name]).mean()))

    less = (abs(result.posterior["yield_change"]) < size["yield_change"].drop_vars("scenario")).mean(("chain", "draw"))
    smaller = [words.chance(float(less.sel(scenario=name))) for name in sex_ratios]
    yields = [words.change(result.row("yield_change", scenario=name)["q50"]) for name in (*sex_ratios, slower)]
    return section(
        result,
        "Western Arm Brook: growth, smolt age and yield",
        "What does slower growth of parr do to smolts and to yield? The paper works from single values and prints no "
        "sample size, so these intervals are propagated prior uncertainty, and there are no data for a "
        "predictive check.",
        [
            *report.answer(result)[1:],
            Heading("The paper's two claims"),
            f"Slower growth changes smolt numbers much more than smolt ages: the chance that numbers change over "
            f"{MUCH_MORE} times as much as mean age, in proportion, is {beats('mean_age_change', MUCH_MORE)}. "
            f"Against the share of the age mix that shifts, that chance is {beats('age_shift', MUCH_MORE)}, and the "
            f"chance that numbers change more at all is {beats('age_shift', 1)}.",
            f"A shift in sex ratio changes yield little: yield moves by {yields[0]} if the number of smolts stays, and "
            f"by {yields[1]} if the shift comes from more males going to sea, against {yields[-1]} for slower growth. "
            f"The chance that the sex ratio matters less than slower growth is, in turn, {' and '.join(smaller)}.",
            *report.evidence(result),
            "The means above are the paper's. Every SD, and the weight of the growth table, is our assumption.",
        ],
    )
