"""Figures of how λ answers to the vital rates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rkw.figures.parts import RATE_COLOURS, coloured, panels, with_legend
from rkw.matrix import interval
from rkw.population import Population
from rkw.publish import style

__all__ = ["elasticity_bars", "gains_at_best", "growth_curves", "growth_gap", "variance_bars"]

ByPopulation = Mapping[Population, pd.DataFrame]


def _bars(ax: Any, values: Mapping[Population, pd.Series], ranges: Mapping | None = None) -> None:
    """Horizontal bars: a group for each rate, and in it a bar for each population."""
    height, names = 0.8 / len(values), next(iter(values.values())).index
    for k, (p, colour) in enumerate(coloured(values)):
        places = np.arange(len(names)) - 0.4 + (k + 0.5) * height
        ax.barh(places, values[p], height, color=colour, label=p.title)
        if ranges:
            ax.hlines(places, *ranges[p], color="black", lw=0.9)
    ax.set_yticks(range(len(names)), [style.heading(name) for name in names])
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.axvline(0, color="black", lw=0.8)


def elasticity_bars(drawn: ByPopulation) -> Figure:
    """The mean elasticity to each rate over random matrices, with its 95% range.

    Parameters
    ----------
    drawn
        The result of `rkw.matrix.elasticity_draws` for each population.
    """
    fig, ax = style.figure(height=3.1)
    _bars(ax, {p: x.mean() for p, x in drawn.items()}, {p: interval(x) for p, x in drawn.items()})
    ax.set_xlabel("Elasticity of λ")
    return with_legend(fig)


def growth_curves(curves: ByPopulation, elasticity: Mapping[Population, pd.Series]) -> Figure:
    """λ as each rate changes, with the tangent that its elasticity gives.

    Parameters
    ----------
    curves
        For each population, λ by proportional change (rows) and rate (columns).
    elasticity
        Each population's elasticities, by rate.
    """
    fig, each = panels(curves, 3.3, sharey=True)
    now = {p: float(x.iloc[np.abs(x.index).argmin(), 0]) for p, x in curves.items()}
    for ax, p, _ in each:
        for rate, curve in curves[p].items():
            change, colour = curve.index.to_numpy(), RATE_COLOURS[rate]
            possible = rate.endswith("fecundity") | (p.rates[rate].mean() * (1 + change) <= 1)
            ax.plot(100 * change, curve.where(possible), color=colour, label=style.heading(rate))
            tangent = now[p] * (1 + elasticity[p][rate] * change)
            ax.plot(100 * change, tangent, ":", color=colour, lw=1)
        ax.axhline(1, color="black", lw=0.8)
        ax.set_xlabel("Change in the rate, %")
    fig.axes[0].set(ylabel="λ", ylim=(min(now.values()) - 0.06, max(now.values()) + 0.025))
    return with_legend(fig)


def gains_at_best(
    at_best: Mapping[Population, pd.Series], growth: Mapping[Population, float]
) -> Figure:
    """The gain in λ from each rate at its best, and the gain that a recovery goal needs.

    Parameters
    ----------
    at_best
        For each population, λ with one rate at its best, by rate.
    growth
        Each population's λ at its mean rates.
    """
    fig, ax = style.figure(height=2.9)
    _bars(ax, {p: 100 * (x / growth[p] - 1) for p, x in at_best.items()})
    for p, colour in coloured(at_best):
        if p.recovery_growth and (needed := 100 * (p.recovery_growth / growth[p] - 1)) > 0:
            ax.axvline(needed, color=colour, ls="--", label=f"Recovery goal, {p.name}")
    ax.set_xlabel("Gain in λ, %")
    return with_legend(fig)


def variance_bars(by_rate: ByPopulation, by_element: ByPopulation) -> Figure:
    """What each rate, and each element of the matrix, added to the variation of λ.

    Parameters
    ----------
    by_rate, by_element
        The results of `rkw.matrix.variance_by_rate` and `variance_by_element` for each population.
    """
    fig, (left, middle, right) = style.figure(1, 3, height=3.3)
    for ax, tables, title in ((left, by_rate, "By rate"), (right, by_element, "By element")):
        parts = {p: table["contribution"] for p, table in tables.items()}
        _bars(ax, {p: 100 * x / (x.sum() or 1) for p, x in parts.items()})
        ax.set(title=title, xlabel="Share of V(λ), %")
    _bars(middle, {p: 100 * table["cv_contribution"] for p, table in by_rate.items()})
    middle.set(title="By the simpler index", xlabel="Elasticity × CV, %", yticklabels=[])
    return with_legend(fig)


def growth_gap(gap: pd.DataFrame, slower: Population, faster: Population) -> Figure:
    """What each rate adds to the difference in λ between two populations.

    Parameters
    ----------
    gap
        A row for each rate, with its `Contribution`, `95% low` and `95% high`.
    slower, faster
        The populations with the lower and the higher λ.
    """
    fig, ax = style.figure(height=2.7)
    _bars(ax, {faster: gap["Contribution"]}, {faster: (gap["95% low"], gap["95% high"])})
    ax.set_xlabel(f"Contribution to λ of {faster.name} minus λ of {slower.name}")
    return fig
