"""The stage-structured matrix model of Vélez-Espino et al. (2014).

A *parameter vector* holds the nine vital rates and the female share, in the order of
`PARAMETERS`. `rates` is a table with a row for each year and a column for each of `RATES`.
"""

from rkw.matrix.comparison import compare_rates, describe_rates, realised_growth
from rkw.matrix.eigen import EigenAnalysis, analyse, growth_rate
from rkw.matrix.lifecycle import (
    PARAMETERS,
    RATES,
    STAGES,
    parameter_vector,
    projection_matrix,
    split_matrix,
)
from rkw.matrix.lifespan import generation_time, life_expectancy, net_reproductive_rate
from rkw.matrix.prospective import (
    change_for_target,
    growth,
    perturbed,
    rate_elasticities,
    rate_sensitivities,
)
from rkw.matrix.rates import random_parameters, resampled_parameters
from rkw.matrix.retrospective import rate_contributions, variance_by_element, variance_by_rate
from rkw.matrix.stochastic import bootstrap_growth, simulated_growth, tuljapurkar_growth

__all__ = [
    "PARAMETERS",
    "RATES",
    "STAGES",
    "EigenAnalysis",
    "analyse",
    "bootstrap_growth",
    "change_for_target",
    "compare_rates",
    "describe_rates",
    "generation_time",
    "growth",
    "growth_rate",
    "life_expectancy",
    "net_reproductive_rate",
    "parameter_vector",
    "perturbed",
    "projection_matrix",
    "random_parameters",
    "rate_contributions",
    "rate_elasticities",
    "rate_sensitivities",
    "realised_growth",
    "resampled_parameters",
    "simulated_growth",
    "split_matrix",
    "tuljapurkar_growth",
    "variance_by_element",
    "variance_by_rate",
]
