"""The growth model on Table 1, with the paper's two claims as scenarios."""

from salmon_bayes import growth
from salmon_bayes.growth.report import LEVELS
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.reporting import words
from salmon_bayes.results.result import Result
from salmon_bayes.studies import bundled
from salmon_bayes.studies.shared import Context, as_study, claim
from salmon_bayes.studies.western_arm_brook import replica
from salmon_bayes.studies.western_arm_brook.report import describe


def blueprints() -> list[Blueprint]:
    return []


def analyse(context: Context) -> Result:
    main = growth.fit(bundled.analysis(replica.STUDY), seed=context.seed)
    _, slower, *sex_ratios = main.posterior["scenario"].values.tolist()
    now, slow = replica.outcome("growth-by-smolt-age"), replica.outcome("slower-growth-classes")
    claims = [
        claim(LEVELS[name][0], printed, LEVELS[name][1](now[name]), words.interval(main.row(name), LEVELS[name][1]))
        for name, printed in (("mean_smolt_age", "3.86"), ("eggs_per_egg", "5"), ("harvestable_share", "80%"))
    ]
    claims += [
        claim(
            f"Slower growth: change in {what}",
            printed,
            words.change(float(slow[of] / now[of] - 1)),
            words.interval(main.row(name, scenario=slower), words.change),
        )
        for what, printed, name, of in (
            ("smolts", "large", "smolts_change", "smolts_per_parr"),
            ("mean smolt age", "small", "mean_age_change", "mean_smolt_age"),
        )
    ]
    claims += [
        claim(
            f"Change in yield at {scenario}",
            "small",
            words.BLANK,
            words.interval(main.row("yield_change", scenario=scenario), words.change),
        )
        for scenario in sex_ratios
    ]
    return as_study(main, replica.STUDY, describe, replica.anchors(), claims)
