"""The counts, the vital rates and the life cycle."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch

from rkw.figures.parts import coloured, panels, with_legend, year_axis
from rkw.matrix.eigen import breeding_stages
from rkw.matrix.lifecycle import CENSUS_AGES, PARAMETERS, RATES, STAGES, split_matrix
from rkw.population import Population
from rkw.publish import style

__all__ = ["counts_by_population", "life_cycle", "rates_by_year"]

_PLACES = np.array([(0, 0), (2, 0), (4, 0), (6, 0), (8, 0), (4, -2.1), (6, -2.1)])
_RADIUS = 0.62
_SUBSCRIPTS = str.maketrans("1234567", "₁₂₃₄₅₆₇")


def counts_by_population(counts: Mapping[Population, pd.Series]) -> Figure:
    """The number of whales each year, with a panel for each population.

    Parameters
    ----------
    counts
        The whales of each population, by year.
    """
    fig, each = panels(counts, 2.6)
    for ax, p, colour in each:
        ax.plot(counts[p], "o-", color=colour)
        ax.set(ylabel="Whales", ylim=(0, 1.1 * max(counts[p], default=1)))
        year_axis(ax)
    return fig


def rates_by_year(rates: Mapping[Population, pd.DataFrame]) -> Figure:
    """The nine vital rates through time, with a line for each population.

    Parameters
    ----------
    rates
        The yearly rates of each population.
    """
    fig, axes = style.figure(3, 3, height=5.6, sharex=True)
    for ax, rate in zip(axes.flat, RATES, strict=True):
        for p, colour in coloured(rates):
            ax.plot(rates[p][rate], "o-", color=colour, lw=1, ms=2.2, label=p.title)
        ax.set_title(style.heading(rate), fontsize=8.5)
        if rate.endswith("survival"):
            ax.set_ylim(top=1 + (1 - ax.get_ylim()[0]) / 20)
        if all(table[rate].isna().all() for table in rates.values()):
            ax.text(0.5, 0.5, "No whales", ha="center", transform=ax.transAxes)
            ax.set_yticks([])
    year_axis(axes[-1, 1])
    fig.supylabel("Share surviving, or calves per female, in a year")
    return with_legend(fig)


def _rim(stage: int, degrees: float) -> np.ndarray:
    angle = np.radians(degrees)
    return _PLACES[stage] + _RADIUS * np.array([np.cos(angle), np.sin(angle)])


def life_cycle() -> Figure:
    """The seven stages, with an arrow for each element of the matrix that is not zero."""
    survival, fertility = split_matrix(np.full(len(PARAMETERS), 0.5))
    fig, ax = style.figure(height=4.1)
    ax.set(xlim=(-0.8, 8.8), ylim=(-3.35, 2.15), aspect="equal")
    ax.set_axis_off()

    def arrow(tail: np.ndarray, head: np.ndarray, bend: float, name: str, shift: tuple) -> None:
        colour = style.COLOURS[2] if name[0] == "F" else "#333333"
        look: dict = {"color": colour, "ls": "--" if name[0] == "F" else "-", "lw": 1.1}
        look |= {"connectionstyle": f"arc3,rad={bend}", "arrowstyle": "-|>", "mutation_scale": 11}
        ax.add_patch(FancyArrowPatch(tuple(tail), tuple(head), shrinkA=0, shrinkB=0, **look))
        across = (head - tail)[::-1] * [1, -1]
        middle = (tail + head) / 2 + bend * across / 2 + shift
        ax.text(*middle, name.translate(_SUBSCRIPTS), ha="center", va="center", size=10)

    for stage, breeds in enumerate(breeding_stages(survival + fertility)):
        fill = "#DCEBF5" if breeds else "white"
        ax.add_patch(Circle(_PLACES[stage], _RADIUS, facecolor=fill, edgecolor="#333333"))
        first, last = CENSUS_AGES[STAGES[stage]]
        ages = first if first == last else f"{first}–{last}" if last else f"{first}+"
        words = style.heading(STAGES[stage]).replace("oductive", ".").replace(" ", "\n")
        ax.text(*_PLACES[stage], f"{words}\n{ages}", ha="center", va="center", size=8.5)
    for end, stage in np.argwhere(survival):
        if end == stage:
            arrow(_rim(stage, 250), _rim(stage, 290), 1.9, f"P{stage + 1}", (0.42, 0.08))
            continue
        angle = np.degrees(np.arctan2(*(_PLACES[end] - _PLACES[stage])[::-1]))
        sex = ("m" if angle else "f") if STAGES[stage] == "juvenile" else ""
        shift = (0.35, 0.1) if angle else (0, 0.22)
        arrow(_rim(stage, angle), _rim(end, angle + 180), 0, f"G{stage + 1}{sex}", shift)
    for stage in np.flatnonzero(fertility[0]).tolist():
        arrow(_rim(stage, 115), _rim(0, 35 + 20 * stage), 0.42, f"F{stage + 1}", (0.2, 0.17))
    return fig
