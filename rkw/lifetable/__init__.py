"""The age-structured model of Olesiuk et al. (1990): life tables and Lotka's equations.

A `Schedule` holds survival and fecundity by single year of age, and every result starts from
one. The paper's own is `rkw.inputs.life_table.read_life_history(folder).schedule()`.
"""

from rkw.lifetable.gap import GrowthGap, growth_gap
from rkw.lifetable.harvest import Harvest, sustainable_harvest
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
from rkw.lifetable.stages import compare_with_stages
from rkw.lifetable.tallied import TalliedSchedule

__all__ = [
    "Change",
    "GrowthGap",
    "Harvest",
    "LifeHistory",
    "Schedule",
    "StablePopulation",
    "TalliedSchedule",
    "age_matrix",
    "compare_with_stages",
    "growth_gap",
    "life_table",
    "lotka_growth_rate",
    "stable_population",
    "stable_structure",
    "sustainable_harvest",
]
