"""The paper's figures, redrawn from its equations."""

from typing import Any

import numpy as np

from salmon_bayes.lifecycle.classical import analyse
from salmon_bayes.lifecycle.drawing import draw_graph
from salmon_bayes.reporting import figures
from salmon_bayes.studies.matamek.cycles import age_classified, critical_output, salmonid
from salmon_bayes.studies.matamek.replica import RELATIVE_OUTPUT, SEA_SURVIVAL

AGES = 10


def figure_1(figure: Any) -> None:
    graphs = {
        "(a) Classified by age": age_classified(0.5, 1, 4),
        "(b) Parr (2-4), smolts (5-7), adults (8-10)": salmonid(1),
    }
    for axes, (title, graph) in zip(figure.subplots(1, 2, width_ratios=(2, 3)), graphs.items(), strict=True):
        draw_graph(graph.stages, graph.edge_rows(), axes, width=1.1)
        axes.set_title(title)


def figure_2(figure: Any) -> None:
    panels = figure.subplots(1, 3, sharey=True)
    for axes, growth_rate in zip(panels, (1.0, 1.5, 2.0), strict=True):
        for index, survival in enumerate((0.9, 0.7, 0.5)):
            sensitivity = analyse(age_classified(survival, growth_rate, AGES)).sensitivity[0, :, 0]
            axes.plot(
                range(1, AGES + 1),
                sensitivity / sensitivity[0],
                color=figures.colour(index),
                label=f"Survival {survival}",
            )
        axes.set(title=f"Growth rate {growth_rate:g}", xlabel="Age (years)")
    panels[0].set_ylabel("Sensitivity to fecundity, relative to age 1")
    figures.plain_ticks(panels[0].yaxis, log=True)
    panels[0].legend()


def figure_3(figure: Any) -> None:
    multiples = np.linspace(1, 10, 40)
    found, (left, right) = analyse(salmonid(multiples)), figure.subplots(1, 2)
    for index, (parr, adult) in enumerate(((2, 8), (3, 9), (4, 10))):
        colour = figures.colour(index)
        left.plot(multiples, found.sensitivity[:, parr - 1, 0], "--", color=colour, label=f"F{parr} (parr)")
        left.plot(multiples, found.sensitivity[:, adult - 1, 0], color=colour, label=f"F{adult} (adult)")
        right.plot(multiples, found.elasticity[:, adult - 1, 0], color=colour)
    left.set(title="(a) Sensitivity of the growth rate")
    right.set(title="(b) Elasticity")
    figures.plain_ticks(left.yaxis, log=True)
    for axes in (left, right):
        axes.set_xlabel("Fecundity multiple (1 is F10 = 250)")
    figures.legend_below(figure, left, 6)


def figure_5(figure: Any) -> None:
    sea_survival, panels = np.linspace(0, 0.3, 31), figure.subplots(1, 2, sharey=True)
    for axes, cost in zip(panels, (0.5, 1.0), strict=True):
        axes.axvspan(*SEA_SURVIVAL, color=figures.GREY, alpha=0.15, linewidth=0)
        axes.axhline(RELATIVE_OUTPUT, color=figures.INK, linestyle="--", linewidth=1)
        for index, survival in enumerate((0.1, 0.3, 0.5)):
            axes.plot(
                sea_survival,
                critical_output(sea_survival, survival, cost),
                color=figures.colour(index),
                label=f"Parr survival {survival}",
            )
        axes.set(title=f"Relative survival of precocious parr {cost:g}", xlabel="Survival at sea")
    panels[0].set_ylabel("Critical F4/F3")
    panels[0].legend(loc="upper left")
