"""Prey populations: births, density-dependent survival, seasons, regime shifts and harvests."""

import math

import numpy as np

from rkw.transients.community import Model, Species
from rkw.transients.energy import GRAMS
from rkw.transients.parameters import YEAR, parameter_names
from rkw.transients.state import QUARRY, STOCK, Array, rule

#: No yearly rate falls below exp(-10) of its maximum. Without a floor, one day's step after a
#: sudden loss of capacity would overshoot and kill the whole population.
_STEEPEST = 10.0


def stocks_in(model: Model, year: int) -> Array:
    """The prey's parameters in a year, after its events."""
    names = parameter_names(Species)
    rows = [(*(getattr(species, name) for name in names), 0) for species in model.prey]
    stocks = np.array(rows, STOCK)
    places = {species.name: place for place, species in enumerate(model.prey)}
    for event in model.events:
        if event.first_year <= year <= event.last_year:
            stock = stocks[places[event.species]]
            if event.kind == "harvest":
                stock["harvest"] += event.value
            else:
                changed = "capacity" if event.kind == "capacity" else f"{event.kind}_max"
                stock[changed] *= event.value
    for name in ("young_survival_max", "adult_survival_max"):
        stocks[name] = np.minimum(stocks[name], 1)
    return stocks


def first_quarry(model: Model) -> Array:
    """The prey at the start, with as many young as a year at that density would leave."""
    quarry = np.zeros(2 * len(model.prey), QUARRY)
    for place, species in enumerate(model.prey):
        density = species.start / species.capacity
        births = ricker(species.birth_max, species.birth_decline, species.birth_shape, density)
        survival = ricker(
            species.young_survival_max,
            species.young_survival_decline,
            species.young_survival_shape,
            density,
        )
        young = births * survival ** ((model.biology.census_day - species.birth_day) % YEAR / YEAR)
        quarry["number"][2 * place : 2 * place + 2] = species.start * np.r_[young, 1] / (1 + young)
    return quarry


@rule
def ricker(most: float, decline: float, shape: float, density: float) -> float:
    """A yearly rate when the population is at this share of its capacity."""
    return most * math.exp(-min(decline * min(density, 1e3) ** shape, _STEEPEST))


@rule
def prey_day(stocks: Array, quarry: Array, day_of_year: int) -> None:
    """A day's natural deaths, harvest and births, and what is then on offer to the whales."""
    for s in range(len(stocks)):
        stock, young, adult = stocks[s], quarry[2 * s], quarry[2 * s + 1]
        total = young.number + adult.number
        density = total / stock.capacity
        left = max(1 - stock.harvest / YEAR / total, 0.0) if total >= 1 else 0.0
        young.number *= left * ricker(
            stock.young_survival_max,
            stock.young_survival_decline,
            stock.young_survival_shape,
            density,
        ) ** (1 / YEAR)
        adult.number *= left * ricker(
            stock.adult_survival_max,
            stock.adult_survival_decline,
            stock.adult_survival_shape,
            density,
        ) ** (1 / YEAR)
        if day_of_year == stock.birth_day:
            adult.number += young.number
            births = ricker(stock.birth_max, stock.birth_decline, stock.birth_shape, density)
            young.number = births * adult.number

        grown = (day_of_year - int(stock.birth_day)) % YEAR / YEAR
        young.mass = stock.newborn_mass + grown * (stock.yearling_mass - stock.newborn_mass)
        adult.mass = stock.adult_mass
        young.energy, adult.energy = GRAMS * stock.young_energy, GRAMS * stock.adult_energy
        first, last = int(stock.first_day), int(stock.last_day)
        in_season = (day_of_year - first) % YEAR <= (last - first) % YEAR  # may span New Year
        young.encounters = in_season * stock.young_encounter_rate * young.number
        adult.encounters = in_season * stock.adult_encounter_rate * adult.number
