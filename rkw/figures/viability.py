"""Figures of the matrix model's simulated futures."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rkw.figures.parts import DRAW_COLOURS, coloured, line_in_band, panels, with_legend
from rkw.population import Population
from rkw.publish import style
from rkw.viability import Projection

__all__ = ["future_paths", "future_sizes", "risk_by_rate", "risk_curves"]

Futures = Mapping[Population, Projection]


def future_sizes(futures: Futures, horizons: Mapping[Population, Sequence[int]]) -> Figure:
    """Histograms of the projected number of whales.

    Parameters
    ----------
    futures
        The result of `rkw.viability.assess` for each population.
    horizons
        Up to five years to show for each, counted from the start.
    """
    fig, each = panels(futures, 2.8)
    for ax, p, _ in each:
        for year, colour in zip(horizons[p], style.COLOURS[2:], strict=False):
            look = {"histtype": "stepfilled", "color": colour, "alpha": 0.6}
            ax.hist(futures[p].paths[:, year], 30, density=True, label=f"Year {year}", **look)
        ax.axvline(futures[p].mean[0], color="black", lw=0.8)
        ax.set(xlabel="Whales", yticks=[])
        ax.legend(fontsize=7.5)
    fig.axes[0].set_ylabel("Density of futures")
    return fig


def future_paths(models: Mapping[str, Futures]) -> Figure:
    """A hundred futures and the mean, with a row a population and a column a model.

    Parameters
    ----------
    models
        The futures of each population, by the model's title.
    """
    rows = coloured(next(iter(models.values())))
    shared = {"sharex": True, "sharey": "row", "squeeze": False}
    fig, axes = style.figure(len(rows), len(models), 2.2 * len(rows) + 0.4, **shared)
    for row, (p, colour) in zip(axes, rows, strict=True):
        for ax, futures in zip(row, models.values(), strict=True):
            ax.plot(futures[p].paths[:100].T, color=colour, lw=0.4, alpha=0.3, rasterized=True)
            ax.plot(futures[p].mean, color="black")
            ax.axhline(p.quasi_extinction, color="black", ls="--", lw=0.8)
        top = np.median([futures[p].quantiles([0.99]).max() for futures in models.values()])
        row[0].set(ylabel=f"{p.name}, whales", ylim=(0, 1.3 * top + 1))
    for ax, title in zip(axes[0], models, strict=True):
        ax.set_title(title)
    fig.supxlabel("Years from the start")
    return fig


def risk_curves(models: Mapping[str, Futures]) -> Figure:
    """The time to quasi-extinction and the interval extinction risk, a row a population.

    Parameters
    ----------
    models
        The futures of each population, by the title of each of up to three models. The panels
        on the right show the models whose futures are shortest.
    """
    populations = list(next(iter(models.values())))
    fig, axes = style.figure(len(populations), 2, 2.3 * len(populations) + 0.4, squeeze=False)
    looks = list(zip([style.GREY, *DRAW_COLOURS.values()], [":", "-", "--"], strict=True))
    for (when, how_low), p in zip(axes, populations, strict=True):
        years = min(len(futures[p].mean) for futures in models.values()) - 1
        levels = np.linspace(0, 1.1 * p.stage_counts.sum(), 80).round()
        for (title, futures), (colour, dashes) in zip(models.items(), looks, strict=False):
            fallen = futures[p].fallen[futures[p].threshold]
            curves = [(when, np.arange(len(fallen)), fallen)]
            if len(fallen) == years + 1:
                curves += [(how_low, levels, np.array([futures[p].risk(x).value for x in levels]))]
            for ax, x, share in curves:
                margin = 1.96 * np.sqrt((share * (1 - share)).clip(0) / futures[p].replicates)
                line_in_band(ax, x, share, share - margin, share + margin, colour, title, ls=dashes)
                ax.set_ylim(-0.02, 1.02)
        when.set(title=f"{p.name}: at or below {p.quasi_extinction} by year", xlabel="Years")
        when.set_ylabel("Probability")
        how_low.set(title=f"{p.name}: this low within {years} years", xlabel="Whales")
    return with_legend(fig)


def risk_by_rate(curves: pd.DataFrame) -> Figure:
    """Both risks as rates change, with a row a population and a column a set of rates.

    Parameters
    ----------
    curves
        Rows of `rkw.viability.risk_as_rates_change`, with the name of their `population` and
        their `rates`, which are joined by " and ".
    """
    rows, columns = curves["population"].nunique(), curves["rates"].nunique()
    fig, axes = style.figure(rows, columns, 2 * rows + 1, sharey=True, squeeze=False)
    groups = curves.groupby(["population", "rates"], sort=False)
    for ax, ((name, rates), table) in zip(axes.flat, groups, strict=True):
        for draws, part in table.groupby("draws"):
            for risk, dashes in (("quasi_extinction", "-"), ("extinction", "--")):
                label = f"{risk.capitalize().replace('_', '-')}, {draws.replace('p', 'P')}"
                x, y, margin = 100 * part["change"], part[risk], 1.96 * part[f"{risk}_error"]
                ax.plot(x, y, dashes, color=DRAW_COLOURS[draws], lw=1.2, label=label)
                ax.vlines(x, y - margin, y + margin, color=DRAW_COLOURS[draws], lw=1)
        if ax in axes[0]:
            title = " and\n".join(map(style.label, rates.split(" and "))).replace("le ", "le\n")
            ax.set_title(title.capitalize(), fontsize=8)
        if ax in axes[:, 0]:
            ax.set_ylabel(f"Risk, {name}")
    fig.supxlabel("Change in the rate, %")
    return with_legend(fig, 2)
