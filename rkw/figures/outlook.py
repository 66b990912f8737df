"""Figures of the forecast."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rkw.figures.parts import line_in_band, whole_ticks
from rkw.forecast import Forecast, Hindcast, Record
from rkw.publish import style

__all__ = ["forecast_and_risk", "old_forecasts"]

_DASHES = ("-", "--", "-.", ":")


def draw_counts(ax: Axes, record: Record, since: int | None = None) -> None:
    ax.plot(record.counts.loc[since:], color="black", label="Counted", zorder=3)
    ax.set(xlabel="Year", ylabel="Whales")
    whole_ticks(ax.xaxis, ax.yaxis)


def draw_fan(ax: Axes, numbers: pd.DataFrame, colour: str, label: str) -> None:
    """A median, in the band that holds 90% of futures."""
    lines = numbers["median"], numbers["low"], numbers["high"]
    line_in_band(ax, numbers.index, *lines, colour, label)


def forecast_and_risk(futures: Forecast, years: int = 50) -> Figure:
    """The counts with their forecast, and the risk of quasi-extinction by structure.

    Parameters
    ----------
    futures : rkw.forecast.Forecast
        The forecast.
    years : int
        How many years of its numbers to draw. The risk is drawn for all its years.

    Returns
    -------
    Figure
    """
    record, colour = futures.record, style.colour(futures.record)
    fig, (left, right) = style.figure(1, 2, height=2.8, width_ratios=[6, 5])
    draw_counts(left, record)
    draw_fan(left, futures.numbers.iloc[: years + 1], colour, "Forecast")
    left.axhline(record.threshold, color="black", ls="--", lw=0.8)
    left.set(title=record.title, ylim=(0, None))
    left.legend(loc="best", ncols=2)
    calendar = futures.numbers.index
    right.plot(calendar, futures.fallen[record.threshold], color=colour, lw=2.4, label="all four")
    for (name, own), dashes in zip(futures.by_structure.items(), _DASHES, strict=False):
        right.plot(
            calendar, own.fallen[record.threshold], dashes, color=style.GREY, lw=1, label=name
        )
    right.set(title=f"Chance of {record.threshold} whales or fewer", xlabel="By the year")
    right.set(ylabel="Share of futures", ylim=(0, max(right.get_ylim()[1], 0.1)))
    right.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    right.legend(fontsize=7.5)
    return fig


def old_forecasts(past: Hindcast, record: Record) -> Figure:
    """Forecasts from every fifth origin over the counts that followed, and scores by horizon.

    Parameters
    ----------
    past : rkw.forecast.Hindcast
        The hindcast.
    record : rkw.forecast.Record
        The censuses that it was made from.

    Returns
    -------
    Figure
    """
    fig, (left, right) = style.figure(1, 2, height=2.9, width_ratios=[3, 2])
    colour, ours = style.colour(record), past.forecasts.query("model == 'forecast'")
    origins = ours["origin"].unique()[::5]
    draw_counts(left, record, origins[0] - 5)
    for origin in origins:
        numbers = ours[ours["origin"] == origin].set_index("year")[["low", "median", "high"]]
        numbers.loc[origin] = record.counts[origin]
        draw_fan(left, numbers.sort_index(), colour, "Forecasts" if origin == origins[0] else "")
    left.legend(loc="best")
    scores = past.by_horizon["crps"].unstack("model")
    lines = {
        "no_change": ("No change", style.GREY, ":"),
        "matrix": ("Matrix model", style.METHOD["report"], "-."),
        "forecast": ("Forecast", colour, "-"),
        "random_walk": ("Random walk", "black", "--"),
    }
    for name, (label, shade, dashes) in lines.items():
        if name in scores:
            right.plot(scores[name], dashes, color=shade, label=label)
    right.set(xlabel="Years ahead", ylabel="CRPS, whales", ylim=(0, None))
    right.legend()
    return fig
