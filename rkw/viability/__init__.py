"""Population viability: simulated futures, and the risks read from them."""

from rkw import _public
from rkw.viability.environment import Environment, lognormal_environment, period_environment
from rkw.viability.experiments import (
    omitted_risks,
    risk_as_rates_change,
    uncertain_rates,
    yearly_swing,
)
from rkw.viability.risk import Estimate, Projection
from rkw.viability.scoring import Score, crps, score
from rkw.viability.simulation import Catastrophe, assess, simulate

__all__ = _public(globals())
