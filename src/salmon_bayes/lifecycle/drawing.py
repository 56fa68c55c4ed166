"""A drawing of a life cycle graph."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from salmon_bayes.reporting import figures
from salmon_bayes.results.estimates import Row

LABEL_BOX = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.9}


def draw_graph(stages: Sequence[str], edges: Sequence[Row], axes: Any, width: float = 1.7) -> None:
    """The stages stand on an ellipse of this `width`, clockwise from the left. Orange edges are reproduction."""
    from matplotlib.patches import FancyArrowPatch

    angles = np.pi - 2 * np.pi * np.arange(len(stages)) / len(stages)
    places = dict(zip(stages, np.column_stack([width * np.cos(angles), np.sin(angles)]), strict=True))
    box = {"boxstyle": "round,pad=0.35", "facecolor": "#eef5fa", "edgecolor": figures.BLUE}
    nodes = {
        stage: axes.text(*place, figures.short(stage, 18), ha="center", va="center", bbox=box, fontsize=8.5, zorder=3)
        for stage, place in places.items()
    }
    pairs = {(edge["from"], edge["to"]) for edge in edges}
    drawn: Counter[tuple[str, str]] = Counter()
    for edge in edges:
        start, end = places[edge["from"]], places[edge["to"]]
        colour = figures.ORANGE if edge["reproduction"] else figures.INK
        repeat = drawn[edge["from"], edge["to"]]
        drawn[edge["from"], edge["to"]] += 1
        if edge["from"] == edge["to"]:
            reach = 0.3 + 0.12 * repeat
            turn = np.linspace(0.6, 2 * np.pi - 0.6, 30)[:, None]
            outward = start / np.hypot(*start)
            across = np.array([-outward[1], outward[0]])
            loop = start + reach / 2 * ((1 - np.cos(turn)) * outward + 0.7 * np.sin(turn) * across)
            axes.plot(*loop.T, color=colour, linewidth=1)
            middle = start + outward * (0.12 + reach)
        else:
            bend = -0.12 - 0.25 * repeat - 0.2 * ((edge["to"], edge["from"]) in pairs)
            patches = {"patchA": nodes[edge["from"]].get_bbox_patch(), "patchB": nodes[edge["to"]].get_bbox_patch()}
            axes.add_patch(
                FancyArrowPatch(
                    start,
                    end,
                    connectionstyle=f"arc3,rad={bend}",
                    arrowstyle="-|>",
                    mutation_scale=11,
                    color=colour,
                    zorder=4,
                    **patches,
                )
            )
            middle = (start + end) / 2 + bend / 2 * np.array([end[1] - start[1], start[0] - end[0]])
        label = textwrap.fill(figures.short(edge["rate"], 60), 20) + f"\n({edge['years']} years)" * (edge["years"] > 1)
        axes.text(*middle, label, ha="center", va="center", fontsize=7.5, color=colour, bbox=LABEL_BOX, zorder=5)
    room = 0.55 if any(source == target for source, target in pairs) else 0.2
    # Arcs bend on the page, so labels stay on them only with equal scales.
    axes.set(xlim=(-width - room, width + room), ylim=(-1 - room, 1 + room), aspect="equal")
    axes.set_axis_off()
