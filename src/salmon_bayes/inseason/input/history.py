"""Past seasons made whole, so that one whose weir opened late or washed out does not pass for a small run."""

from dataclasses import dataclass

import numpy as np

from salmon_bayes.inseason.input.seasons import Seasons, judged_by

USUAL_SEASONS = 10
ORDINARY_TAIL = 0.05  # of a run: every weir misses its first and last few fish
MOST_MISSED, LEAST_SEEN = 0.5, 0.2
ORDINARY_SPREADS = 4  # median deviations from the usual last day
NEARBY_DAYS = 2
STEADYING = 0.1  # of a run, so that a few odd days beside a gap do not set its size


@dataclass(frozen=True)
class History:
    """`fish` is (season, day): count and harvest, with estimates on the days that were not counted.

    `added` is the sum of those estimates. `unseen` is the share of the run that usually passes on those days, and
    `quality` the season's weight for that reason: 0 if it is left out. No season is filled in from a later one,
    except among the first five. `after_the_end` is the usual share after an early end that was not filled in.
    """

    fish: np.ndarray
    added: np.ndarray
    unseen: np.ndarray
    after_the_end: np.ndarray
    quality: np.ndarray

    @property
    def totals(self) -> np.ndarray:
        return self.fish.sum(axis=1)


def history_of(seasons: Seasons) -> History:
    """Of every season. The present one means something only once it is over."""
    is_counted = np.isfinite(seasons.counts)
    recorded = np.nan_to_num(seasons.counts) + seasons.harvest
    fish, unseen, after_the_end = recorded.copy(), np.ones(len(recorded)), np.zeros(len(recorded))
    ends = len(seasons.days) - is_counted[:, ::-1].argmax(axis=1)
    for season, own in enumerate(recorded):
        others = judged_by(season, USUAL_SEASONS)
        usual = _usual_shares(recorded[:-1][others])
        if usual[is_counted[season]].sum() < LEAST_SEEN:
            continue
        gaps = _gaps(is_counted[season], usual)
        if gaps and gaps[-1].stop == len(usual) and _is_ordinary(ends[season], ends[:-1][others]):
            after_the_end[season] = usual[gaps.pop()].sum()
        unseen[season] = sum(usual[gap].sum() for gap in gaps)
        for gap in gaps:
            size = _size_beside(gap, own * is_counted[season], usual * is_counted[season])
            fish[season, gap] = np.maximum(size * usual[gap], own[gap])
    quality = np.where(unseen <= MOST_MISSED, 1 - unseen, 0)
    return History(fish, (fish - recorded).sum(axis=1), unseen, after_the_end, quality)


def _is_ordinary(end: int, others: np.ndarray) -> bool:
    """Some counts end whenever the autumn floods come. The run of such a river is the part that is usually counted."""
    usual = np.median(others)
    return bool(end >= usual - ORDINARY_SPREADS * np.median(abs(others - usual)))


def _usual_shares(recorded: np.ndarray) -> np.ndarray:
    """Of each day. The median curve is not bent by a few broken seasons."""
    passed = recorded[recorded.sum(axis=1) > 0].cumsum(axis=1)
    if not len(passed):
        return np.zeros(recorded.shape[1])
    return np.maximum(np.diff(np.median(passed / passed[:, -1:], axis=0), prepend=0), 0)


def stretches(days: np.ndarray) -> list[slice]:
    """Each unbroken run of true days."""
    edges = np.flatnonzero(np.diff(days, prepend=False, append=False)).tolist()
    return [slice(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _gaps(is_counted: np.ndarray, usual: np.ndarray) -> list[slice]:
    """The stretches that were not counted, except an ordinary start or end."""
    gaps = stretches(~is_counted)
    return [gap for gap in gaps if (gap.start > 0 and gap.stop < len(usual)) or usual[gap].sum() > ORDINARY_TAIL]


def _size_beside(gap: slice, fish: np.ndarray, usual: np.ndarray) -> float:
    """The size of run that the counted days beside a gap point to."""
    near = slice(max(gap.start - NEARBY_DAYS, 0), gap.stop + NEARBY_DAYS)
    overall = fish.sum() / usual.sum() if usual.any() else 0
    return max((fish[near].sum() + STEADYING * overall) / (usual[near].sum() + STEADYING), 0)
