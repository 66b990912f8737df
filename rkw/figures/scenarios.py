"""The figures of the chapter on fishing scenarios."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from rkw.figures.interactions import MOST_SERIES, clipped, series_labels
from rkw.figures.parts import panels, whole_ticks, with_legend, year_axis
from rkw.matrix import prospective
from rkw.population import Population
from rkw.publish import style
from rkw.salmon import Outcome, Response
from rkw.salmon.response import Fishery
from rkw.viability import Projection

__all__ = ["closure_dots", "fishery_panels", "harvest_panels", "rule_panels", "scenario_futures"]

_INK = style.COLOURS[6]
_LINES = {"standard": "-", "report": "--"}
_MOSTLY_INSIDE = 0.25  # the share of years outside the fitted range at which a point is flagged


def fishery_panels(fishery: Fishery) -> Figure:
    """A stock's harvest rate, and its numbers with the fishery closed and doubled.

    Parameters
    ----------
    fishery
        One of `Response.fisheries`.

    Returns
    -------
    Figure
    """
    fig, (left, right) = style.figure(1, 2, 2.7, sharex=True)
    if fishery.harvest:
        left.plot(fishery.harvest.mean_rate(), color=_INK)
    left.set(xlabel="Year", ylabel="Share caught at sea", ylim=(0, 1))
    left.yaxis.set_major_formatter(PercentFormatter(1))
    for multiplier, name, colour, line in (
        (0, "closed", style.COLOURS[5], "--"),
        (1, "as it was", _INK, "-"),
        (2, "doubled", style.GREY, ":"),
    ):
        right.plot(fishery.after(multiplier) / 1_000, line, color=colour, label=name)
    right.set(xlabel="Year", ylabel="Chinook (thousands)", ylim=(0, None))
    whole_ticks(right.xaxis)
    right.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, borderaxespad=0)
    return fig


def rule_panels(report: Response, standard: Response) -> Figure:
    """One rate under the report's rule with fishing unchanged, and under ours with a closure.

    Parameters
    ----------
    report, standard
        The response under each method.

    Returns
    -------
    Figure
    """
    name = report.links[-1].vital_rate
    observed = report.population.rates[name]
    fig, axes = style.figure(1, 2, 2.7, sharex=True, sharey=True)
    cases = ((report, 1, "report, fishing unchanged"), (standard, 0, "standard, fishery closed"))
    for ax, (response, multiplier, title) in zip(axes, cases, strict=True):
        new, colour = response.rates(multiplier)[name], style.METHOD[response.method]
        moved = (new - observed).abs() > 1e-9
        ax.vlines(new.index[moved], observed[moved], new[moved], color=colour, lw=1.2)
        ax.plot(new[moved], "^", color=colour, label=f"new, mean {new.mean():.3f}")
        ax.plot(observed, "o", color=_INK, ms=3, label=f"observed, mean {observed.mean():.3f}")
        ax.set_title(title, pad=18)
        year_axis(ax, most=6)
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
        ax.legend(ncols=2, handletextpad=0, columnspacing=0.5, fontsize=8, borderpad=0.2, **place)
    axes[0].set_ylabel(style.heading(name))
    return fig


def harvest_panels(
    curves: Mapping[str, pd.DataFrame], whales: Population, growth: float, interval: np.ndarray
) -> Figure:
    """λ and the risk of quasi-extinction against harvest, from tables of `harvest_curve`.

    Parameters
    ----------
    curves
        The tables, by method.
    whales
        The population.
    growth, interval
        Its observed λ, and the two ends of its 95% interval.

    Returns
    -------
    Figure
    """
    fig, (left, right) = style.figure(1, 2, 3.9, sharex=True)
    ticks = {0: "0\nclosed", 0.5: "0.5", 1: "1\nas it was", 1.5: "1.5", 2: "2\ndoubled"}
    for ax, column, band in ((left, "lambda", "lambda"), (right, "quasi_extinction", "risk")):
        for name, curve in curves.items():
            colour, x, y = style.METHOD[name], curve["harvest"], curve[column]
            layer = 3 if name == "standard" else 2
            ends = curve[f"{band}_low"], curve[f"{band}_high"]
            ax.fill_between(x, *ends, color=colour, alpha=0.1 * layer - 0.04, lw=0)
            for part in (x <= 1, x > 1) if name == "report" else (x >= 0,):
                ax.plot(x[part], y[part], _LINES[name], color=colour, zorder=layer, label=name)
            outside = curve["outside"] > _MOSTLY_INSIDE
            for chosen, face in ((~outside, colour), (outside, "white")):
                ax.plot(x[chosen], y[chosen], "o", color=colour, mfc=face, zorder=layer)
        ax.set_xticks(list(ticks), ticks.values())
    left.vlines(1, *interval, color=_INK, lw=1.4, zorder=4)
    left.plot(1, growth, "s", color=_INK, zorder=4, label="observed")
    for level, words in ((1, "steady"), (whales.recovery_growth, "recovery goal")):
        if level:
            left.axhline(level, color=style.GREY, lw=0.8)
            left.annotate(
                words, (2, level), (0, 2), textcoords="offset points", ha="right", fontsize=8
            )
    left.set_ylabel("Growth rate λ")
    right.set_ylabel(f"Chance of {whales.quasi_extinction} whales or fewer in 100 years")
    right.set_ylim(-0.03, 1.03)
    right.yaxis.set_major_formatter(PercentFormatter(1))
    fig.supxlabel("Harvest multiplier X")
    return with_legend(fig, len(curves) + 1)


def closure_dots(table: pd.DataFrame, populations: Sequence[Population]) -> Figure:
    """The rows of `closures`, with a panel for each population that has any.

    Parameters
    ----------
    table
        From `rkw.salmon.closures`.
    populations
        Those to show.

    Returns
    -------
    Figure
    """
    shown = [p for p in populations if p.name in set(table["population"])]
    series = series_labels(table).unique()[:MOST_SERIES]
    fig, each = panels(shown, 1.3 + 0.24 * len(series), sharey=True)
    places, ours, theirs = np.arange(len(series)), style.METHOD["standard"], style.METHOD["report"]
    for ax, population, _ in each:
        own = table[table["population"] == population.name]
        ax.axvline(own["observed"].iloc[0], color=_INK, lw=0.9)
        own = own.set_index(series_labels(own)).reindex(series)
        ax.hlines(places - 0.13, own["standard_low"], own["standard_high"], color=ours)
        ax.plot(own["standard"], places - 0.13, "o", color=ours, label="standard")
        ax.plot(own["report"], places + 0.13, "D", color=theirs, ms=3.5, label="report")
        ax.set(title=clipped(population.title, 40), xlabel="λ with the fishery closed")
        ax.xaxis.set_major_locator(MaxNLocator(5))
        ax.set_yticks(places, [clipped(name) for name in series])
        ax.set_ylim(len(series) - 0.5, -0.5)
    return with_legend(fig, 2)


def scenario_futures(outcomes: Mapping[str, Outcome], calm: Mapping[str, Projection]) -> Figure:
    """The futures of the 2013 report's chief scenarios, beside the status quo.

    Parameters
    ----------
    outcomes
        Its twelve scenarios, by number. 1 and 7 are the status quo of the five that follow.
    calm
        Futures without demographic chance, for each scenario that is to have a row.

    Returns
    -------
    Figure
    """
    fig, axes = style.figure(len(calm), 4, 2.2 * len(calm), squeeze=False)
    for (numbers, by_year, by_size, periods), name in zip(axes, calm, strict=True):
        whales, first = ("SRKW", 1) if int(name) < 7 else ("NRKW", 7)
        colour, futures, weather = style.colour(whales), outcomes[name].projection, calm[name]
        for x, alpha in ((futures, 0.15), (weather, 0.45)):
            band = x.quantiles([0.025, 0.975])[:, :36]
            numbers.fill_between(range(36), *band, color=colour, alpha=alpha, lw=0)
        sizes = np.arange(futures.mean[0] + 1)
        for x, shade in ((outcomes[str(first)].projection, style.GREY), (futures, colour)):
            numbers.plot(x.mean[:36], color=shade)
            by_year.plot(x.fallen[x.threshold], color=shade)
            by_size.plot(sizes, [x.risk(size).value for size in sizes], color=shade)
        by_year.plot(weather.fallen[weather.threshold], "--", color=colour)
        for goal, risen in list(weather.risen.items())[:1]:
            by_year.plot(risen, "--", color=_INK, lw=1)
            by_year.annotate(f"reaches {goal}", (100, 0.85), ha="right", fontsize=8)
        for number in range(first, first + 6):
            shade = colour if number > first else style.GREY
            lambdas = prospective.growth(outcomes[str(number)].periods)
            periods.plot([number] * len(lambdas), lambdas, ".", color=shade)
        numbers.set(title=f"{whales}, scenario {name}", xlabel="Year", ylabel="Whales")
        by_year.set(xlabel="Year", ylabel=f"Chance of {futures.threshold} or fewer")
        by_size.set(xlabel="Whales", ylabel="Chance of falling that low")
        periods.set(xlabel="Scenario", ylabel="λ", xticks=range(first, first + 6))
        for ax in (by_year, by_size):
            ax.set_ylim(-0.03, 1.03)
    return fig
