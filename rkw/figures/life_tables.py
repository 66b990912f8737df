"""Figures of the age-structured model."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from rkw.figures.parts import with_legend
from rkw.lifetable import GrowthGap, Harvest, LifeHistory, Regulation, Schedule, stable_structure
from rkw.lifetable.composition import composition
from rkw.lifetable.tallied import age_range
from rkw.publish import style

__all__ = [
    "cohort_and_census",
    "daughters_by_mothers_age",
    "growth_lost_by_age",
    "halted_growth",
    "live_captures",
    "maturity_and_fecundity",
    "mortality_by_age",
]

_GREEN, _PINK, _ORANGE, _SKY, _BLACK = style.COLOURS[2:]
_SEXES = {"female": _PINK, "male": _SKY}
_PARAMETERS = {
    "fecundity": ("Fecundity", _GREEN, "-"),
    "first_birth_age": ("Age at first birth", _PINK, "--"),
    "senescence_age": ("Age at senescence", _ORANGE, "-."),
    "juvenile_mortality": ("Juvenile mortality", _SKY, ":"),
    "adult_mortality": ("Adult mortality", _BLACK, "-"),
}


def mortality_by_age(counts: pd.DataFrame) -> Figure:
    """The mortality of each age group, with one standard error.

    Parameters
    ----------
    counts
        `rkw.lifetable.LifeHistory.mortality_counts`.
    """
    fig, ax = style.figure(height=2.6)
    looks = zip(counts.groupby("whales", sort=False), (style.GREY, _PINK, _SKY), "^os", strict=True)
    for (name, x), colour, marker in looks:
        half = (x["last_age"] - x["first_age"] + 1) / 2
        middle = x["first_age"] + half - 0.5
        ax.errorbar(middle, x["mortality"], x["se"], half, marker, color=colour, label=name, lw=1)
    ax.set(xlabel="Age (years)", ylabel="Deaths for each whale-year")
    ax.legend(loc="upper left", ncols=3)
    return fig


def maturity_and_fecundity(history: LifeHistory) -> Figure:
    """The shares mature and past calving at each age, and the fecundity that follows.

    Parameters
    ----------
    history
        From `rkw.inputs.read_life_history`.
    """
    schedule = history.schedule()
    ages = schedule.ages("female")
    fig, (left, right) = style.figure(1, 2, height=2.7)
    left.plot(ages, history.mature("female", ages), color=_PINK, label="Mature females")
    left.plot(ages, history.mature("male", ages), color=_SKY, label="Mature males")
    left.plot(ages, history.post_reproductive(ages), "--", color=_PINK, label="Past calving")
    left.set(xlabel="Age (years)", ylabel="Share of whales", xlim=(0, 65))
    right.plot(ages, schedule.fecundity, color=_BLACK)
    right.set(xlabel="Age (years)", ylabel="Calves a year for each female", xlim=(0, 65))
    return with_legend(fig, place="outside upper left")


def cohort_and_census(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """The whales of each age in a cohort and in one census, and female reproductive value.

    Parameters
    ----------
    tables
        The `rkw.lifetable.life_table` of each sex.
    """
    fig, (left, right) = style.figure(1, 2, height=2.8)
    for sex, table in tables.items():
        left.plot(table["alive"], color=_SEXES[sex], label=f"{sex.capitalize()}s: cohort")
        left.plot(table["stable"], "--", color=_SEXES[sex], label=f"{sex.capitalize()}s: census")
    left.set(xlabel="Age (years)", ylabel="Whales for every 1,000 calves")
    right.plot(tables["female"]["reproductive_value"], color=_PINK)
    right.set(xlabel="Age (years)", ylabel="Reproductive value (calf = 1)", xlim=(0, 65))
    return with_legend(fig, 4, "outside upper left")


def halted_growth(
    history: LifeHistory, halted: Regulation, harvests: Mapping[str, Harvest], vertical: Schedule
) -> Figure:
    """λ as each parameter changes, and the make-up of each population that has stopped growing.

    Parameters
    ----------
    history
        The baseline.
    halted, harvests, vertical
        Its `rkw.lifetable.halt_growth`, `sustainable_harvest` by name, and `vertical_schedule`.
    """
    fig, (left, right) = style.figure(1, 2, height=3.9, width_ratios=[1.15, 1])
    for name, (label, colour, dashes) in _PARAMETERS.items():
        left.plot(halted.responses[name], dashes, color=colour, label=label)
        left.plot(halted.needed[name], 1, "o", color=colour)
    left.axhline(1, color=style.GREY, lw=0.8)
    left.set(xscale="log", xlim=(0.3, 100), ylim=(0.98, 1.06), xticks=[0.5, 1, 2, 5, 20, 100])
    left.set(xlabel="Multiple of the baseline value", ylabel="Growth rate λ")
    left.legend(loc="lower left", bbox_to_anchor=(-0.2, 1), ncols=2, columnspacing=1)

    names = {name: look[0] for name, look in _PARAMETERS.items()}
    shares = halted.shares.rename(columns=names | {"baseline": "Baseline", "all": "All five"})
    others = {f"Removing {name.lower()}": x.schedule for name, x in harvests.items()}
    for name, schedule in (others | {"One census, misread": vertical}).items():
        shares[name] = composition(history, stable_structure(schedule))["share"]
    edges, colours = shares.cumsum() - shares, ("#BBBBBB", _SKY, _PINK, _BLACK)
    for (kind, row), colour in zip(shares.iterrows(), colours, strict=True):
        label = f"{kind}s".capitalize()
        right.barh(row.index, row, left=edges.loc[kind], color=colour, label=label)
    right.set(xlabel="Share of all whales", xlim=(0, 1), ylim=(len(row) - 0.5, -0.5))
    right.legend(loc="lower right", bbox_to_anchor=(1, 1))
    return fig


def live_captures(costs: Mapping[str, pd.DataFrame], titles: Mapping[str, str]) -> Figure:
    """Each population with and without its live captures.

    Parameters
    ----------
    costs, titles
        Each population's `rkw.lifetable.capture_cost` and title, by its code.
    """
    fig, axes = style.figure(1, len(costs), height=3.2, squeeze=False)
    for ax, (name, x), colour in zip(axes[0], costs.items(), style.colours(costs), strict=True):
        ax.plot(x["spared"], color=style.GREY, label="Without captures")
        ax.plot(x["census"], "o", color=colour, ms=3, label="Censuses")
        ax.plot(x["from_stable"], ":", color=colour, label="Back-projected: stable ages")
        ax.plot(x["from_ages"], "--", color=colour, label="Back-projected: tallied ages")
        ax.bar(x.index, x["taken"].fillna(0), color=colour, label="Captures")
        ax.set(title=titles[name], xlabel="Year", ylabel="Whales", ylim=(0, None))
    return with_legend(fig, place="outside lower center")


def growth_lost_by_age(gap: GrowthGap, population: str) -> Figure:
    """What the survival and fecundity of females under 55 add to a change in λ.

    Parameters
    ----------
    gap
        From `rkw.lifetable.growth_gap`.
    population
        The population's code, for its colour.
    """
    fig, axes = style.figure(1, 2, height=2.8, sharex=True, sharey=True)
    by_rate = gap.by_age[gap.by_age["first_age"] < 55].groupby("rate", sort=False)
    for ax, (rate, x) in zip(axes, by_rate, strict=True):
        groups = [age.replace("-", "–") for age in map(age_range, x["first_age"], x["last_age"])]
        ax.barh(groups, x["contribution"], color=style.colour(population))
        ax.hlines(groups, x["low"], x["high"], color=_BLACK, lw=1)
        ax.axvline(0, color=style.GREY, lw=0.8)
        ax.set(title=rate.capitalize(), xlabel="Contribution to the change in λ")
        ax.locator_params(axis="x", nbins=5)
    axes[0].set_ylabel("Female age (years)")
    axes[0].invert_yaxis()
    return fig


def daughters_by_mothers_age(daughters: pd.DataFrame) -> Figure:
    """When a female calf can expect her daughters, with ages and with stages.

    Parameters
    ----------
    daughters
        From `rkw.lifetable.daughters_by_model`.
    """
    fig, ax = style.figure(height=2.3)
    ax.plot(daughters["age"], color=_BLACK, label="Age model")
    ax.plot(daughters["stage"], "--", color=_GREEN, label="Seven-stage model")
    ax.set(xlabel="Mother's age (years)", ylabel="Daughters a year")
    ax.legend()
    return fig
