"""Figures of the latest census."""

from matplotlib.figure import Figure

from rkw.figures.outlook import draw_counts, draw_fan
from rkw.figures.parts import whole_ticks
from rkw.forecast import Status
from rkw.publish import style

__all__ = ["events_and_expected", "outlook_moved", "pyramid_and_breeders"]

_SEXES = {"F": ("Females", style.COLOURS[3]), "M": ("Males", style.COLOURS[5])}


def outlook_moved(status: Status) -> Figure:
    """The counts, with this year's forecast and last year's for the next 30 years.

    Parameters
    ----------
    status : rkw.forecast.Status
        The latest census.

    Returns
    -------
    Figure
    """
    fig, ax = style.figure(height=2.7)
    draw_counts(ax, status.record)
    last = status.year + 30
    if now := status.forecast:
        draw_fan(
            ax, now.numbers.loc[:last], style.colour(status.record), f"Forecast from {status.year}"
        )
    if before := status.previous_forecast:
        numbers = before.numbers.loc[:last]
        ax.plot(numbers["median"], "--", color="#444444", lw=1.2, label=f"From {status.year - 1}")
        ax.plot(numbers[["low", "high"]], ":", color="#444444", lw=1)
    ax.set_ylim(0)
    ax.legend(loc="best", ncols=3)
    return fig


def events_and_expected(status: Status) -> Figure:
    """Births and deaths by year, with the 90% range that was expected for the last.

    Parameters
    ----------
    status : rkw.forecast.Status
        The latest census.

    Returns
    -------
    Figure
    """
    fig, axes = style.figure(1, 2, height=2.2, sharey=True)
    history = status.history.iloc[1:]
    for ax, events in zip(axes, ("births", "deaths"), strict=True):
        colours = ["#B5B5B5"] * (len(history) - 1) + [style.colour(status.record)]
        ax.bar(history.index, history[events], color=colours)
        if len(status.expected):
            low, mean, high = status.expected.loc[events, ["low", "expected", "high"]]
            ax.plot([status.year] * 2, [low, high], "_-", color="black", lw=1)
            ax.plot(status.year, mean, "o", color="black", ms=3)
        ax.set(xlabel="Year", ylabel=events.capitalize())
        whole_ticks(ax.xaxis, ax.yaxis)
    return fig


def pyramid_and_breeders(status: Status) -> Figure:
    """The living whales by age and sex, and the females who will reach or leave breeding age.

    Parameters
    ----------
    status : rkw.forecast.Status
        The latest census.

    Returns
    -------
    Figure
    """
    fig, (left, right) = style.figure(1, 2, height=2.9)
    classes = status.pyramid.groupby(lambda age: min(age // 5, 12)).sum()
    ages = [f"{5 * x}–{5 * x + 4}" if x < 12 else "60+" for x in classes.index]
    for (sex, (label, colour)), side in zip(_SEXES.items(), (-1, 1), strict=True):
        left.barh(
            ages, side * classes[sex], left=side * classes["U"] / 2, color=colour, label=label
        )
    if classes["U"].any():
        left.barh(ages, classes["U"], left=-classes["U"] / 2, color=style.GREY, label="Unsexed")
    whole_ticks(left.xaxis, most=8)
    left.xaxis.set_major_formatter(lambda value, _: f"{abs(value):.0f}")
    left.use_sticky_edges = False
    left.set(xlabel="Whales", ylabel="Age")
    left.legend(loc="upper right", fontsize=7.5)
    ahead = status.breeders
    right.bar(ahead.index, ahead["reaching"], color=style.COLOURS[2], label="Reach age 10")
    right.bar(ahead.index, -ahead["leaving"], color=style.COLOURS[4], label="Pass age 42")
    right.axhline(0, color="black", lw=0.8)
    reach = ahead[["reaching", "leaving"]].max(axis=None) + 1
    right.set(xlabel="Year", ylabel="Change in breeding females", ylim=(-reach, 1.2 * reach))
    whole_ticks(right.xaxis, right.yaxis)
    right.legend(loc="upper center", ncols=2, fontsize=7.5)
    return fig
