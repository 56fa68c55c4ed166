"""The curve of chance against quota, and its sentence, which follow the two sliders.

It is drawn as SVG, since the report's picture takes too long to follow a moving hand.
"""

from collections.abc import Callable

from htmltools import Tag, TagChild, TagList, tags
from matplotlib.ticker import MaxNLocator
from shiny import ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project.keys import CHANCE, QUOTA
from salmon_bayes.app.project.tasks import chance_of, quota_of
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import views
from salmon_bayes.app.tab import Tab
from salmon_bayes.reporting import words
from salmon_bayes.spawning.advice.charts import RISK_CAPTION
from salmon_bayes.spawning.advice.risk import Risk

WIDTH, HEIGHT = 800, 250
LEFT, RIGHT, TOP, BOTTOM = 62, 765, 16, 204
POINTS = 200
LOWEST_CHANCE, FEWEST_FISH = 0.1, 10


def panel() -> Tag:
    sliders = tags.div(ui.output_ui("chance_slider"), ui.output_ui("quota_slider"), class_="sliders")
    return tags.div(ui.output_ui("sentence", role="status"), sliders, ui.output_ui("curve"), class_="report live")


def serve(tab: Tab) -> None:
    risk, chance = steady(lambda: tab.standing().risk), steady(lambda: tab.standing().chance)
    headline, quota = steady(lambda: tab.standing().headline), steady(lambda: tab.standing().quota)
    # The sliders are not drawn again under the hand, or when a new run gives the same curve.
    span = steady(lambda: _ticks(own, own.printed_quota(chance()))[-1] if (own := risk()) else 0)
    advised = steady(lambda: own.printed_quota(chance()) if (own := risk()) else 0)
    has_curve = steady(lambda: risk() is not None)

    def chance_slider() -> TagChild:
        percent = round(100 * chance_of(tab.typed()))
        return widgets.slider(CHANCE, "Required chance of meeting the limit (%)", percent, (1, 99), clears=QUOTA)

    def quota_slider() -> TagChild:
        tried = quota_of(tab.typed())
        return widgets.slider(QUOTA, "Quota (fish)", advised() if tried is None else tried, (0, span()))

    def show(name: str, draw: Callable[[], TagChild]) -> None:
        views.output(name, lambda: draw() if has_curve() else None)

    show("chance_slider", chance_slider)
    show("quota_slider", quota_slider)
    show("sentence", lambda: tags.div(tags.p(headline()), class_="answer"))
    show("curve", lambda: _figure(own, chance(), quota()) if (own := risk()) else None)


def _ticks(risk: Risk, quota: int) -> list[int]:
    """Up to a quota that is all but sure to fail, and at least to half of the likely run."""
    reach = max(risk.quota(LOWEST_CHANCE) or 0, quota, risk.available[len(risk.available) // 2] // 2, FEWEST_FISH)
    return [int(tick) for tick in MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(0, reach)]


def _figure(risk: Risk, chance: float, tried: int | None) -> Tag:
    quota = risk.printed_quota(chance) if tried is None else tried
    ticks = _ticks(risk, quota)

    def x(fish: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * fish / ticks[-1], 1)

    def y(share: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * share, 1)

    def level(share: float, look: str) -> Tag:
        return Tag("line", x1=LEFT, x2=RIGHT, y1=y(share), y2=y(share), class_=look)

    quotas = sorted({ticks[-1] * point // POINTS for point in range(POINTS + 1)} | {quota})
    dot_x, dot_y = x(quota), y(risk.chance(quota))
    side, offset = ("end", -9) if dot_x > RIGHT - 110 else ("start", 9)
    marks = TagList(
        [(level(n / 4, "grid"), Tag("text", f"{25 * n}%", x=LEFT - 7, y=y(n / 4) + 4, class_="end")) for n in range(5)],
        [Tag("text", words.whole(tick), x=x(tick), y=BOTTOM + 18) for tick in ticks],
        Tag("text", "Quota (fish caught)", x=(LEFT + RIGHT) / 2, y=HEIGHT - 7),
        Tag("text", "Chance the limit is met", transform=f"translate(12 {(TOP + BOTTOM) / 2}) rotate(-90)"),
        level(chance, "asked"),
        Tag("polyline", points=" ".join(f"{x(fish)},{y(risk.chance(fish))}" for fish in quotas)),
        Tag("circle", cx=dot_x, cy=dot_y, r=5),
        Tag("text", f"{words.whole(quota)} fish", x=dot_x + offset, y=dot_y - 7, class_=f"{side} point"),
    )
    return tags.svg(marks, {"aria-label": RISK_CAPTION}, viewBox=f"0 0 {WIDTH} {HEIGHT}", role="img", class_="curve")
