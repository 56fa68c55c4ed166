"""Where the river stands: the one run, limit and quota that every step shows."""

from dataclasses import dataclass

from salmon_bayes.app.running.outcomes import Coming, LimitInUse
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reporting import words
from salmon_bayes.spawning.advice.risk import Risk
from salmon_bayes.spawning.wording import chance_beside, stated


@dataclass(frozen=True)
class Standing:
    """`forecast` is of the fish that are counted, which are the share `seen` of the run, if one is stated."""

    name: str
    unit: str
    seen: Uncertain | None
    forecast: Coming | None
    advised: Coming | None
    limit: LimitInUse | None
    risk: Risk | None
    chance: float
    quota: int | None

    @property
    def year(self) -> int | None:
        return next((coming.year for coming in (self.advised, self.forecast) if coming), None)

    @property
    def run(self) -> str:
        if self.forecast and not self.seen:
            return f"{words.fish(self.forecast.fish)} fish"
        if self.advised:
            return f"{words.fish(self.advised.fish)} fish"
        if self.forecast and self.seen:
            return f"about {words.number(self.forecast.fish / self.seen.centre, 2)} fish"
        return ""

    @property
    def counts(self) -> str:
        return f"{self.unit}, {words.percent(self.seen.centre, 1)} of the run" if self.unit and self.seen else self.unit

    @property
    def catch(self) -> str:
        if self.risk is None:
            return ""
        if self.quota is not None:
            left = self.risk.chance_in_words(self.quota, self.chance)
            return f"{words.whole(self.quota)} fish, chosen ({left} chance)"
        if not self.risk.quota(self.chance):
            return f"No surplus ({chance_beside(self.risk.unfished, [self.chance])} chance unfished)"
        return f"Up to {words.whole(self.risk.printed_quota(self.chance))} fish ({words.level(self.chance)} chance)"

    @property
    def headline(self) -> str:
        """The sheet's."""
        if self.risk is None:
            return ""
        return self.risk.headline(self.chance) if self.quota is None else self.risk.verdict(self.quota, self.chance)

    @property
    def whole_run(self) -> str:
        """Said above a forecast that is of only a part of the run."""
        if not (self.seen and self.forecast):
            return ""
        return (
            f"The whole run of {self.year} is {self.run}. The counts see {stated(self.seen)} of it, and the forecast "
            "below is of those fish alone."
        )
