"""Lifetime measures from the survival part T and fertility part F of a projection matrix."""

import numpy as np
from numpy.typing import ArrayLike

from rkw.errors import InputError
from rkw.matrix.eigen import breeding_stages, check_matrix, growth_rate, stage_paths


def life_expectancy(survival: ArrayLike) -> np.ndarray:
    """Years left to an animal of each stage: the column sums of (I - T)⁻¹.

    The current year counts as one. The result is infinite for a stage that can lead to one in
    which nobody dies.

    >>> life_expectancy([[0.5, 0.0], [0.0, 1.0]]).tolist()
    [2.0, inf]
    """
    values = check_matrix(survival)
    totals = values.sum(axis=0)
    if (totals > 1 + 1e-9).any():
        raise InputError(f"survival from stage {totals.argmax() + 1} sums to more than 1")
    paths = stage_paths(values)
    immortal = ~paths[totals < 1 - 1e-12].any(axis=0)
    mortal = ~paths[immortal].any(axis=0)
    years = np.full(len(values), np.inf)
    years[mortal] = _fundamental(values[np.ix_(mortal, mortal)]).sum(axis=0)
    return years


def net_reproductive_rate(survival: ArrayLike, fertility: ArrayLike) -> float:
    """R₀, the growth from one generation to the next: the leading eigenvalue of F(I - T)⁻¹."""
    transitions, births = check_matrix(survival), check_matrix(fertility)
    keep = np.ix_(*[breeding_stages(transitions + births)] * 2)
    if np.isinf(life_expectancy(transitions[keep])).any():
        raise InputError("a breeding stage never dies or moves on, so R₀ is infinite")
    return float(np.abs(np.linalg.eigvals(births[keep] @ _fundamental(transitions[keep]))).max())


def generation_time(survival: ArrayLike, fertility: ArrayLike) -> float:
    r"""Years in which the population changes by a factor of R₀: :math:`\ln R_0 / \ln\lambda`."""
    transitions, births = check_matrix(survival), check_matrix(fertility)
    lifetime = net_reproductive_rate(transitions, births)
    if lifetime == 0:
        raise InputError("nothing reproduces, so there is no generation time")
    if abs(lifetime - 1) < 1e-7:  # 0/0 at λ = 1: take the limit
        births, lifetime = births * (1 + 1e-5), lifetime * (1 + 1e-5)
    return float(np.log(lifetime) / np.log(growth_rate(transitions + births)))


def _fundamental(survival: np.ndarray) -> np.ndarray:
    return np.linalg.inv(np.eye(len(survival)) - survival)
