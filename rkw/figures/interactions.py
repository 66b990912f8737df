"""The figures of the chapter on Chinook interactions."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rkw.figures.parts import whole_ticks, with_legend
from rkw.matrix.lifecycle import FECUNDITY, RATES
from rkw.matrix.stochastic import interval
from rkw.population import Population
from rkw.publish import style
from rkw.salmon import Link, Salmon
from rkw.salmon.diagnostics import residuals
from rkw.salmon.links import draw_curves
from rkw.salmon.pairs import LABELS, lags_of
from rkw.salmon.regression import NUDGE, SIGNIFICANCE
from rkw.salmon.screening import GROWTH_RATES
from rkw.salmon.series import CUMULATIVE

__all__ = [
    "dependence_dots",
    "link_curves",
    "nudge_lines",
    "residual_plots",
    "screen_map",
    "series_panels",
]

MOST_SERIES = 24  # as many as a page can show
_MEASURES = {"terminal_run": " run", "ocean_abundance": " ocean"}
_SHORT_STAGES = ("Calf", "Juv.", "Young\n♀", "Old\n♀", "Post.\n♀", "Young\n♂", "Old\n♂")
_SHORT_RATES = dict(zip(RATES, (*_SHORT_STAGES, "Young\nbirths", "Old\nbirths"), strict=True))
_INK = style.COLOURS[6]
_STRONGEST = 3  # the colour scale ends at p = 0.001


def series_labels(rows: pd.DataFrame) -> pd.Series:
    """A short name for the series of each row, such as ``FALL run``."""
    return rows["stock"].astype(str) + rows["measure"].map(_MEASURES).astype(str)


def clipped(name: str, most: int = 16) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"


def series_panels(salmon: Salmon, first: int, last: int) -> Figure:
    """Each Chinook series by year, with the whales' window shaded.

    Parameters
    ----------
    salmon
        The series.
    first, last
        The years of the whales' window.

    Returns
    -------
    Figure
    """
    keys = salmon.abundances()[:MOST_SERIES]
    columns = min(len(keys), 3 if len(keys) <= 9 else 5)
    rows = math.ceil(len(keys) / columns)
    fig, axes = style.figure(rows, columns, 1 + 1.0 * rows, sharex=True, squeeze=False)
    for ax, key in zip(axes.flat, keys, strict=False):
        fish = salmon.series(*key) / 1_000
        if len(fish):
            ax.plot(fish.reindex(range(fish.index[0], fish.index[-1] + 1)), color=_INK, lw=1.1)
        ax.axvspan(first, last, color=style.GREY, alpha=0.13, lw=0)
        ax.set(title=clipped(key.stock) + _MEASURES[key.measure], ylim=(0, None))
        whole_ticks(ax.xaxis, most=3)
        ax.yaxis.set_major_locator(MaxNLocator(3))
    for place in range(len(keys), rows * columns):
        axes.flat[place].set_visible(False)
        axes.flat[place - columns].tick_params(labelbottom=True)
    fig.supxlabel("Year")
    fig.supylabel("Chinook (thousands)")
    return fig


def _years(ax: Axes, x: pd.Series, y: pd.Series, rate: pd.Series) -> None:
    bound = rate.isin((0, 1))
    for chosen, face in ((~bound, _INK), (bound, "white")):
        ax.plot(x[chosen], y[chosen], "o", color=_INK, mfc=face, mew=0.8, zorder=3)


def _link_title(link: Link) -> str:
    return f"{clipped(link.key.stock)}{_MEASURES[link.key.measure]}, lag {link.lag}"


def link_curves(pairs: Sequence[Mapping[str, Link]], seed: int) -> Figure:
    """For each link, its years and the curve of each method.

    Parameters
    ----------
    pairs
        Each link, by method.
    seed
        For the band of plausible curves.

    Returns
    -------
    Figure
    """
    fig, axes = style.figure(1, len(pairs), 3.0, squeeze=False)
    for ax, pair in zip(axes[0], pairs, strict=True):
        link, data = pair["standard"], pair["standard"].data
        grid = np.linspace(data["salmon"].min(), data["salmon"].max(), 60)
        band = interval(draw_curves([link], 400, seed)[0].predict(grid))
        ax.fill_between(grid / 1_000, *band, color=style.METHOD["standard"], alpha=0.15, lw=0)
        for method, fit in pair.items():
            line = {"color": style.METHOD[method], "ls": "--" if method == "report" else "-"}
            label = f"{method}, p = {fit.p_value:.2g}"
            ax.plot(grid / 1_000, fit.predict(grid), label=label, **line)
        _years(ax, data["salmon"] / 1_000, data["rate"], data["rate"])
        ax.set(title=clipped(link.population, 30), ylabel=style.heading(link.vital_rate))
        ax.set_xlabel(f"{_link_title(link)} (thousands of fish)")
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, labelspacing=0.2)
    return fig


def screen_map(screens: Mapping[str, pd.DataFrame], populations: Sequence[Population]) -> Figure:
    """Every fit as a cell: series in rows, rates and lags in columns, a panel for each screen.

    Parameters
    ----------
    screens
        Tables of `rkw.salmon.screen`, by method.
    populations
        Those to show.

    Returns
    -------
    Figure
    """
    rates = [*GROWTH_RATES, *(rate for rate in RATES if rate not in GROWTH_RATES)]
    columns = pd.MultiIndex.from_tuples([(rate, lag) for rate in rates for lag in lags_of(rate)])
    tables = {method: x.assign(series=series_labels(x)) for method, x in screens.items()}
    best = pd.concat(tables.values()).groupby("series", sort=False)["p_value"].min().fillna(1)
    series = best.index[best.rank(method="first") <= MOST_SERIES]
    height = 1.3 + len(populations) * (0.35 + max(0.135 * len(series), 0.7))
    shape = len(populations), len(tables), min(height, 9)
    fig, axes = style.figure(*shape, sharex=True, sharey=True, squeeze=False)
    for row, population in zip(axes, populations, strict=True):
        for ax, (method, table) in zip(row, tables.items(), strict=True):
            own = table[table["population"] == population.name]
            cells = own.pivot(index="series", columns=["vital_rate", "lag"])
            slope, p, q = (
                cells[name].reindex(index=series, columns=columns).to_numpy(dtype=float)
                for name in ("slope", "p_value", "q_value")
            )
            strength = -np.sign(slope) * np.log10(np.maximum(p, 1e-300))
            limits = {"vmin": -_STRONGEST * 1.3, "vmax": _STRONGEST * 1.3}
            shade = np.clip(strength, -_STRONGEST, _STRONGEST)
            mesh = ax.pcolormesh(shade, cmap="RdBu", rasterized=True, **limits)
            for marked, marker, colour, size in (
                ((p < SIGNIFICANCE) & (q >= SIGNIFICANCE), ".", "black", 3),
                (q < SIGNIFICANCE, "*", "white", 5),
                (np.isnan(p), "x", style.GREY, 2.5),
            ):
                down, across = np.nonzero(marked)
                ax.plot(across + 0.5, down + 0.5, marker, color=colour, ms=size, mew=0.5)
            ax.set_title(f"{clipped(population.title, 28)}, {method}")
            _screen_axes(ax, columns, series)
    bar = fig.colorbar(mesh, ax=axes, location="bottom", aspect=45, shrink=0.6, pad=0.02)
    bar.ax.set_xlim(-_STRONGEST, _STRONGEST)
    bar.set_ticks([-3, -1.3, 0, 1.3, 3], labels=["0.001", "0.05", "1", "0.05", "0.001"])
    bar.set_label("p-value: negative slopes to the left, positive to the right")
    return fig


def _screen_axes(ax: Axes, columns: pd.MultiIndex, series: pd.Index) -> None:
    rates, lags = (columns.get_level_values(level) for level in (0, 1))
    edges = [*np.flatnonzero(~rates.duplicated()), len(columns)]
    for edge in edges[1:-1]:
        heavy = edge == rates.isin(GROWTH_RATES).sum()
        ax.axvline(edge, color="black" if heavy else style.GREY, lw=2 if heavy else 0.4)
    marks = ["m" if lag == CUMULATIVE else lag for lag in lags]
    ax.set_xticks(np.arange(len(columns)) + 0.5, marks, minor=True, fontsize=6)
    ax.set_xticks((np.add(edges[:-1], edges[1:])) / 2 + 0.01)
    ax.set_xticklabels([_SHORT_RATES[rate] for rate in rates.unique()], fontsize=6.5)
    ax.set_yticks(np.arange(len(series)) + 0.5, [clipped(name) for name in series], fontsize=7)
    ax.set_ylim(len(series), 0)
    ax.tick_params(which="both", length=0)
    ax.tick_params(axis="x", which="major", pad=11)
    ax.grid(False)
    ax.spines[:].set_visible(True)


def residual_plots(links: Sequence[Link]) -> Figure:
    """Each link's residuals against normal quantiles.

    Parameters
    ----------
    links
        From `rkw.salmon.fit_links`.

    Returns
    -------
    Figure
    """
    fig, axes = style.figure(1, len(links), 2.4, sharex=True, sharey=True, squeeze=False)
    for ax, link in zip(axes[0], links, strict=True):
        table = residuals(link)
        ax.axline((0, 0), slope=1, color=style.GREY, lw=0.8)
        _years(ax, table["normal"], table["residual"], table["rate"])
        words = clipped(link.population), style.label(link.vital_rate), _link_title(link)
        ax.set_title("\n".join(words), fontsize=8)
    axes[0, 0].set_ylabel("Residual")
    fig.supxlabel("Normal quantile")
    return fig


def nudge_lines(nudges: pd.DataFrame) -> Figure:
    """The p-values of `nudge_effect`, for survival and for fecundity.

    Parameters
    ----------
    nudges
        From `rkw.salmon.nudge_effect`.

    Returns
    -------
    Figure
    """
    fig, axes = style.figure(1, 2, 2.8, sharex=True, sharey=True)
    fecundity = nudges["vital_rate"].isin(FECUNDITY)
    for ax, title, rows in ((axes[0], "Survival", ~fecundity), (axes[1], "Fecundity", fecundity)):
        for _, link in nudges[rows].groupby(LABELS):
            ax.plot(link["nudge"], link["p_value"], color=style.METHOD["report"], lw=1, alpha=0.75)
        ax.axhline(SIGNIFICANCE, color="black", ls="--", lw=0.9)
        ax.axvline(NUDGE[0], color=style.GREY, lw=0.9)
        ax.set(title=title, xscale="log", yscale="log")
        ax.set_xlabel("Nudge (the report uses 0.0001)")
    sizes = sorted(set(nudges["nudge"]))
    axes[0].set_xticks(sizes, [np.format_float_positional(size) for size in sizes])
    axes[0].set_ylabel("p-value")
    return fig


def dependence_labels(table: pd.DataFrame) -> pd.Series:
    """A short name for each row of `salmon_dependence`."""
    return series_labels(table) + table["cumulative"].map({True: f", {CUMULATIVE}", False: ""})


def dependence_dots(table: pd.DataFrame, populations: Sequence[Population]) -> Figure:
    """Rows of `salmon_dependence`, with their `population` and `method`: a row of panels each.

    Parameters
    ----------
    table
        The rows.
    populations
        Those to show.

    Returns
    -------
    Figure
    """
    table = table.assign(series=dependence_labels(table))
    shown = {p: table[table["population"] == p.name] for p in populations}
    series = {
        p: rows.sort_values("chain", ascending=False)["series"].unique()[: MOST_SERIES // 2]
        for p, rows in shown.items()
        if len(rows)
    }
    heights = [len(names) + 1 for names in series.values()]
    height = 0.9 + 0.3 * len(series) + 0.2 * sum(heights)
    shared = {"sharex": "col", "sharey": "row", "squeeze": False}
    shape = {"height_ratios": heights, "width_ratios": [2, 1]}
    fig, axes = style.figure(len(series), 2, min(height, 9), **shared, **shape)
    for (left, right), (p, names) in zip(axes, series.items(), strict=True):
        for method, offset, marker in (("standard", -0.18, "o"), ("report", 0.18, "D")):
            rows = shown[p][shown[p]["method"] == method].set_index("series").reindex(names)
            places, colour = np.arange(len(names)) + offset, style.METHOD[method]
            left.hlines(places, rows["chain_low"], rows["chain_high"], color=colour)
            left.plot(rows["chain"], places, marker, color=colour, label=f"{method}, chain rule")
            direct = "direct" if method == "report" else None
            left.plot(rows["direct"], places, "|", color="black", ms=7, label=direct)
            right.barh(places, 100 * rows["contribution"], 0.34, color=colour)
        left.axvline(0, color="black", lw=0.8)
        left.set_yticks(range(len(names)), [clipped(name, 22) for name in names])
        left.set(title=clipped(p.title, 40), ylim=(len(names) - 0.4, -0.6))
    left.set_xlabel("Elasticity of λ to Chinook")
    right.set_xlabel("Elasticity × CV, %")
    return with_legend(fig)
