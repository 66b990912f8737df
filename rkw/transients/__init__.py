"""The agent-based model of transient killer whales and their prey (Mock and Testa 2007).

Each whale grows, hunts in a group, and breeds or starves, a day at a time. The parameters are in
the `transients` files of a data folder. Those that the report did not print are calibrated or
assumed, and are marked so.

>>> from rkw.inputs import open_folder
>>> from rkw.inputs.transients import read_transients
>>> model = read_transients(open_folder()).model("single-prey")
>>> run = simulate(model.changed(founders=20), years=3, seed=1)
>>> int(run.whales[0]), len(run.whales), list(run.prey)
(20, 3, ['Harbour seal'])
"""

from rkw.transients.calibration import calibrate
from rkw.transients.community import Event, Model, Species
from rkw.transients.experiments import Experiment, published_design, run_experiment, vary
from rkw.transients.measures import summarise, vital_rates
from rkw.transients.parameters import Biology, Demography
from rkw.transients.setup import Setup
from rkw.transients.simulation import Run, simulate

__all__ = [
    "Biology",
    "Demography",
    "Event",
    "Experiment",
    "Model",
    "Run",
    "Setup",
    "Species",
    "calibrate",
    "published_design",
    "run_experiment",
    "simulate",
    "summarise",
    "vary",
    "vital_rates",
]
