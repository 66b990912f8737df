"""The pieces that figures share, so that they look alike."""

from collections.abc import Collection
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rkw.matrix import GROWTH_PARAMETERS
from rkw.population import Population
from rkw.publish import style

#: The colour of each parameter that sets growth.
RATE_COLOURS = dict(
    zip(GROWTH_PARAMETERS, [*style.COLOURS[2:], style.GREY, "#C4C4C4"], strict=True)
)
DRAW_COLOURS = {"binomial": style.METHOD["standard"], "poisson": style.METHOD["report"]}


def coloured(populations: Collection[Population]) -> list[tuple[Population, str]]:
    """Each population with its colour."""
    return list(zip(populations, style.colours(populations), strict=True))


def panels(populations: Collection[Population], height: float, **shared: Any) -> Any:
    """A figure with a titled panel for each population, and each (axes, population, colour)."""
    fig, axes = style.figure(1, len(populations), height, squeeze=False, **shared)
    for ax, p in zip(axes[0], populations, strict=True):
        ax.set_title(p.title)
    return fig, [(ax, *pair) for ax, pair in zip(axes[0], coloured(populations), strict=True)]


def with_legend(fig: Figure, columns: int = 3, place: Any = "outside upper center") -> Figure:
    """The figure, with the legend of its first panel outside it. A label is shown once."""
    handles, labels = fig.axes[0].get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    fig.legend(entries.values(), entries, loc=place, ncols=columns)
    return fig


def whole_ticks(*axes: Axis, most: int | Literal["auto"] = 6) -> None:
    """Tick only whole years or whales, however few there are."""
    for axis in axes:
        axis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 5, 10]))


def year_axis(ax: Axes, label: str = "Year", most: int | Literal["auto"] = "auto") -> None:
    whole_ticks(ax.xaxis, most=most)
    ax.set_xlabel(label)


def line_in_band(
    ax: Axes, x: Any, middle: Any, low: Any, high: Any, colour: str, label: str = "", **look: Any
) -> None:
    ax.fill_between(x, low, high, color=colour, alpha=0.2, lw=0)
    ax.plot(x, middle, color=colour, label=label, **look)
