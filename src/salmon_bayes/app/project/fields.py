"""The form's fields that stand for keys of the river's TOML file, with the help shown beside each."""

from dataclasses import dataclass
from typing import Literal

Place = tuple[str, ...]
FEWEST_EGGS = 1000  # that a river can need


@dataclass(frozen=True)
class Field:
    """`missing` asks for a field that must be filled in. No field has a default. Below `least`, a number is a slip."""

    place: Place
    label: str
    help: str = ""
    kind: Literal["text", "amount", "share"] = "amount"
    missing: str = ""
    least: float = 0

    @property
    def key(self) -> str:
        return "/".join(("river", *self.place))


NAME = Field(("name",), "River", "Its name, for the sheet.", "text")

# The ways to type a limit.
LIMITS = {
    "eggs": [
        Field(
            ("requirement", "eggs"),
            "Eggs needed",
            "For the whole river. With its SD, write 2 million ± 0.3 million.",
            missing="Give the eggs that the river needs.",
            least=FEWEST_EGGS,
        )
    ],
    "area": [
        Field(("requirement", "area"), "Area of habitat", "In any unit, such as m².", missing="Give the area."),
        Field(
            ("requirement", "density"),
            "Eggs for each unit of area",
            "In the same unit of area.",
            missing="Give the eggs for each unit of area.",
        ),
    ],
    "female_kg": [
        Field(
            ("requirement", "female_kg"),
            "Kilograms of females needed",
            "With its lowest and highest value, write 480 (240 to 720).",
            missing="Give the kilograms of females that the river needs.",
        )
    ],
    "spawners": [
        Field(
            ("requirement", "spawners"),
            "Spawners needed",
            "In single fish, even if your file is in thousands. For a goal with a range, give its lower end.",
            missing="Give the spawners that the river needs.",
            least=5,
        )
    ],
}
UPPER_TARGET = Field(
    ("requirement", "upper_target"),
    "Upper target (optional)",
    "In the limit's unit. The sheet also gives the chance of reaching it.",
)

SEEN = Field(
    ("returns", "efficiency"),
    "Share of the run that is counted",
    "For a trap or counter that sees only part of it. Blank: the whole run.",
    "share",
)

PASSING = Field(
    ("inseason", "efficiency"), "Share of the fish that it sees", "Of those that pass it. Blank: all.", "share"
)
CAUGHT = Field(
    ("inseason", "caught"),
    "Fish caught so far",
    "This season. Blank if the counter is above the fishery and the file has the daily catch.",
)

FURTHER = [
    Field(("other_losses",), "Fish lost besides the catch", "Each year, as to poaching or disease. Blank: none."),
    Field(("fishery", "released"), "Share of the catch that is released", "Blank: all are kept.", "share"),
    Field(("fishery", "release_mortality"), "Share of released fish that die", "Needed if any are released.", "share"),
    Field(
        ("fishery", "catch_cv"),
        "How far the catch strays from its quota",
        "As a CV, such as 20%. Blank: the catch equals the quota.",
        "share",
    ),
]


def run_of(group: str) -> Field:
    help = "With no counts to forecast from, give it yourself, as in 8,000 ± 2,500."
    return Field(("groups", group, "returns"), "Next year's run", help, missing="Give the run that you expect.")


def _females_of(group: str) -> Field:
    help, missing = "As 45%, 45% ± 5% or 45 of 100.", "Give the share of females."
    return Field(("groups", group, "female_share"), "Share of females", help, "share", missing)


def weights_of(group: str) -> list[Field]:
    missing = "Give the females' mean weight."
    return [_females_of(group), Field(("groups", group, "weight"), "Weight (kg)", "A female's mean.", missing=missing)]


def eggs_of(group: str) -> list[Field]:
    return [
        _females_of(group),
        Field(
            ("groups", group, "fecundity"),
            "Eggs per female",
            "The mean, as 3500 or 3500 ± 200.",
            missing="Give the eggs per female.",
            least=50,
        ),
    ]


def yearly_variation_of(group: str) -> list[Field]:
    return [
        Field(
            ("groups", group, "female_share_year_sd"),
            "Share of females: SD between years",
            "Blank: all years are alike.",
            "share",
        ),
        Field(
            ("groups", group, "fecundity_year_cv"),
            "Eggs per female: CV between years",
            "Blank: all years are alike.",
            "share",
        ),
    ]
