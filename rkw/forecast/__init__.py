"""The recommended forecast: whale by whale from the last census, with its uncertainty.

`fit` estimates survival and fecundity under four structures, and `project` follows the living
whales into the future. `hindcast` scores the method on the past, `fit_salmon` adds a change in
fishing, and `status` says what the latest census changed.

>>> from rkw.inputs import open_folder, read_record
>>> futures = project(fit(read_record(open_folder(), "SRKW", end=2025)), years=30, replicates=400)
>>> int(futures.numbers.loc[2025, "median"]), list(futures.by_structure) == list(STRUCTURES)
(76, True)
"""

from rkw import _public
from rkw.forecast.evidence import LaterYears, detection, later_years
from rkw.forecast.fishing import SalmonLink, fit_salmon
from rkw.forecast.hindcasting import Hindcast, hindcast
from rkw.forecast.latest import Status, status
from rkw.forecast.model import STRUCTURES, Model, Priors, fit
from rkw.forecast.projection import Forecast, WhatIf, project
from rkw.forecast.record import Record
from rkw.forecast.sensitivity import compare, even_chance, explore, sources_of_spread, vary_priors

__all__ = _public(globals())
