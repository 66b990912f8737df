"""Regressions of a yearly rate on salmon, many at a time. A fit that fails says why."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit, ndtr, stdtr, xlogy

from rkw import likelihoods
from rkw.errors import InputError
from rkw.likelihoods import Sample

Method = Literal["report", "standard"]
Model = Literal["beta", "quasi_binomial", "linear"]
MODELS: dict[str, Model] = {"report": "beta", "standard": "quasi_binomial"}
METHODS: tuple[Method, ...] = ("report", "standard")

#: What the report puts in place of a rate of 0, and of a rate of 1.
NUDGE = (0.0001, 0.9999)
MIN_YEARS = 8
SIGNIFICANCE = 0.05

OK = "ok"
TOO_FEW = f"too few overlapping years (fewer than {MIN_YEARS})"
CONSTANT_SERIES = "the salmon series is constant"
CONSTANT_RATE = "the whale series is constant"
NOT_A_SHARE = "the rate is above 1"
COLLINEAR = "the two salmon series are collinear"
SEPARATED = "did not converge (salmon separate the years at 0 or 1 from the rest)"
NOT_CONVERGED = "did not converge"


@dataclass(frozen=True, eq=False)
class Fits:
    """One entry for each regression. All but `status` and `n` are NaN where a fit failed."""

    status: np.ndarray
    n: np.ndarray
    coefficients: np.ndarray
    """The intercept, then each predictor's slope in that predictor's own units."""
    standard_errors: np.ndarray
    """Of the slopes."""
    p_values: np.ndarray
    """Two-sided Wald tests of the slopes."""
    r2: np.ndarray
    """Beta: the squared correlation of logit(rate) with the linear predictor. Else the share
    of the deviance explained."""
    aic: np.ndarray
    """NaN for the quasi-binomial model, which has no likelihood."""
    spread: np.ndarray
    """The beta precision, the quasi-binomial dispersion, or the residual variance."""

    @property
    def slope(self) -> np.ndarray:
        """Of the first predictor."""
        return self.coefficients[:, 1]

    @property
    def p_value(self) -> np.ndarray:
        return self.p_values[:, 0]

    @property
    def linked(self) -> np.ndarray:
        """The report's test of a link: a positive slope with p < 0.05."""
        return (self.slope > 0) & (self.p_value < SIGNIFICANCE)


def model_of(method: str) -> Model:
    if method not in MODELS:
        raise InputError(f"unknown method {method!r}; the methods are {', '.join(MODELS)}")
    return MODELS[method]


def nudged(rate: np.ndarray, nudge: tuple[float, float] = NUDGE) -> np.ndarray:
    return np.where(rate == 0, nudge[0], np.where(rate == 1, nudge[1], rate))


