"""Figures of the census since the report."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rkw.figures.parts import (
    DRAW_COLOURS,
    RATE_COLOURS,
    line_in_band,
    whole_ticks,
    with_legend,
    year_axis,
)
from rkw.population import Population
from rkw.publish import style
from rkw.viability import Projection

__all__ = ["adult_sexes", "births_and_deaths", "moving_growth", "projections_and_counts"]


def births_and_deaths(population: Population, counts: pd.DataFrame) -> Figure:
    """The number of whales each year, above the births and deaths.

    Parameters
    ----------
    population
        The whales, which set the colour.
    counts
        Their `whales`, `births` and `deaths` by year.
    """
    fig, (top, low) = style.figure(2, 1, height=4.2, sharex=True)
    colour = style.colour(population)
    top.plot(counts["whales"], "o-", color=colour)
    top.set(ylabel="Whales counted", ylim=(0, 1.1 * max(counts["whales"].max(), 1)))
    low.bar(counts.index, counts["births"], color=colour, label="Births")
    low.bar(counts.index, -counts["deaths"], color=style.GREY, label="Deaths")
    whole_ticks(low.yaxis)
    low.yaxis.set_major_formatter(lambda value, _: f"{abs(value):g}")
    low.set_ylabel("Whales a year")
    low.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    year_axis(low)
    return fig


def adult_sexes(population: Population, counts: pd.DataFrame) -> Figure:
    """The grown females and males each year, and the share that is female.

    Parameters
    ----------
    population
        The whales, which set the colour.
    counts
        Their `young_females`, `old_females`, `mature_females` and `mature_males` by year.
    """
    fig, (left, right) = style.figure(1, 2, height=2.7)
    colour, females = style.colour(population), counts["mature_females"]
    left.plot(counts["young_females"], color=colour, label="Young females")
    left.plot(counts["old_females"], color=colour, ls="--", label="Old females")
    left.plot(counts["mature_males"], color=style.GREY, label="Males, young and old")
    left.set(ylabel="Whales", ylim=(0, None))
    right.plot(100 * females / (females + counts["mature_males"]), color="black")
    right.axhline(50, color=style.GREY, lw=0.8)
    right.set(ylabel="Share female, %", ylim=(0, 100))
    year_axis(left)
    year_axis(right)
    return with_legend(fig)


def moving_growth(base: Population, trend: pd.DataFrame, moved: pd.DataFrame) -> Figure:
    """λ in a moving window, above the parts of its change.

    Parameters
    ----------
    base
        The population in the window with which the others are compared.
    trend, moved
        The results of `rkw.matrix.growth_by_window` and `contributions_by_window`.
    """
    fig, (top, low) = style.figure(2, 1, height=5.2, sharex=True)
    colour = style.colour(base)
    line_in_band(top, trend.index, trend["growth"], trend["low"], trend["high"], colour, marker="o")
    top.axhline(1, color="black", lw=0.8)
    top.set_ylabel("Growth rate λ")
    ups, downs = moved.clip(lower=0).cumsum(axis=1), moved.clip(upper=0).cumsum(axis=1)
    for rate, floor in (ups.where(moved > 0, downs) - moved).items():
        look = {"color": RATE_COLOURS[rate], "label": style.heading(rate)}
        low.bar(moved.index, moved[rate], bottom=floor, **look)
    low.plot(moved.sum(axis="columns"), "o", color="white", mec="black", ms=4, label="Sum")
    low.axhline(0, color="black", lw=0.8)
    low.use_sticky_edges = False
    low.set_ylabel(f"Change in λ from {base.start}–{base.end}")
    year_axis(low, "Last year of the window")
    fig.legend(loc="outside lower center", ncols=4, fontsize=8, columnspacing=1)
    return fig


def projections_and_counts(made: Mapping[str, Projection], year: int, counts: pd.Series) -> Figure:
    """Old projections, with their mean and middle 50% and 95%, under the counts that followed.

    Parameters
    ----------
    made
        The futures, by their kind of draws: ``binomial`` or ``poisson``.
    year
        The year in which they start.
    counts
        The whales counted, by year.
    """
    fig, axes = style.figure(1, len(made), height=3, sharey=True, squeeze=False)
    for ax, (draws, futures) in zip(axes[0], made.items(), strict=True):
        years, colour = year + np.arange(len(futures.mean)), DRAW_COLOURS[draws]
        for levels in ((0.025, 0.975), (0.25, 0.75)):
            ax.fill_between(years, *futures.quantiles(levels), color=colour, alpha=0.22, lw=0)
        ax.plot(years, futures.mean, color=colour)
        ax.plot(counts.loc[year - 5 :], "o-", color="black", lw=1, ms=3)
        ax.set_title(f"{draws.capitalize()} draws")
        year_axis(ax)
    axes[0, 0].set(ylabel="Whales", ylim=(0, None))
    return fig
