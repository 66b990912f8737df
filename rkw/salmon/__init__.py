"""Chinook interactions and fishing scenarios, after Vélez-Espino et al. (2013).

`screen` regresses every vital rate on every salmon series. `fishing_response` turns a stock's
links into vital rates and λ for any harvest, and `run_scenario` turns those into risk. Each has
two methods: `report`, as published, and `standard`, which we recommend.
"""

from rkw.salmon.chum import chum_models
from rkw.salmon.elasticity import salmon_change, salmon_dependence, salmon_elasticities
from rkw.salmon.harvest import terminal_run_equivalents, with_ocean_proxy
from rkw.salmon.links import Link, fit_links
from rkw.salmon.outcomes import Outcome, Runs, harvest_curve, run_scenario, status_quo
from rkw.salmon.response import Response
from rkw.salmon.scenarios import (
    Change,
    Headline,
    Scenario,
    combined_response,
    fishing_response,
    headline,
)
from rkw.salmon.screening import best_lags, screen, significant
from rkw.salmon.series import Salmon
from rkw.salmon.stocks import Key
from rkw.salmon.sturdiness import chance_links, leave_one_out, nudge_effect
from rkw.salmon.targets import HarvestTarget, solve_harvest

__all__ = [
    "Change",
    "HarvestTarget",
    "Headline",
    "Key",
    "Link",
    "Outcome",
    "Response",
    "Runs",
    "Salmon",
    "Scenario",
    "best_lags",
    "chance_links",
    "chum_models",
    "combined_response",
    "fishing_response",
    "fit_links",
    "harvest_curve",
    "headline",
    "leave_one_out",
    "nudge_effect",
    "run_scenario",
    "salmon_change",
    "salmon_dependence",
    "salmon_elasticities",
    "screen",
    "significant",
    "solve_harvest",
    "status_quo",
    "terminal_run_equivalents",
    "with_ocean_proxy",
]
