"""The stage-structured matrix model of Vélez-Espino et al. (2014).

A *parameter vector* holds the nine vital rates and the female share, in the order of
`PARAMETERS`. `rates` is a table with a row for each year and a column for each of `RATES`.
"""

from rkw import _public
from rkw.matrix.comparison import (
    compare_rates,
    cumulative_difference,
    describe_rates,
    realised_growth,
)
from rkw.matrix.eigen import EigenAnalysis, analyse, growth_rate
from rkw.matrix.lifecycle import (
    CENSUS_AGES,
    GROWTH_PARAMETERS,
    MODEL_STAGES,
    PARAMETERS,
    RATES,
    STAGES,
    parameter_vector,
    projection_matrix,
    split_matrix,
)
from rkw.matrix.lifespan import (
    LongRun,
    generation_time,
    life_expectancy,
    long_run,
    net_reproductive_rate,
)
from rkw.matrix.prospective import (
    best_parameters,
    change_for_target,
    elasticity_draws,
    growth,
    linear_change_for_target,
    maximised,
    perturbed,
    rate_elasticities,
    rate_sensitivities,
)
from rkw.matrix.rates import periods, random_parameters, resampled_parameters
from rkw.matrix.retrospective import (
    FEMALE_ELEMENTS,
    rate_contributions,
    variance_by_element,
    variance_by_rate,
)
from rkw.matrix.stochastic import bootstrap_growth, interval, simulated_growth, tuljapurkar_growth
from rkw.matrix.trend import contributions_by_window, growth_by_window, sex_ratio, turnover

__all__ = _public(globals())
