"""Which columns hold fish that were taken before they could spawn, and whether they can be added to the spawners."""

from collections.abc import Iterable

from salmon_bayes.errors import AmbiguousInput, column_choice
from salmon_bayes.reading.cells import names, units
from salmon_bayes.reading.cells.age_headers import is_measure
from salmon_bayes.reading.cells.table import Table

_FISHERIES = names.vocabulary(
    "commercial comm subsistence sport recreational personal tribal treaty fsc angling angled rod rods net nets "
    "troll gillnet seine retained kept killed landed landings fishery fisheries"
)
_REMOVALS = names.vocabulary("removals removal removed mortality mortalities")
_NEUTRAL = names.vocabulary("total number fish adults use and hatchery wild natural inriver terminal sea prespawn")
_NOT_TAKEN = names.vocabulary("share year limit quota goal target allowable allowed tac cap")
_RELEASED = names.vocabulary("release released releases")


def harvest_columns(table: Table, among: Iterable[int]) -> list[int]:
    """Catches, and with them other removals such as broodstock; never a rate, a CV or a quota."""
    words = {column: names.words(table.headers[column]) for column in among if not is_measure(table.headers[column])}
    words = {column: own - _NEUTRAL for column, own in words.items() if not own & _NOT_TAKEN}
    caught = [column for column, own in words.items() if "harvest" in own or (own and own <= _FISHERIES)]
    removed = [column for column, own in words.items() if own and own <= _REMOVALS]
    broodstock = [column for column in words if "broodstock" in names.squeezed(table.headers[column])]
    return sorted({*caught, *removed, *broodstock}) if caught else []


def sum_header(table: Table, spawners: int, harvest: int, role: str) -> str:
    """The name of their sum, if that is the run. `role` is that with which the user can choose the spawners alone."""
    spawned, caught = table.headers[spawners], table.headers[harvest]
    if units.unit_of(spawned) != units.unit_of(caught):
        doubt = "their headers give different units"
    elif names.words(caught) & _RELEASED:
        doubt = "fish that were released may be among the spawners"
    elif "harvest" not in names.words(caught):
        doubt = f"'{caught}' may not be a harvest"
    else:
        return f"{spawned} + {caught}"
    raise AmbiguousInput(
        f"{table.source}: '{spawned}' and '{caught}' cannot be added into the run, since {doubt}. Add a column "
        f"'run', or read the spawners alone with --column \"{role}={spawned}\".",
        column_choice(role, [spawned]),
    )
