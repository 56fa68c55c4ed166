"""The commands on the five papers."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.results.folder import FILES

STUDIES = "little-codroy, millbank, miramichi, western-arm-brook or matamek"
Studies = Annotated[list[str] | None, Argument(metavar="[STUDY]...", help=f"{STUDIES}; all by default.")]


def reanalyse(studies: Studies = None, out: o.Out = None, json: o.Json = False, seed: o.Seed = DEFAULT_SEED) -> None:
    """Re-analyse the five papers. Writes to salmon-bayes-report unless --out is given."""
    from salmon_bayes.studies.bundled import chosen

    files = ["report.html", "report.md", *(f"{study}/{file}" for study in chosen(studies or ()) for file in FILES)]
    run(
        lambda: salmon_bayes.studies.reanalyse(studies or (), seed=seed),
        out or Path("salmon-bayes-report"),
        json,
        files,
    )


def replicate(studies: Studies = None, out: o.Out = None, json: o.Json = False, seed: o.Seed = DEFAULT_SEED) -> None:
    """Show the papers' point estimates beside the print. Nothing is sampled."""
    run(lambda: salmon_bayes.studies.replicate(studies or ()), out, json)


def example(
    name: Annotated[str, Argument(metavar="NAME", help=f"{STUDIES}; or simulated, for recruitment.")],
    folder: Annotated[Path, Argument(metavar="DIR")],
) -> None:
    """Copy a study's data and TOML file into DIR, to edit."""
    from salmon_bayes.studies.bundled import EXAMPLES

    path = salmon_bayes.studies.example(name, folder)
    print(f'Copied. Try: salmon-bayes {EXAMPLES[path.stem]} "{path}"')
