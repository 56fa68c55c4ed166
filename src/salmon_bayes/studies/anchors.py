"""A printed value beside the one computed from the paper's tables."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Grid
from salmon_bayes.results.estimates import Row

STATUSES = ("matches", "misprint", "differs", "not replicable")
RULE = "A value matches if it rounds to the print, or lies within 0.1% of it."


def agrees(printed: str, computed: float) -> bool:
    """The print's last digit sets the precision: "0.30" is to 0.01, and "158e2" to 100."""
    digits = Decimal(printed)
    half_unit = 0.5 * 10.0 ** int(digits.as_tuple().exponent)
    return abs(computed - float(digits)) <= max(half_unit * (1 + 1e-9), 0.001 * abs(float(digits)))


def anchor(quantity: str, printed: str, computed: float, why: str = "", meant: str | None = None) -> Row:
    """`why` explains a disagreement. It is a misprint only if the value that was `meant` agrees."""
    if agrees(printed, computed):
        status, why = "matches", ""
    else:
        status = "misprint" if meant is not None and agrees(meant, computed) else "differs"
    return {"quantity": quantity, "printed": float(printed), "computed": float(computed), "status": status, "note": why}


def not_replicable(quantity: str, printed: float | None, why: str) -> Row:
    return {"quantity": quantity, "printed": printed, "computed": None, "status": "not replicable", "note": why}


def tally(anchors: Sequence[Row]) -> list[int]:
    counts = Counter(row["status"] for row in anchors)
    return [counts[status] for status in STATUSES]


def disagreements(anchors: Sequence[Row]) -> list[Row]:
    """Without the values that were computed but have no print to stand beside."""
    return [row for row in anchors if row["status"] != "matches" and (row["printed"] or row["computed"] is None)]


def grid(anchors: Sequence[Row], caption: str = "", folded: bool = False) -> Grid:
    def shown(value: float | None, digits: int) -> str:
        return words.BLANK if value is None else words.whole(value) if abs(value) >= 1000 else f"{value:.{digits}g}"

    rows = [
        (
            row["quantity"],
            f"{row['status']}: {row['note']}".rstrip(": "),
            shown(row["printed"], 6),
            shown(row["computed"], 4),
        )
        for row in anchors
    ]
    return Grid(("Quantity", "Status", "Printed", "Replica"), rows, caption, 2, folded)


def blocks(anchors: Sequence[Row]) -> list[Block]:
    matches, misprints, differs, impossible = tally(anchors)
    return [
        f"Of {len(anchors)} printed values, the replica matches {matches}; misprints: {misprints}; other differences: "
        f"{differs}; not replicable: {impossible}. {RULE}",
        grid(disagreements(anchors), "Where the replica and the print disagree", True),
    ]
