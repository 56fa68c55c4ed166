"""What the topics need to know about ages."""

from salmon_bayes.reading.cells.ages import Age, age_label, in_order, parse_age, younger_sibling

__all__ = ["Age", "age_label", "in_order", "parse_age", "younger_sibling"]
