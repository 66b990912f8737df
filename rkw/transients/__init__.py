"""The agent-based model of transient killer whales and their prey (Mock and Testa 2007).

Each whale grows, hunts in a group, and breeds or starves, a day at a time. The parameters are in
the `transients` files of a data folder. Those that the report did not print are calibrated or
assumed, and are marked so. The default is a variant: its hungry whales keep their hunting skill.
The community `as-written` follows the printed rule.

>>> from rkw.inputs import open_folder
>>> from rkw.inputs.transients import read_transients
>>> model = read_transients(open_folder()).model("single-prey")
>>> run = simulate(model.changed(founders=20), years=3, seed=1)
>>> int(run.whales[0]), len(run.whales), list(run.prey)
(20, 3, ['Harbour seal'])
"""

from rkw import _public
from rkw.transients.baseline import unlimited_growth
from rkw.transients.calibration import calibrate
from rkw.transients.community import Event, Model, Species
from rkw.transients.energy import field_metabolism
from rkw.transients.experiments import Experiment, published_design, run_experiment, vary
from rkw.transients.measures import responses, summarise, vital_rates
from rkw.transients.parameters import Biology, Demography
from rkw.transients.prey_calibration import describe_prey, recovery
from rkw.transients.setup import Setup
from rkw.transients.simulation import Run, simulate

__all__ = _public(globals())
