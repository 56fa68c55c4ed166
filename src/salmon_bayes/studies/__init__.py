"""The five papers: their tables, point-estimate replicas and re-analyses."""

from salmon_bayes.studies.bundled import example
from salmon_bayes.studies.running import reanalyse, replicate

__all__ = ["example", "reanalyse", "replicate"]
