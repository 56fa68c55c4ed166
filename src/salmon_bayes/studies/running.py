"""Running several studies, and the report that opens with what changes."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from types import ModuleType

from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import check_seed
from salmon_bayes.progress import in_background, log
from salmon_bayes.reporting.blocks import Block, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS
from salmon_bayes.results.estimates import distinct, select
from salmon_bayes.results.result import Result
from salmon_bayes.studies import anchors
from salmon_bayes.studies.bundled import chosen

SHARED_TABLES = ("anchors", "claims", "targets", "proposals", "advice")
USING_TRANSITIONS = ("little-codroy", "matamek")


def room(study: str, name: str) -> ModuleType:
    """Each study has `replica.anchors`, `analysis.blueprints`, `analysis.analyse` and `report.describe`."""
    return import_module(f"salmon_bayes.studies.{study.replace('-', '_')}.{name}")


def title(study: str) -> str:
    return study.replace("-", " ").title()


def replicate(studies: Sequence[str] | str = ()) -> Result:
    """The papers' point estimates beside the print, in the table "anchors". Nothing is sampled.

    Parameters
    ----------
    studies : str or sequence of str
        As for `reanalyse`.

    Returns
    -------
    Result

    Examples
    --------
    >>> salmon_bayes.studies.replicate("millbank").table("anchors")
    """
    rows = [{"study": study, **row} for study in chosen(studies) for row in room(study, "replica").anchors()]
    return Result("replicate", describe_replicas, tables={"anchors": rows})


def describe_replicas(result: Result) -> Section:
    rows = result.tables["anchors"]
    studies = {title(study): select(rows, study=study) for study in distinct(rows, "study")}
    counts = [(name, *anchors.tally(own)) for name, own in studies.items()]
    answer: list[Block] = [
        f"Of {len(rows)} printed values, {anchors.tally(rows)[0]} are reproduced from the papers' own tables. "
        f"{anchors.RULE}",
        Grid(
            ("Study", *map(str.capitalize, anchors.STATUSES)), counts, "Disagreements follow; --json lists every value."
        ),
    ]
    for name, own in studies.items():
        answer += [Heading(name), anchors.grid(anchors.disagreements(own))]
    every = [anchors.grid(own, f"{name}: every value", folded=True) for name, own in studies.items()]
    return Section("The papers, replicated", answer, every)


def reanalyse(studies: Sequence[str] | str = (), *, seed: int = DEFAULT_SEED) -> Result:
    """Re-analyse the papers: each claim beside the range of values that the same data support.

    Parameters
    ----------
    studies : str or sequence of str
        Any of little-codroy, millbank, miramichi, western-arm-brook and matamek. All five by default.
    seed : int
        The same seed gives the same numbers.

    Returns
    -------
    Result
        Its `save` writes one report, and a folder for each study.

    Examples
    --------
    >>> salmon_bayes.studies.reanalyse(["millbank", "matamek"]).save("papers")
    """
    from salmon_bayes.inference.compiler import NotCompiled, compiled
    from salmon_bayes.studies.shared import Context

    check_seed(seed)
    modules = {study: room(study, "analysis") for study in chosen(studies)}
    models = compiled([blueprint for module in modules.values() for blueprint in module.blueprints()])
    context = Context(seed)

    def analyse(study: str) -> Result:
        log.info("Re-analysing %s", title(study))
        return modules[study].analyse(context)

    # The transition model samples outside Python, so the studies that work mostly inside it run meanwhile.
    # PyTensor, which a model without saved code needs, cannot be shared by two threads.
    overlap = "little-codroy" in modules and not any(isinstance(model, NotCompiled) for model in models)
    beside = [study for study in modules if overlap and study not in USING_TRANSITIONS]
    with in_background() as pool:
        jobs = {study: pool.submit(analyse, study) for study in beside}
        results = {study: analyse(study) for study in modules if study not in jobs}
        results |= {study: job.result() for study, job in jobs.items()}
    return collection({study: results[study] for study in modules})


def collection(studies: Mapping[str, Result]) -> Result:
    return Result(
        "reanalyse",
        describe_collection,
        estimates=[{"study": study, **row} for study, result in studies.items() for row in result.estimates],
        tables={
            name: [{"study": study, **row} for study, result in studies.items() for row in result.tables.get(name, ())]
            for name in SHARED_TABLES
        },
        notes=[f"{study}: {note}" for study, result in studies.items() for note in result.notes],
        seed=next(iter(studies.values())).seed,
        parts=studies,
    )


def describe_collection(result: Result) -> Section:
    rows = [(f"{title(row['study'])}: {row['claim']}", row["printed"], row["now"]) for row in result.tables["claims"]]
    return Section(
        "What changes when uncertainty is counted",
        [
            "These salmon papers of the 1980s gave single numbers. Here is each claim beside the range of values "
            "that the same data support.",
            Grid(("Claim", "Printed", "With uncertainty"), rows, INTERVALS),
        ],
        [
            "A 90% interval holds the true value with a chance of 9 in 10, if the model and its stated assumptions "
            "are right. A posterior is that whole range of chances after seeing the data. A replica is the paper's "
            "own arithmetic, done again from its tables. Western Arm Brook and Matamek print few data, so most of "
            "their intervals only carry forward stated ranges: they are propagated prior uncertainty, not posteriors."
        ],
        [part.section() for part in result.parts.values()],
    )
