"""Eigen-analysis of any square, non-negative projection matrix.

A life cycle with males or post-reproductive females is reducible, and its largest eigenvalue
can belong to whales that leave no calves. λ is therefore taken from the *breeding stages*:
those with a path back to the first stage.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rkw.errors import InputError

_TIE = 1e-9  # eigenvalues closer than this, relatively, count as equal


@dataclass(frozen=True)
class EigenAnalysis:
    """The long-run behaviour of one projection matrix."""

    growth_rate: float
    """λ of the breeding stages."""
    stable_stage: np.ndarray
    """Long-run share of each stage; sums to 1."""
    reproductive_value: np.ndarray
    """Worth of one animal of each stage, with the first stage as 1."""
    sensitivity: np.ndarray
    """Change in λ for a unit change in each element."""
    elasticity: np.ndarray
    """Proportional change in λ for a proportional change in each element; sums to 1."""
    damping_ratio: float
    """The largest modulus among the eigenvalues over the second largest."""
    breeding: np.ndarray
    """True for each breeding stage."""
    notes: tuple[str, ...]
    """Cautions about an awkward matrix, in plain words."""

    def damping_time(self, z: float = 10) -> float:
        """Years until the stable structure outweighs the slowest transient `z` times over."""
        if self.damping_ratio <= 1 + _TIE:
            return np.inf
        return float(np.log(z) / np.log(self.damping_ratio))


def check_matrix(matrix: ArrayLike) -> np.ndarray:
    """Return one matrix or a batch as floats, or say why it is no projection matrix."""
    values = np.asarray(matrix, dtype=float)
    if values.ndim < 2 or values.shape[-1] != values.shape[-2] or values.size == 0:
        raise InputError(f"a projection matrix must be square, not of shape {values.shape}")
    for bad, fault in ((~np.isfinite(values), "missing or infinite"), (values < 0, "negative")):
        if bad.any():
            row, column = np.argwhere(bad)[0][-2:] + 1
            raise InputError(f"the matrix element in row {row}, column {column} is {fault}")
    return values


def stage_paths(matrix: np.ndarray) -> np.ndarray:
    """Whether stage j leads to stage i, in any number of steps (none included)."""
    linked = (matrix > 0) | np.eye(matrix.shape[-1], dtype=bool)
    for _ in range(int(np.ceil(np.log2(matrix.shape[-1])))):
        steps = linked.astype(np.float32)
        linked = steps @ steps > 0
    return linked


def breeding_stages(matrix: ArrayLike) -> np.ndarray:
    """True for each stage with a path back to the first. Batched."""
    return stage_paths(check_matrix(matrix))[..., 0, :]


def breeding_part(matrix: ArrayLike) -> np.ndarray:
    """The matrix with the rows and columns of non-breeding stages set to zero. Batched."""
    values = check_matrix(matrix)
    keep = breeding_stages(values)
    return values * (keep[..., :, None] & keep[..., None, :])


def _radius(matrix: np.ndarray) -> np.ndarray:
    return np.abs(np.linalg.eigvals(matrix)).max(axis=-1)


def growth_rate(matrix: ArrayLike) -> np.ndarray:
    """λ of the breeding stages; 0 if nothing reproduces. Batched.

    >>> float(growth_rate([[0.5, 0.0], [0.2, 1.0]]))  # the immortal second stage never breeds
    0.5
    """
    return _radius(breeding_part(matrix))


def _dominant(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The Perron root and its vector, scaled to sum to 1. Batched."""
    values, vectors = np.linalg.eig(matrix)
    # The largest real part picks the positive root of an imprimitive matrix too.
    best = values.real.argmax(axis=-1)[..., None]
    vector = np.abs(np.take_along_axis(vectors, best[..., None], axis=-1)[..., 0])
    root = np.take_along_axis(values.real, best, axis=-1)[..., 0]
    return root, vector / vector.sum(axis=-1, keepdims=True)


def breeding_sensitivity(matrix: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    r"""λ and :math:`\partial\lambda/\partial a_{ij} = v_i w_j / v \cdot w`. Batched.

    Elements of non-breeding stages get 0.
    """
    part = breeding_part(matrix)
    root, right = _dominant(part)
    if (root <= 0).any():
        raise InputError(
            "λ is 0: the first stage never leads back to itself, so nothing reproduces"
        )
    left = _dominant(np.swapaxes(part, -1, -2))[1]
    overlap = (left * right).sum(axis=-1)[..., None, None]
    if (overlap < _TIE).any():
        raise InputError("λ is a repeated eigenvalue, so its sensitivities are not defined")
    return root, left[..., :, None] * right[..., None, :] / overlap


def analyse(matrix: ArrayLike) -> EigenAnalysis:
    """λ, stable structure, reproductive value, sensitivities and damping of one matrix.

    >>> result = analyse([[1.0, 4.0], [0.5, 0.0]])
    >>> round(result.growth_rate, 6), result.stable_stage.round(6).tolist()
    (2.0, [0.8, 0.2])
    """
    values = check_matrix(matrix)
    if values.ndim != 2:
        raise InputError(f"expected one matrix, got shape {values.shape}")
    if not values.any():
        raise InputError("the matrix is all zero: nothing survives or reproduces")
    root, _ = breeding_sensitivity(values)
    rate, breeding = float(root), breeding_stages(values)
    left = _dominant(breeding_part(values).T)[1]
    moduli = np.sort(np.abs(np.linalg.eigvals(values)))[::-1]
    damping = moduli[0] / moduli[1] if len(moduli) > 1 and moduli[1] > 0 else np.inf

    notes = []
    stable = _dominant(values)[1]
    others = values[np.ix_(~breeding, ~breeding)]
    if others.size and (outlasting := float(_radius(others))) >= rate * (1 - _TIE):
        notes.append(
            f"Stages that never lead back to the first have an eigenvalue of {outlasting:.4f}, "
            f"no less than the {rate:.4f} of the breeding stages. λ and its elasticities are "
            "those of the breeding stages; the stable structure and damping time are those of "
            "the whole matrix, in which the other stages come to dominate."
        )
        right = _dominant(breeding_part(values))[1]
    else:
        right = stable
        if damping <= 1 + _TIE:
            notes.append(
                "The matrix is imprimitive: the structure cycles about the stable one and never "
                "settles, so there is no damping time."
            )
    if left[0] <= _TIE * left.max():
        notes.append(
            "λ belongs to stages that the first stage never reaches, so reproductive values "
            "are scaled to a largest value of 1."
        )
        reproductive_value = left / left.max()
    else:
        reproductive_value = left / left[0]
    sensitivity = np.outer(left, right) / (left @ right)
    return EigenAnalysis(
        growth_rate=rate,
        stable_stage=stable,
        reproductive_value=reproductive_value,
        sensitivity=sensitivity,
        elasticity=sensitivity * values / rate,
        damping_ratio=float(damping),
        breeding=breeding,
        notes=tuple(notes),
    )
