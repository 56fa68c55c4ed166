"""Calibration of the transition model."""

from benchmarks.calibration.harness import Case, with_data
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.studies import bundled
from salmon_bayes.transitions import design, fitting, simulate
from salmon_bayes.transitions.padding import padded


def transitions(rng, wrong):
    """The Little Codroy design. Wrong: the totals are taken as five times as precise as they are."""
    censuses, priors, _ = fitting.load(bundled.analysis("little-codroy"), {"abundance_sd": 1}, Reading())
    plan = design.design_of(censuses)
    template = design.blueprint_of(plan, priors)
    data = template.data
    truth = {
        "rate_mean": rng.normal(0, data["rate_mean_sd"], (6, 2)),
        "year_sd": abs(rng.normal(0, data["year_sd_scale"], 6)),
        "entering": rng.normal(size=(len(plan.entering), 3)),
        "clustering": rng.lognormal(data["log_clustering"], data["clustering_sd"]),
    }
    truth["rate_logit"] = rng.normal(truth["rate_mean"][..., None], truth["year_sd"][:, None, None], (6, 2, 4))
    totals, samples = simulate.censuses(template, {name: value[..., None] for name, value in truth.items()}, rng)
    counts = (samples * totals[:, None] / samples.sum(axis=1, keepdims=True))[plan.table["census"], plan.table["cell"]]
    blueprint = design.blueprint_of(design.design_of(censuses.assign(count=counts)), priors)
    total_sd = data["total_sd"] / (5 if wrong else 1)
    return padded(with_data(blueprint, log_abundance=data["log_abundance"], total_sd=total_sd)), truth


CASES = [Case(transitions, slow=True, tested_on=20)]
