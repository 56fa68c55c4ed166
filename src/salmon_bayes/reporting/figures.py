"""The figure style, and the marks that several topics draw."""

import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from salmon_bayes.reporting.blocks import Chart
from salmon_bayes.reporting.words import printable

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
BLUE, ORANGE, GREEN = "#0072B2", "#D55E00", "#009E73"
COLOURS = (BLUE, ORANGE, GREEN, "#CC79A7", "#56B4E9", "#E69F00")
INK, GREY = "#222222", "#888888"
WIDTH = 8.0
MOST_PANELS = 12
STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "text.parse_math": False,  # a river's name may hold a dollar sign
}


@contextmanager
def _styled() -> Iterator[None]:
    import matplotlib

    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def _drawn(chart: Chart, new_figure: Any) -> Any:
    figure = new_figure(figsize=(WIDTH, chart.height), layout="constrained")
    chart.draw(figure)
    return figure


def figure_of(chart: Chart) -> Any:
    """Made through pyplot, so that it shows in a notebook or a window."""
    from matplotlib import pyplot

    with _styled():
        return _drawn(chart, pyplot.figure)


def png(chart: Chart) -> bytes:
    from matplotlib.figure import Figure

    image = io.BytesIO()
    with _styled():
        _drawn(chart, Figure).savefig(image, format="png", dpi=120, metadata={"Software": "salmon-bayes"})
    return image.getvalue()


def short(name: object, most: int = 40) -> str:
    text = printable(name)
    return text if len(text) <= most else text[: most - 3] + "..."


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def panel_rows(count: int) -> int:
    return 1 if count <= 3 else 2 if count == 4 else -(-count // 3)


def panels(figure: Any, count: int, **options: Any) -> list[Any]:
    rows = panel_rows(count)
    axes = list(figure.subplots(rows, -(-count // rows), squeeze=False, **options).flat)
    for spare in axes[count:]:
        spare.remove()
    return axes[:count]


def legend_below(figure: Any, axes: Any, columns: int = 4) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def plain_ticks(axis: Any, log: bool = False) -> None:
    """Ticks such as 1,000 and 0.01. Set the axis's limits or draw on it first."""
    from matplotlib import ticker

    if log:
        axis.axes.set(**{f"{axis.axis_name}scale": "log"})
        low, high = sorted(axis.get_view_interval())
        steps = (1,) if high > 100 * low else (1, 2, 5) if high > 4 * low else range(1, 10)
        axis.set_major_locator(ticker.LogLocator(subs=list(steps)) if high > 2 * low else ticker.MaxNLocator(4))
        axis.set_minor_locator(ticker.NullLocator())  # they would take most of the time to draw
    axis.set_major_formatter(lambda value, _: f"{value / 1e6:,.6g}M" if abs(value) >= 1e6 else f"{value:,.6g}")


def percent_ticks(axis: Any) -> None:
    axis.set_major_formatter(lambda value, _: f"{100 * value:z.4g}%")


def whole_ticks(axis: Any) -> None:
    from matplotlib import ticker

    axis.set_major_locator(ticker.MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def whiskers(
    axes: Any,
    positions: Any,
    rows: Sequence[Mapping[str, Any]],
    color: str = BLUE,
    label: str | None = None,
    across: bool = False,
) -> None:
    """The median as a dot, with thick 50% and thin 90% intervals."""
    lines = axes.hlines if across else axes.vlines
    for low, high, width in (("q5", "q95", 1.1), ("q25", "q75", 3.2)):
        lines(positions, [row[low] for row in rows], [row[high] for row in rows], color=color, linewidth=width)
    medians = [row["q50"] for row in rows]
    points = (medians, positions) if across else (positions, medians)
    axes.plot(*points, "o", color=color, markerfacecolor="white", markersize=4.5, label=label)


def band(axes: Any, x: Any, rows: Sequence[Mapping[str, Any]], color: str = BLUE, label: str | None = None) -> None:
    """The median as a line, with shaded 50% and 90% intervals."""
    for low, high in (("q5", "q95"), ("q25", "q75")):
        axes.fill_between(x, [r[low] for r in rows], [r[high] for r in rows], color=color, alpha=0.18, linewidth=0)
    axes.plot(x, [row["q50"] for row in rows], color=color, label=label)
