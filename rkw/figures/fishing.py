"""Figures of fishing today."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rkw.figures.parts import line_in_band
from rkw.forecast import Record
from rkw.publish import style
from rkw.salmon import PreyIndex

__all__ = ["harvest_gains", "prey_history"]


def prey_history(prey: PreyIndex) -> Figure:
    """A run of salmon and its harvest rate by year, with 95% intervals where they are estimates.

    Parameters
    ----------
    prey : rkw.salmon.PreyIndex
        The salmon.

    Returns
    -------
    Figure
    """
    fig, axes = style.figure(1, 2, height=2.5)
    table, colour = prey.table, style.COLOURS[2]
    unit, scale = ("millions", 1e6) if table["run"].max() >= 1e6 else ("thousands", 1e3)
    run, rate, sides = table["run"] / scale, table["harvest_rate"], (-1.96, 1.96)
    series = [
        (run, [run * np.exp(z * table["run_error"]) for z in sides], f"Terminal run, {unit}"),
        (rate, [rate + z * table["harvest_error"] for z in sides], "Ocean harvest rate"),
    ]
    estimated = table["estimated"]
    for ax, (values, band, label) in zip(axes, series, strict=True):
        ax.plot(values.where(~estimated), "o-", color="black", ms=2.5, lw=1.2, label="Recorded")
        if estimated.any():
            ax.plot(values.where(estimated), "o--", color=colour, ms=2.5, lw=1.2, label="Estimate")
            ax.fill_between(table.index, *band, estimated, color=colour, alpha=0.2, lw=0)
            ax.legend(loc="lower left", ncols=2)
        ax.set(xlabel="Year", ylabel=label, ylim=(0, None))
    axes[1].yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return fig


def harvest_gains(gains: pd.DataFrame, record: Record) -> Figure:
    """The gain in growth and in whales, and the risk, against the cut in harvest.

    Parameters
    ----------
    gains : DataFrame
        The result of `rkw.forecast.SalmonLink.gains`.
    record : rkw.forecast.Record
        The population.

    Returns
    -------
    Figure
    """
    fig, (growth, whales, risk) = style.figure(1, 3, height=2.5, sharex=True)
    cut, colour = 100 - 100 * gains.index, style.colour(record)
    for ax, (middle, low, high) in (
        (growth, 100 * gains[["mean", "low", "high"]].to_numpy().T),
        (whales, gains[["whales", "whales_low", "whales_high"]].to_numpy().T),
    ):
        line_in_band(ax, cut, middle, low, high, colour, marker="o")
        ax.axhline(0, color="black", lw=0.8)
    risk.plot(cut, 100 * gains["risk"], "o-", color=colour)
    growth.set_ylabel("Gain in yearly growth, points")
    whales.set_ylabel("Extra whales after 30 years")
    risk.set(ylabel=f"Chance of {record.threshold} or fewer, %", ylim=(0, None))
    fig.supxlabel("Cut in today's harvest rate, %")
    return fig
