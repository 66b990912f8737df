"""Population viability: simulated futures, and the risks read from them."""

from rkw.viability.environment import Environment, lognormal_environment, period_environment
from rkw.viability.risk import Estimate, Projection
from rkw.viability.simulation import Catastrophe, assess, simulate

__all__ = [
    "Catastrophe",
    "Environment",
    "Estimate",
    "Projection",
    "assess",
    "lognormal_environment",
    "period_environment",
    "simulate",
]
