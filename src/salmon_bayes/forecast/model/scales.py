"""The log scales on which counts are modelled, and the way back to counts."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from salmon_bayes.forecast.input import history
from salmon_bayes.forecast.model.student import StudentT

LARGEST_LOG = 50  # the far tail of a t on few degrees of freedom would overflow


@dataclass(frozen=True)
class Scale:
    """`logs` is ln(count + offset). Every array has a value for each year, known before that year.

    Taking the offset off again would turn a lower tail into zeros. So below `knee` fish the way back
    follows its tangent on the log scale; a series with zeros of its own has no knee.
    """

    logs: np.ndarray
    offset: np.ndarray
    knee: np.ndarray
    whole_fish: np.ndarray

    def counts(self, logs: np.ndarray, rows: slice = slice(None)) -> np.ndarray:
        """`logs` is (year, anything), for these rows."""
        offset, knee = self.offset[rows, None], self.knee[rows, None]
        shifted = np.exp(np.clip(logs, -LARGEST_LOG, LARGEST_LOG))
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            tail = knee * (shifted / (knee + offset)) ** (1 + offset / knee)
        return np.where(shifted < knee + offset, tail, shifted - offset)

    def with_counting_noise(self, forecast: StudentT, rows: slice = slice(None)) -> StudentT:
        """No narrower than half the Poisson error, so that a run of equal small counts is not taken as certainty."""
        offset = self.offset[rows]
        expected = np.maximum(np.exp(np.minimum(forecast.location, LARGEST_LOG)) - offset, 1)
        floor = self.whole_fish[rows] * 0.5 * np.sqrt(expected) / (expected + offset)
        return forecast._replace(scale=np.maximum(forecast.scale, floor))

    def quantiles(self, forecast: StudentT, rows: slice) -> np.ndarray:
        """(year, node), in counts, from a forecast of these rows."""
        return self.counts(self.with_counting_noise(forecast, rows).nodes(), rows)


def plain_logs(counts: np.ndarray, priors: Mapping[str, float]) -> np.ndarray:
    return np.log(np.where(counts == 0, priors["zero_count"], counts))


def plain_scale(counts: np.ndarray, whole_fish: np.ndarray, priors: Mapping[str, float]) -> Scale:
    """The classical ln(count)."""
    return Scale(plain_logs(counts, priors), np.zeros(len(counts)), np.zeros(len(counts)), whole_fish)


def cushioned_scale(counts: np.ndarray, whole_fish: np.ndarray, share: float, least: np.ndarray | float = 0) -> Scale:
    """The offset is a `share` of the series' usual count, plus `least`, and no less than one whole fish."""
    cushion = share * history.usual(counts)
    offset = np.maximum(history.known_before(cushion) + least, whole_fish)
    # With nothing but zeros before it, a year was forecast as zero, and so may set its own offset.
    offset = np.where(offset > 0, offset, np.where(cushion > 0, cushion, np.nan))
    has_zeros = (history.recent_windows(history.earlier(counts, 1)) == 0).any(axis=1)
    return Scale(np.log(counts + offset), offset, offset * ~has_zeros, whole_fish)
