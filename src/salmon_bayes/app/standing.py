"""Where the river stands: the one run, limit and quota that every step shows."""

import math
from dataclasses import dataclass

from salmon_bayes.app.running.outcomes import Coming, LimitInUse
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reporting import words
from salmon_bayes.spawning.advice.risk import Risk
from salmon_bayes.spawning.wording import chance_beside, day, stated


@dataclass(frozen=True)
class Standing:
    """`forecast` is of the fish that are counted, which are the share `seen` of the run, if one is stated."""

    name: str
    unit: str
    seen: Uncertain | None
    forecast: Coming | None
    has_season: bool
    season: Coming | None
    advised: Coming | None
    limit: LimitInUse | None
    risk: Risk | None
    chance: float
    quota: int | None

    @property
    def _coming(self) -> Coming | None:
        """The estimate that knows most. Of the same run, the forecast's own number is kept, to its last digit."""
        if self.has_season:
            return self.advised or self.season
        return self.advised if self.seen else self.forecast or self.advised

    @property
    def when(self) -> str:
        coming = self._coming or (None if self.has_season else self.forecast)
        if coming is None:
            return ""
        return day(coming.day) if coming.day else str(coming.year or "")

    @property
    def run_label(self) -> str:
        """A forecast of spawners or of a catch is called that."""
        return {"spawners": "Spawners", "harvest": "Catch"}.get(self._coming.holds if self._coming else "", "Run")

    @property
    def run(self) -> str:
        if self._coming:
            return f"{words.fish(self._coming.fish)} fish"
        if self.forecast and self.seen and not self.has_season:
            return f"about {words.number(self.forecast.fish / self.seen.centre, 2)} fish"
        return ""

    @property
    def counts(self) -> str:
        return f"{self.unit}, {words.percent(self.seen.centre, 1)} of the run" if self.unit and self.seen else self.unit

    @property
    def catch(self) -> str:
        if self.risk is None:
            return ""
        more = " more" if self.risk.date or self.risk.on_top_of else ""
        if self.quota is not None:
            left = self.risk.chance_in_words(self.quota, self.chance)
            return f"{words.whole(self.quota)}{more} fish, chosen ({left} chance)"
        if not self.risk.quota(self.chance):
            return f"No surplus ({chance_beside(self.risk.unfished, [self.chance])} chance)"
        return (
            f"Up to {words.whole(self.risk.printed_quota(self.chance))}{more} fish ({words.level(self.chance)} chance)"
        )

    @property
    def headline(self) -> str:
        """The sheet's."""
        if self.risk is None:
            return ""
        return self.risk.headline(self.chance) if self.quota is None else self.risk.verdict(self.quota, self.chance)

    @property
    def whole_run(self) -> str:
        """Said above a forecast that is not the run in use."""
        if self.forecast and self.has_season and self.run:
            return (
                f"By {self.when} the daily counts put the run at {self.run}. Below is the forecast before the season."
            )
        if not (self.seen and self.forecast and self.run):
            return ""
        return (
            f"The whole run of {self.when} is {self.run}. The counts see {stated(self.seen)} of it, and the forecast "
            "below is of those fish alone."
        )

    @property
    def beyond_the_daily_counts(self) -> str:
        """Said above an update whose run is not the advice's."""
        if not (self.season and self.advised) or math.isclose(self.season.fish, self.advised.fish, rel_tol=0.005):
            return ""
        return (
            f"The advice puts the whole run at {self.run}, since it also knows the catch so far, the share that the "
            "counter sees and any forecast. Below is what the daily counts say alone."
        )