def likeness(years: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    r"""The correlations :math:`\rho^{|s - t|}` between the years of a line's residuals.

    Fitting the line lowers their :math:`\rho` by about :math:`(2 + 4\rho) / n`, which is put back.
    """
    memory = (residuals[1:] * residuals[:-1])[np.diff(years) == 1].sum() / (residuals @ residuals)
    memory = np.clip(memory + (2 + 4 * memory) / len(years), 0, 0.9)
    return memory ** np.abs(np.subtract.outer(years, years))


def regress(
    rate: ArrayLike,
    *predictors: ArrayLike,
    model: Model,
    at_risk: ArrayLike = 1.0,
    nudge: tuple[float, float] = NUDGE,
) -> Fits:
    """Many regressions of a yearly rate at once.

    Parameters
    ----------
    rate, *predictors
        Each of shape (fits, years) or (years,), with NaN for a missing year.
    model
        ``beta`` has a logit link, a constant precision and normal tests from the expected
        information. ``quasi_binomial`` has a logit link, a Pearson dispersion and t tests.
        ``linear`` is ordinary least squares.
    at_risk
        The whales behind each rate, which weight the quasi-binomial model.
    nudge
        What the beta model puts in place of a rate of 0, and of a rate of 1.

    Examples
    --------
    >>> salmon = np.arange(10.0)
    >>> fits = regress(expit(salmon / 2 - 2), salmon, model="quasi_binomial")
    >>> fits.coefficients.round(6).tolist(), str(fits.status[0])
    ([[-2.0, 0.5]], 'ok')
    """
    weight = at_risk if model == "quasi_binomial" else 1.0
    arrays = (np.atleast_2d(np.asarray(a, dtype=float)) for a in (rate, weight, *predictors))
    y, w, *columns = np.broadcast_arrays(*arrays)
    x = np.stack(columns, axis=-1)
    used = np.isfinite(y) & np.isfinite(x).all(axis=-1) & (w > 0)
    n = used.sum(axis=1)
    y = nudged(y, nudge) if model == "beta" else y

    # Predictors are standardised, so that their units cannot affect the result.
    count, present = np.maximum(n, 1)[:, None], used[..., None]
    centre = np.where(present, x, 0).sum(axis=1) / count
    centred = np.where(present, x - centre[:, None], 0)
    scale = np.sqrt((centred**2).sum(axis=1) / count)
    flat = scale <= 1e-12 * np.abs(centre)
    scale = np.where(flat, 1, scale)
    design = np.concatenate([np.ones_like(y)[..., None], centred / scale[:, None]], axis=-1)
    sample = Sample(np.where(used, y, 0.5), design, np.where(used, w, 0))

    status = _obstacles(sample, flat.any(axis=1), model)
    rows = np.flatnonzero(status == OK)
    with np.errstate(all="ignore"):  # a fit that overflows is reported as not converged
        theta, variance, converged, *measures = _FITTERS[model](sample.rows(rows))
        slopes, errors = theta[:, 1:], np.sqrt(variance[:, 1:])
        distance = -np.abs(slopes / errors)
        free = n[rows, None] - theta.shape[1]
        p_values = 2 * (ndtr(distance) if model == "beta" else stdtr(free, distance))
    converged &= np.isfinite(p_values).all(axis=1)
    status[rows[~converged]] = NOT_CONVERGED
    slopes = slopes / scale[rows]
    coefficients = np.column_stack([theta[:, 0] - (slopes * centre[rows]).sum(axis=1), slopes])

    def placed(values: np.ndarray) -> np.ndarray:
        full = np.full((len(n), *values.shape[1:]), np.nan)
        full[rows[converged]] = values[converged]
        return full

    return Fits(status, n, *map(placed, (coefficients, errors / scale[rows], p_values, *measures)))


def _obstacles(sample: Sample, flat: np.ndarray, model: Model) -> np.ndarray:
    """The first reason why each fit cannot be made, or `OK`."""
    y, used = sample.rate, sample.weight > 0

    def span(values: np.ndarray, where: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return values.min(1, where=where, initial=np.inf), values.max(
            1, where=where, initial=-np.inf
        )

    least, most = span(y, used)
    # The binomial slope is infinite if all deaths lie on one side of all survivors.
    x = sample.design[..., 1:]
    ones, zeros = span(x, (used & (y > 0))[..., None]), span(x, (used & (y < 1))[..., None])
    separated = ((ones[0] >= zeros[1]) | (zeros[0] >= ones[1])).any(axis=1)
    evenly = used / np.maximum(used.sum(axis=1, keepdims=True), 1)
    correlations = sample._replace(weight=evenly).cross(np.ones_like(y))
    reasons = {
        TOO_FEW: used.sum(axis=1) < MIN_YEARS,
        CONSTANT_SERIES: flat,
        CONSTANT_RATE: least == most,
        NOT_A_SHARE: (most > 1) & (model != "linear"),
        COLLINEAR: np.linalg.det(correlations) < 1e-10,
        SEPARATED: separated & (model == "quasi_binomial"),
    }
    return np.select(list(reasons.values()), list(reasons), OK).astype(object)


def _variances(information: np.ndarray, converged: np.ndarray) -> np.ndarray:
    safe = np.where(converged[:, None, None], information, np.eye(information.shape[-1]))
    return np.diagonal(np.linalg.inv(safe), axis1=1, axis2=2)


def _spread_about_mean(sample: Sample, values: np.ndarray) -> np.ndarray:
    return values - np.average(values, axis=1, weights=sample.weight)[:, None]


def _beta(sample: Sample) -> tuple[np.ndarray, ...]:
    start = likelihoods.flat_start(sample, with_precision=True)
    theta, ok = likelihoods.climb(sample, start, likelihoods.beta_height, likelihoods.beta_newton)
    variance = _variances(likelihoods.beta_slopes(sample, theta)[1], ok)
    seen, fitted = (
        sample.weight * _spread_about_mean(sample, values)
        for values in (logit(sample.rate), sample.predictor(theta))
    )
    r2 = (seen * fitted).sum(axis=1) ** 2 / (seen**2).sum(axis=1) / (fitted**2).sum(axis=1)
    aic = 2 * theta.shape[1] - 2 * likelihoods.beta_height(sample, theta)
    return theta[:, :-1], variance[:, :-1], ok, np.nan_to_num(r2), aic, np.exp(theta[:, -1])


def _quasi_binomial(sample: Sample) -> tuple[np.ndarray, ...]:
    y, height = sample.rate, likelihoods.binomial_height
    start = likelihoods.flat_start(sample, with_precision=False)
    theta, information, ok = likelihoods.fit_logistic(sample, start)
    eta = sample.predictor(theta)
    miss = y * expit(-eta) - (1 - y) * expit(eta)  # y - p, without rounding p to 1
    pearson = np.where(miss == 0, 0, miss**2 / (expit(eta) * expit(-eta)))
    free = (sample.weight > 0).sum(axis=1) - theta.shape[1]
    dispersion = (sample.weight * pearson).sum(axis=1) / free
    variance = _variances(information, ok) * dispersion[:, None]
    perfect = (sample.weight * (xlogy(y, y) + xlogy(1 - y, 1 - y))).sum(axis=1)
    r2 = 1 - (perfect - height(sample, theta)) / (perfect - height(sample, start))
    return theta, variance, ok, r2, np.full(len(y), np.nan), dispersion


def _linear(sample: Sample) -> tuple[np.ndarray, ...]:
    y, n = sample.rate, sample.weight.sum(axis=1)
    inverse = np.linalg.inv(sample.cross(np.ones_like(y)))
    theta = np.einsum("fij,fj->fi", inverse, sample.total(y))
    left = (sample.weight * (y - sample.predictor(theta)) ** 2).sum(axis=1)
    r2 = 1 - left / (sample.weight * _spread_about_mean(sample, y) ** 2).sum(axis=1)
    aic = n * (np.log(2 * np.pi * left / n) + 1) + 2 * (theta.shape[1] + 1)
    spread = left / (n - theta.shape[1])
    variance = np.diagonal(inverse, axis1=1, axis2=2) * spread[:, None]
    return theta, variance, np.ones(len(y), dtype=bool), r2, aic, spread


_FITTERS = {"beta": _beta, "quasi_binomial": _quasi_binomial, "linear": _linear}
