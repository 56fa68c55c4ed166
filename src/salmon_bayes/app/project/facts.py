"""What the forms need to know of a table that has been read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# The kinds of first table, as `inspect` names them.
RETURNS, PAIRS, CATCHES, DAILY = "returns", "recruitment", "abundance", "daily"


@dataclass(frozen=True)
class Facts:
    """`ages` is by stock, and empty for spawners and recruits. `roles` has the header found for each role."""

    ages: Mapping[str, list[str]] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    spare_columns: tuple[str, ...] = ()
    kind: str = RETURNS
    unit: float | None = None  # the fish in one count, if the table or its description says
    has_both: bool = False  # counts and catches
    has_spawners: bool = False
    has_fractions: bool = False  # most counts have, so their unit is in doubt

    def ages_of(self, stock: str) -> list[str]:
        return self.ages.get(stock) or next(iter(self.ages.values()), [])
