"""Figures of the model of transient killer whales."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rkw.figures.parts import with_legend
from rkw.publish import style

if TYPE_CHECKING:  # the model loads Numba, so each function imports what it draws
    from rkw.transients import Model, Run

__all__ = ["experiment_curves", "predator_lags", "transient_rules", "whales_and_prey"]

_COLOURS = [style.COLOURS[i] for i in (6, 4, 5, 2, 3)]
_LABELS = {
    "encounter_multiple": "Encounters (multiple)",
    "no_milk_threshold": "Threshold for no milk",
    "optimum": "Optimum group size",
    "group_size": "Whales in a group",
    "effective_group_size": "Effective group size",
}


def _label(name: str) -> str:
    return _LABELS.get(name, name.replace("_", " ").capitalize())


def _lines(ax: Any, curves: Mapping[str, tuple], xlabel: str, ylabel: str) -> None:
    """Draw named curves, with a legend above them if there are several."""
    for (name, points), colour in zip(curves.items(), _COLOURS, strict=False):
        ax.plot(*points, color=colour, label=name, lw=1.3)
    ax.set(xlabel=xlabel, ylabel=ylabel, ylim=0 if ax.dataLim.y0 >= 0 else None)
    if len(curves) > 1:
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), fontsize=7, borderaxespad=0)


def transient_rules(model: "Model", recovery: np.ndarray) -> Figure:
    """The curves that govern a transient whale and its first prey.

    Parameters
    ----------
    model
        The whales and their prey.
    recovery
        The first prey's yearly numbers with no whales, from `rkw.transients.recovery`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    from rkw.transients import energy, hunting

    body, life, prey = model.biology, model.demography, model.prey[0]
    fig, axes = style.figure(2, 3, height=5.4)
    ages, days, sizes = np.arange(50), np.arange(0, 650, 10), np.linspace(1, 8, 50)
    carried = np.linspace(0, body.gestation_days)
    condition = np.linspace(body.starvation_threshold, 1.15, 91)
    slowed = [body.starvation_threshold, body.hunger_threshold], [body.starved_metabolism, 1]
    milk = [body.no_milk_threshold, body.full_milk_threshold], [0, 1]
    kills = hunting.vulnerability(prey, "adult", sizes)
    growth = {
        sex: (ages, energy.target_mass(body, sex == "Female", 365 * ages))
        for sex in ("Female", "Male")
    }
    young = {
        "Fetal mass": (carried - carried[-1], energy.fetal_mass(body, carried) / body.birth_mass),
        "Milk in diet": (days, energy.milk_share(body, days)),
    }
    hunger = {
        "Appetite": (condition, energy.appetite(body, condition)),
        "Metabolism": (condition, np.interp(condition, *slowed)),
        "Milk": (condition, np.interp(condition, *milk)),
    }
    chances = {_label(name): (np.trim_zeros(by_age, "b"),) for name, by_age in vars(life).items()}
    hunt = {"For the group": (sizes, kills), "For each hunter": (sizes, kills / sizes)}
    gain = {"": (recovery[:-1] / prey.capacity, np.diff(recovery) / 1000)}
    _lines(axes[0, 0], growth, "Age (years)", "Target mass (kg)")
    _lines(axes[0, 1], young, "Days from birth", "Share of greatest value")
    _lines(axes[0, 2], hunger, "Condition", "Share of greatest value")
    _lines(axes[1, 0], chances, "Age (years)", "Yearly chance")
    _lines(axes[1, 1], hunt, "Effective group size", "Kills an encounter")
    _lines(axes[1, 2], gain, "Prey ÷ capacity", "Gain (thousands a year)")
    return fig


def whales_and_prey(runs: Mapping[str, "Run"]) -> Figure:
    """Simulated whales and their first prey against time, with the years of any event shaded.

    Parameters
    ----------
    runs
        Up to five runs, by their names in the legend.

    Returns
    -------
    matplotlib.figure.Figure
    """
    fig, (top, bottom) = style.figure(2, 1, height=3.8, sharex=True)
    for (name, run), colour in zip(runs.items(), _COLOURS, strict=False):
        top.plot(run.whales, color=colour, label=name, lw=1.3)
        bottom.plot(run.prey.iloc[:, 0] / 1e6, color=colour, lw=1.3)
    for event in run.model.events:
        for ax in (top, bottom):
            ax.axvspan(event.first_year, event.last_year + 1, color=style.GREY, alpha=0.15, lw=0)
    top.set(ylabel="Killer whales", ylim=0)
    bottom.set(xlabel="Year", ylabel=f"{run.prey.columns[0]}\n(millions)")
    return with_legend(fig, len(runs))


def predator_lags(rates: pd.DataFrame, lagged: pd.DataFrame) -> Figure:
    """A run's vital rates and age structure, and how the whales follow their prey.

    Parameters
    ----------
    rates
        From `rkw.transients.vital_rates`.
    lagged
        From `rkw.transients.responses`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    fig, (vital, shares, lags) = style.figure(1, 3, height=3.1)
    for ax, names, ylabel in [
        (vital, ("calf_survival", "calving_rate", "abortion_rate"), "Yearly rate"),
        (shares, ("juveniles", "breeding_females", "old_females"), "Share of whales"),
    ]:
        _lines(ax, {_label(name): (rates[name],) for name in names}, "Year", ylabel)
    names = ("whales", "consumption", "growth")
    curves = {_label(name): (lagged[f"{name}_on_prey"],) for name in names}
    _lines(lags, curves, "Years after the prey count", "Correlation with prey")
    return fig


def experiment_curves(table: pd.DataFrame, *measures: str) -> Figure:
    """The mean result of an experiment against each parameter that it varied.

    Parameters
    ----------
    table
        The `table` of one or more `rkw.transients.Experiment`.
    *measures
        Its columns to draw. One with an SD over the years, such as `whales`, gets error bars.

    Returns
    -------
    matplotlib.figure.Figure
    """
    varied = table.groupby("parameter", sort=False)
    rows = -(-len(varied) // 4)
    columns = -(-len(varied) // rows)
    fig, axes = style.figure(rows, columns, 0.6 + 1.8 * rows, sharey=True, squeeze=False)
    for ax, (name, runs) in zip(axes.flat, varied, strict=False):
        means = runs.groupby("value").mean(numeric_only=True)
        for measure, colour in zip(measures, _COLOURS, strict=False):
            points = means.index, means[measure], means.get(f"{measure}_sd")
            ax.errorbar(*points, fmt="o-", color=colour, lw=1.1, label=_label(measure))
        ax.locator_params(axis="x", nbins=4)
        ax.set_xlabel(_label(str(name)))
    for ax in axes.flat[len(varied) :]:
        ax.remove()
    axes[0, 0].set_ylim(0)
    fig.supylabel(_label(measures[0]))
    return with_legend(fig, 2) if len(measures) > 1 else fig
