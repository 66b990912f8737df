"""Figures of the whale-by-whale model."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rkw.figures.parts import line_in_band, with_legend
from rkw.individuals import WhaleModel, WhaleTallies
from rkw.individuals.projection import MORE_SALMON, STATUS_QUO
from rkw.individuals.records import fecundity_records
from rkw.individuals.stages import BREEDING_AGES, STAGES
from rkw.publish import style

__all__ = [
    "past_fishing_cost",
    "pod_scores",
    "pod_trends",
    "spread_by_reading",
    "whale_futures",
    "whale_rates",
]

_SOUTHERN, _BLUE, _GREEN, _PINK, _, _SKY, _BLACK = style.COLOURS
_RANGE = [0.025, 0.5, 0.975]
_TRENDS = {
    "females_under_43": "Females under 43",
    "males_under_43": "Males under 43",
    "female_share_under_21": "Female share under 21",
    "whales": "All whales",
    "births_per_reproductive_female": "Births per female of 10–42",
    "adult_death_rate": "Deaths per adult",
}
_GOALS = {
    "decline": ("Fewer whales", _BLACK, "-"),
    "few_females": ("Under 30 females", _BLACK, "--"),
    "goal": ("95 whales in 2020", _GREEN, ":"),
    "downlisting": ("Downlisting", _BLUE, "-"),
    "delisting": ("Delisting", _BLUE, "--"),
}
_READINGS = {
    "published": ("Published", _BLACK, "-"),
    "share_and_salmon": ("Both of the next two", _PINK, "-."),
    "share_by_future": ("Printed female share, once a future", _BLUE, "--"),
    "free_salmon": ("Salmon not detrended", _GREEN, "--"),
    "ours": ("Ours", _SOUTHERN, "-"),
    "share_by_calf": ("Printed female share, once a calf", _BLUE, ":"),
    "each_whale": ("New coefficients for each whale and year", style.GREY, ":"),
}


def pod_trends(by_pod: pd.DataFrame, population: str) -> Figure:
    """Numbers, births and deaths by year, in all and in the four largest pods.

    Parameters
    ----------
    by_pod
        From `rkw.individuals.pod_summaries`. Its rates are drawn as running means of five years.
    population
        The population's code, for its colour.
    """
    sizes = by_pod.groupby("pod")["whales"].sum().drop("all")
    pods = sorted(sizes.nlargest(4).index) if len(sizes) > 1 else []
    own = style.colour(population)
    others = [x for x in (_GREEN, _SKY, _BLACK, _PINK, style.GREY) if x != own]
    fig, axes = style.figure(2, 3, height=3.9, sharex=True)
    for pod, colour in zip(["all", *pods], [own, *others], strict=False):
        rows = by_pod[by_pod["pod"] == pod].set_index("year")
        for ax, column in zip(axes.flat, _TRENDS, strict=True):
            years = 5 if column.startswith(("births", "adult")) else 1
            values = rows[column].rolling(years, 1, center=True).mean()
            label = "All" if pod == "all" else f"Pod {pod}"
            ax.plot(values, color=colour, lw=1 + (pod == "all"), label=label)
    for ax, title in zip(axes.flat, _TRENDS.values(), strict=True):
        ax.set(title=title, ylim=(0, 1 if "share" in title else None))
        ax.locator_params(axis="x", nbins=4, integer=True)
    fig.supxlabel("Year")
    return with_legend(fig, 5)


def whale_rates(models: Mapping[str, WhaleModel], tallies: WhaleTallies) -> Figure:
    """Fecundity by age under each method, and survival by stage, with 95% intervals.

    Parameters
    ----------
    models
        From `rkw.individuals.fit_whales`, by method. Survival is the same in each.
    tallies
        The whales that they were fitted to, for the counted births.
    """
    fig, (left, right) = style.figure(1, 2, height=3.0, width_ratios=[1.15, 1])
    for method, model in models.items():
        low, middle, high = np.quantile(model.rates.fecundity(), _RANGE, axis=0)
        line_in_band(left, BREEDING_AGES, middle, low, high, style.METHOD[method], method)
    seen = fecundity_records(tallies, model.start, model.end, "standard")
    seen = seen.groupby((seen["age"] - 10) // 3 * 3 + 11)[["successes", "trials"]].sum()
    left.plot(seen["successes"] / seen["trials"], "o", color=style.GREY, label="counted")
    left.set(xlabel="Age (years)", ylabel="Chance of calving, if rested", ylim=(0, None))
    left.legend(ncols=3, loc="lower left", bbox_to_anchor=(0, 1), columnspacing=1)

    rates = model.rates
    groups = {f"Pod {x}" if x in rates.pod_effects else "Other pods": x for x in rates.pod_shares}
    for k, (label, pod) in enumerate(groups.items()):
        low, middle, high = np.quantile(rates.survival(pod=pod), _RANGE, axis=0)
        place = np.arange(len(STAGES)) + 0.3 * (k - (len(groups) - 1) / 2)
        colour = _BLACK if pod in rates.pod_effects else style.colour(tallies.name)
        right.errorbar(
            middle, place, None, [middle - low, high - middle], "o", c=colour, label=label
        )
    right.set_yticks(range(len(STAGES)), [x.capitalize().replace(" f", "\nf") for x in STAGES])
    right.set(xlabel="Yearly survival", ylim=(len(STAGES) - 0.5, -0.5))
    if len(groups) > 1:
        right.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 1), columnspacing=1)
    return fig


def past_fishing_cost(cost: pd.DataFrame) -> Figure:
    """Each year's λ as fished, and its gain with no fishing, in L pod and in the others.

    Parameters
    ----------
    cost
        From `rkw.individuals.fishing_cost`, for the Southern Residents.
    """
    fig, axes = style.figure(1, 2, height=2.8, sharex=True)
    groups = {"Pod L" if pod == "L" else "Other pods": pod for pod in cost["pod"]}
    cases = (("fished", 1, "λ as fished"), ("gain", 0, "Gain in λ with no fishing"))
    for ax, (quantity, level, title) in zip(axes, cases, strict=True):
        for label, pod in groups.items():
            x = cost[(cost["pod"] == pod) & (cost["quantity"] == quantity)]
            colour = _BLACK if pod == "L" else _SOUTHERN
            line_in_band(ax, x["year"], x["median"], x["lower"], x["upper"], colour, label)
        ax.axhline(level, color=style.GREY, lw=0.8)
        ax.set(xlabel="Year", ylabel=title)
    return with_legend(fig, 2)


def whale_futures(
    summary: pd.DataFrame, odds: pd.DataFrame, risk: pd.DataFrame, counts: pd.Series
) -> Figure:
    """The memorandum's projection: numbers, the effect of salmon, and the chances of its goals.

    Parameters
    ----------
    summary
        `WhaleProjection.summary`, with the status quo as its reference.
    odds, risk
        From `rkw.individuals.chances` and `risk_by_start`.
    counts
        Whales by year, to the year from which the projection starts.
    """
    fig, ((fan, gain), (chance, start)) = style.figure(2, 2, height=5.6)
    fan.plot(counts, ".", color="black", label="Counted")
    for level, colour in ((STATUS_QUO, _SOUTHERN), (MORE_SALMON, _SKY)):
        x = summary[(summary["pod"] == "all") & (summary["chinook"] == level)]
        years, label = counts.index[-1] + x["year"], f"{level / 1e6} million Chinook"
        line_in_band(fan, years, x["mean"], x["lower"], x["upper"], colour, label)
    fan.set(xlabel="Year", ylabel="Whales", ylim=(0, None))
    fan.legend(loc="lower left")
    change, sd = x["change"], x["change_sd"]
    line_in_band(gain, years, change, change - sd, change + sd, _SKY)
    gain.set(xlabel="Year", ylabel="Whales gained at 1.44 million")
    for goal in filter(odds.__contains__, _GOALS):
        label, colour, dashes = _GOALS[goal]
        year = 2020 - counts.index[-1] if goal == "goal" else odds["year"].max()
        x = odds[odds["year"] == year]
        chance.plot(x["chinook"] / 1e6, x[goal], dashes, color=colour, label=label)
    chance.set(xlabel="Mean fall run (millions of Chinook)", ylabel="Chance", ylim=(0, 1))
    chance.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, columnspacing=1)
    start.plot(risk["year"], risk["few_females"], "o-", color=_SOUTHERN)
    start.set(xlabel="Starting year", ylabel="Chance of under 30 females", ylim=(0, None))
    return fig


def spread_by_reading(spreads: Mapping[str, pd.DataFrame]) -> Figure:
    """The spread of the projection, and the part that the pods share, under each reading.

    Parameters
    ----------
    spreads
        `rkw.individuals.shared_spread` of ``ours``, ``published`` and the `other_readings`.
    """
    fig, (left, right) = style.figure(1, 2, height=3.6)
    for reading, (label, colour, dashes) in _READINGS.items():
        left.plot(spreads[reading]["sd"], dashes, color=colour, label=label)
        right.plot(100 * spreads[reading]["shared_cv"], dashes, color=colour)
    left.set(xlabel="Years after 2011", ylabel="SD of the total (whales)", ylim=(0, None))
    right.set(xlabel="Years after 2011", ylabel="Variation shared by the pods (%)", ylim=(0, None))
    return with_legend(fig, 2)


def pod_scores(scored: pd.DataFrame, published: pd.DataFrame) -> Figure:
    """Our projection from 2011 and the published one, beside the counts that followed.

    Parameters
    ----------
    scored
        From `rkw.individuals.score_by_pod`.
    published
        The memorandum's `mean` by `pod` and `year` after 2011, at the same salmon level.
    """
    pods = scored["pod"].unique()[:4]
    fig, axes = style.figure(1, len(pods), height=2.7, squeeze=False)
    for ax, pod in zip(axes[0], pods, strict=True):
        x = scored[scored["pod"] == pod]
        told = published[(published["pod"] == pod) & (published["year"] <= len(x))]
        line_in_band(ax, x["year"], x["mean"], x["low"], x["high"], _SOUTHERN, "Our projection")
        ax.plot(2011 + told["year"], told["mean"], "--", color=style.GREY, label="Published")
        ax.plot(x["year"], x["observed"], ".", color="black", label="Counted")
        ax.set(title="All" if pod == "all" else f"Pod {pod}", ylim=(0, None))
        ax.locator_params(axis="x", nbins=3, integer=True)
    fig.supxlabel("Year")
    axes[0, 0].set_ylabel("Whales")
    return with_legend(fig, 3)
