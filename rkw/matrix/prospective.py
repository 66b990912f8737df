"""Prospective perturbation: what λ would do if a vital rate changed.

Functions take parameter vectors and are batched over leading axes, unless they say otherwise.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from rkw.errors import InputError
from rkw.matrix.eigen import breeding_sensitivity, growth_rate
from rkw.matrix.lifecycle import (
    FECUNDITY,
    IS_FECUNDITY,
    PARAMETERS,
    check_parameters,
    parameter_index,
    projection_matrix,
)
from rkw.matrix.rates import mean_parameters

_STEP = 1e-30  # of a complex-step derivative, which has no rounding error to balance
_TRACE = 1e-12  # of a rate, which keeps a stage among the breeding ones

Rates = str | Sequence[str]


def growth(parameters: ArrayLike) -> np.ndarray:
    """λ of the life cycle with these parameters.

    >>> round(float(growth([0.8, 0.98, 0.98, 0.97, 0.9, 0.97, 0.9, 0.12, 0.07, 0.45])), 4)
    0.9897
    """
    return growth_rate(projection_matrix(parameters, "female"))  # the breeding stages alone


def rate_sensitivities(parameters: ArrayLike) -> np.ndarray:
    r"""The change in λ for a unit change in each parameter.

    :math:`\partial\lambda/\partial x = \sum_{ij} s_{ij}\,\partial a_{ij}/\partial x`, where
    :math:`s_{ij}` are the sensitivities of the elements (Caswell 2001, as cited by
    Vélez-Espino et al. 2014, Table 2).
    """
    values = check_parameters(parameters)
    growth_only = values + _TRACE * IS_FECUNDITY * values[..., IS_FECUNDITY].any(-1, keepdims=True)
    _, by_element = breeding_sensitivity(projection_matrix(growth_only, "female"))
    nudged = values[..., None, :] + 1j * _STEP * np.eye(len(PARAMETERS))
    derivatives = projection_matrix(nudged, "female").imag / _STEP
    return np.einsum("...ij,...pij->...p", by_element, derivatives)


def rate_elasticities(parameters: ArrayLike) -> np.ndarray:
    """The proportional change in λ for a proportional change in each parameter.

    Unlike those of the matrix elements, they need not sum to 1.
    """
    values = check_parameters(parameters)
    return rate_sensitivities(values) * values / growth(values)[..., None]


def _chosen(rates: Rates) -> np.ndarray:
    names = [rates] if isinstance(rates, str) else rates
    return np.isin(np.arange(len(PARAMETERS)), [parameter_index(name) for name in names])


def perturbed(parameters: ArrayLike, rates: Rates, change: ArrayLike) -> np.ndarray:
    """The parameters with the named rates changed by a proportion. Survival stops at 1.

    A `change` of -0.1 is a cut of 10%. An array of changes broadcasts over the leading axes.
    """
    factor = 1 + np.asarray(change, dtype=float)[..., None]
    if not (factor >= 0).all():
        raise InputError("a rate cannot be cut by more than 100%")
    values = check_parameters(parameters) * np.where(_chosen(rates), factor, 1)
    return np.where(IS_FECUNDITY, values, np.minimum(values, 1))


def best_parameters(rates: pd.DataFrame, female_share: float) -> np.ndarray:
    """The most that each rate could be: survival 1, and fecundity at its mean + 1.96 SD."""
    best = mean_parameters(rates, female_share)
    best[:-1][~IS_FECUNDITY[:-1]] = 1
    best[IS_FECUNDITY] += 1.96 * rates[list(FECUNDITY)].std().fillna(0).to_numpy()
    return best


def maximised(parameters: ArrayLike, rates: Rates, best: ArrayLike) -> np.ndarray:
    """The parameters with the named rates at their values in `best`."""
    return np.where(_chosen(rates), check_parameters(best), check_parameters(parameters))


def linear_change_for_target(parameters: ArrayLike, rates: Rates, target: float) -> np.ndarray:
    """`change_for_target` from the elasticities: quick, but poor for a large change."""
    elasticity = rate_elasticities(parameters)[..., _chosen(rates)].sum(axis=-1)
    return (target / growth(parameters) - 1) / np.where(elasticity > 0, elasticity, np.nan)


def change_for_target(
    parameters: ArrayLike, rates: Rates, target: float, best: ArrayLike | None = None
) -> float | None:
    """The proportional change in the named rates that makes λ equal `target`. Not batched.

    It is None if the target cannot be reached with rates from 0 to `best`, or to 1 without it.
    """
    values, chosen = check_parameters(parameters), _chosen(rates)
    if not 0 < target < np.inf:
        raise InputError(f"a target λ must be a positive number, not {target}")
    most = np.maximum(1.0 if best is None else check_parameters(best), values)
    movable = chosen & (values > 0)

    def gap(change: float) -> float:
        return float(growth(np.minimum(perturbed(values, rates, change), most))) - target

    if abs(gap(0)) < 1e-12:
        return 0.0
    limit = np.max(most[movable] / values[movable], initial=1) - 1 if gap(0) < 0 else _TRACE - 1
    return (
        None if gap(0) * gap(limit) > 0 else float(scipy.optimize.brentq(gap, 0, limit, xtol=1e-12))
    )
