"""The kinds of plain number in a river's TOML file."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from salmon_bayes.inference.uncertain import Size

Fraction = Annotated[float, Field(ge=0, le=1)]
Cv = Annotated[float, Field(ge=0, le=2)]
FishPerCount = Annotated[float, Field(gt=0, le=1e9)]
EVERY_GROUP = "all"
SAME_SHARE = 0.011  # shares are often rounded to whole percents
_by_group = BeforeValidator(lambda given: given if isinstance(given, Mapping) else {EVERY_GROUP: given})
Numbers = Annotated[dict[str, Size], _by_group]
Fractions = Annotated[dict[str, Fraction], _by_group]
