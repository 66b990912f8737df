"""The age-structured model of Olesiuk et al. (1990): life tables and Lotka's equations.

A `Schedule` holds survival and fecundity by single year of age, and every result starts from
one. The paper's own is `rkw.inputs.read_life_history(folder).schedule()`.

>>> from rkw.inputs import open_folder, read_life_history
>>> schedule = read_life_history(open_folder()).schedule()
>>> round(stable_population(schedule).growth_rate, 3)
1.029
"""

from rkw import _public
from rkw.lifetable.ageing import ageing_table
from rkw.lifetable.captures import CaptureRecord, capture_cost
from rkw.lifetable.estimates import mean_age_at_maturity
from rkw.lifetable.gap import GrowthGap, baseline_standard_error, growth_gap
from rkw.lifetable.harvest import Harvest, sustainable_harvest
from rkw.lifetable.history import Change, LifeHistory, Multipliers
from rkw.lifetable.leslie import age_matrix
from rkw.lifetable.lotka import (
    StablePopulation,
    life_table,
    lotka_growth_rate,
    stable_population,
    stable_structure,
    vertical_schedule,
)
from rkw.lifetable.regulation import Regulation, halt_growth
from rkw.lifetable.schedule import Schedule
from rkw.lifetable.stages import compare_with_stages, daughters_by_model
from rkw.lifetable.tallied import TalliedSchedule

__all__ = _public(globals())
