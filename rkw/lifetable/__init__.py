"""The age-structured model of Olesiuk et al. (1990): life tables and Lotka's equations.

A `Schedule` holds survival and fecundity by single year of age, and every result starts from
one. The paper's own is `rkw.inputs.life_table.read_life_history(folder).schedule()`.
"""

from rkw.lifetable.history import Change, LifeHistory
from rkw.lifetable.leslie import age_matrix
from rkw.lifetable.lotka import (
    StablePopulation,
    life_table,
    lotka_growth_rate,
    stable_population,
    stable_structure,
)
from rkw.lifetable.schedule import Schedule

__all__ = [
    "Change",
    "LifeHistory",
    "Schedule",
    "StablePopulation",
    "age_matrix",
    "life_table",
    "lotka_growth_rate",
    "stable_population",
    "stable_structure",
]
