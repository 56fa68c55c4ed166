"""What the forms need to know of a table that has been read."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Facts:
    """`ages` is by stock, and empty for a table with no returns. `roles` has the header found for each role."""

    ages: Mapping[str, list[str]] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    spare_columns: tuple[str, ...] = ()
    has_spawners: bool = False
    has_fractions: bool = False  # most counts have, so their unit is in doubt

    def ages_of(self, stock: str) -> list[str]:
        return self.ages.get(stock) or next(iter(self.ages.values()), [])
