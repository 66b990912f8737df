"""Chinook interactions and fishing scenarios, after Vélez-Espino et al. (2013).

`screen` regresses every vital rate on every salmon series. `fishing_response` turns a stock's
harvest into vital rates and λ, and `run_scenario` turns those into risk. Each has two methods:
`report`, as published, and `standard`, which we recommend. `solve_harvest` finds the harvest for a
target λ, and `combined_response` takes several stocks at once.
"""

from rkw import _public
from rkw.salmon.attempts import Attempt, attempt_all, closures
from rkw.salmon.chum import chum_models
from rkw.salmon.diagnostics import diagnose
from rkw.salmon.elasticity import salmon_dependence
from rkw.salmon.links import Link, Pool, fit_links
from rkw.salmon.outcomes import Outcome, Runs, harvest_curve, run_scenario, status_quo
from rkw.salmon.prey import PreyIndex, fall_index
from rkw.salmon.regression import Fits, regress
from rkw.salmon.response import Response
from rkw.salmon.scenarios import (
    Change,
    HarvestChange,
    Scenario,
    combined_response,
    fishing_response,
)
from rkw.salmon.screening import abundance_screen, best_lags, leading_links, screen, significant
from rkw.salmon.series import Salmon
from rkw.salmon.stocks import Key
from rkw.salmon.sturdiness import chance_links, leave_one_out, nudge_effect
from rkw.salmon.targets import HarvestTarget, solve_harvest

__all__ = _public(globals())
