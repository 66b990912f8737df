"""Figures of the matrix model."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rkw.figures.parts import RATE_COLOURS, coloured, line_in_band, panels, with_legend, year_axis
from rkw.matrix import RATES, STAGES, LongRun, periods
from rkw.population import Population
from rkw.publish import style

__all__ = ["cumulative_rates", "growth_uncertainty", "realised_growth", "stage_structure"]


def cumulative_rates(lead: pd.DataFrame) -> Figure:
    """The running difference between two populations, with a line for each rate.

    Parameters
    ----------
    lead
        The result of `rkw.matrix.cumulative_difference`.
    """
    fig, axes = style.figure(1, 2, height=3.6, sharey=True)
    others = dict(zip([x for x in RATES if x not in RATE_COLOURS], style.COLOURS[2:], strict=False))
    for ax, colours in zip(axes, (RATE_COLOURS, others), strict=True):
        for rate in lead.columns.intersection(list(colours)):
            ax.plot(lead[rate], color=colours[rate], label=style.heading(rate))
        ax.axhline(0, color="black", lw=0.8)
        ax.legend(fontsize=7.5, loc="upper left", bbox_to_anchor=(0, -0.2), ncols=len(colours) // 3)
        year_axis(ax)
    axes[0].set(title="Rates that set growth", ylabel="Sum of the yearly differences")
    axes[1].set(title="Rates that do not")
    return fig


def realised_growth(realised: Mapping[Population, pd.DataFrame]) -> Figure:
    """Growth in each year, and from that year to the last with its 95% interval.

    Parameters
    ----------
    realised
        The result of `rkw.matrix.realised_growth` for each population.
    """
    fig, each = panels(realised, 2.9, sharey=True)
    for ax, p, colour in each:
        shown = 100 * realised[p].iloc[:-3]  # the last intervals rest on too few years
        lines = shown["long_term"], shown["low"], shown["high"]
        line_in_band(ax, shown.index, *lines, colour, "From this year to the last")
        ax.plot(100 * realised[p]["yearly"], "o", color=style.GREY, ms=3, label="This year alone")
        ax.axhline(0, color="black", lw=0.8)
        year_axis(ax, "Starting year")
    fig.axes[0].set_ylabel("Realised growth, % a year")
    return with_legend(fig)


def stage_structure(long_run: Mapping[Population, LongRun]) -> Figure:
    """The latest share of whales in each stage (bars), and the stable share if known (diamonds).

    Parameters
    ----------
    long_run
        The result of `rkw.matrix.long_run` for each population.
    """
    fig, each = panels(long_run, 3.1, sharey=True, sharex=True)
    places = np.arange(len(STAGES))
    for ax, p, colour in each:
        observed = 100 * p.stage_counts / max(p.stage_counts.sum(), 1)
        ax.barh(places, observed, 0.7, color=colour)
        if (stable := long_run[p].stages["stable_share"]).notna().all():
            ax.plot(100 * stable, places, "D", color="black", mec="white", ms=6)
        ax.set_title(f"{p.title}\n{p.counts_year}, {p.counts_origin}")
    fig.axes[0].invert_yaxis()
    fig.supxlabel("Share of the population, %")
    fig.axes[0].set_yticks(places, [style.heading(stage) for stage in STAGES])
    return fig


def growth_uncertainty(
    by_period: Mapping[Population, np.ndarray], resampled: Mapping[Population, np.ndarray]
) -> Figure:
    """λ period by period, beside the sampling error of λ at the mean rates.

    Parameters
    ----------
    by_period
        λ of each population in each of its periods.
    resampled
        The result of `rkw.matrix.bootstrap_growth` for each.
    """
    fig, (left, right) = style.figure(1, 2, height=2.9)
    for p, colour in coloured(by_period):
        middles, rates = np.mean(periods(p.start, p.end), axis=1), by_period[p]
        left.plot(middles, np.where(rates > 0, rates, np.nan), "o-", color=colour, label=p.title)
        right.hist(resampled[p], 40, density=True, histtype="stepfilled", color=colour, alpha=0.65)
    left.axhline(1, color="black", lw=0.8)
    left.set(title="Variation between periods", ylabel="λ")
    year_axis(left, "Middle of the period")
    right.axvline(1, color="black", lw=0.8)
    right.set(title="Uncertainty about the mean", xlabel="λ", ylabel="Density", yticks=[])
    return with_legend(fig)
