"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from salmon_bayes.errors import InputError

File = Annotated[Path, Argument(metavar="FILE", help="A CSV, TSV, xlsx, xls or ods file.")]
Out = Annotated[
    Path | None, Option("--out", metavar="DIR", help="Write report.html, summary.csv and posterior.nc here.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object in place of the text.")]
Seed = Annotated[int, Option("--seed", metavar="N", help="The same seed gives the same numbers.")]
Columns = Annotated[
    list[str] | None, Option("--column", metavar="ROLE=HEADER", help="Say which column plays a role. Repeatable.")
]
Sheet = Annotated[str | None, Option("--sheet", help="A workbook's sheet, by name or number.")]
Decimal = Annotated[
    str | None, Option("--decimal", metavar="point|comma", help="The decimal mark, if a file leaves it open.")
]
Layout = Annotated[
    str | None, Option("--layout", metavar="brood|return", help="What a table's years are, if it leaves that open.")
]
AgeNotation = Annotated[
    str | None,
    Option("--age-notation", metavar="european|gilbert-rich|total", help="How ages are written, if that is open."),
]
Priors = Annotated[
    list[str] | None, Option("--prior", metavar="NAME=VALUE", help="Change a prior or assumption. Repeatable.")
]
Draws = Annotated[int | None, Option("--draws", metavar="N", help="Draws kept from each of the four chains.")]
Sampler = Annotated[
    str, Option("--sampler", metavar="auto|exact|nuts", help="auto is exact wherever that is possible.")
]
Year = Annotated[int | None, Option("--year", metavar="YEAR", help="Work for this year, from the data before it.")]


def pairs(option: str, given: list[str] | None) -> dict[str, Any]:
    found: dict[str, str] = {}
    for text in given or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise InputError(f"{option} takes NAME=VALUE, not '{text}'.")
        if found.setdefault(name, value) != value:
            raise InputError(f"{option} gives '{name}' two values.")
    return found


def reading(columns: list[str] | None, sheet: str | None, decimal: str | None) -> dict[str, Any]:
    return {"columns": pairs("--column", columns), "sheet": sheet, "decimal": decimal}


def sampling(priors: list[str] | None, seed: int, draws: int | None = None) -> dict[str, Any]:
    return {"priors": pairs("--prior", priors), "seed": seed} | ({} if draws is None else {"draws": draws})
