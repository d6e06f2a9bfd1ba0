"""The paper's notation for vectors ``[..., N]`` and matrices ``[..., rows, columns]``.

``...`` stands for any leading axes, such as draws or the points of a sweep. NumPy's ``vecdot(a, b)`` is aᴴb,
and its ``matvec(A, v)`` is Av.
"""

import numpy as np
from numpy.typing import ArrayLike

from twdm.arrays import Complex, Real


def adjoint(matrix: Complex) -> Complex:
    """Aᴴ, which is MATLAB's ``A'``."""
    return matrix.conj().mT


def outer(left: Complex, right: Complex) -> Complex:
    """abᴴ."""
    return left[..., :, None] * right[..., None, :].conj()


def times(number: ArrayLike, matrix: Complex) -> Complex:
    """A number ``[...]`` times a matrix."""
    product: Complex = np.asarray(number)[..., None, None] * matrix
    return product


def norm(vector: Complex) -> Real:
    """‖v‖ ``[..., 1]``, shaped to multiply a vector."""
    return np.sqrt(np.vecdot(vector, vector).real)[..., None]  # type: ignore[no-any-return]


def frobenius(matrix: Complex) -> Real:
    """The Frobenius norm ``[..., 1]``, likewise."""
    return np.sqrt(np.vecdot(matrix, matrix).real.sum(axis=-1, keepdims=True))  # type: ignore[no-any-return]


def unit(vector: Complex, floor: Real | float = 0.0) -> Complex:
    """v/‖v‖, or zero where ‖v‖ does not exceed ``floor``."""
    length = norm(vector)
    return vector / np.where(length > floor, length, np.inf)


def dominant_input(matrix: Complex) -> Complex:
    """V(:, 1) of A = UΣVᴴ: the unit v that maximises ‖Av‖. Its phase is arbitrary."""
    if matrix.shape[-1] <= matrix.shape[-2]:  # AᴴA is then the smaller, and quicker to decompose.
        return np.linalg.eigh(adjoint(matrix) @ matrix).eigenvectors[..., -1]
    return np.linalg.svd(matrix, full_matrices=False).Vh[..., 0, :].conj()


def dominant_eigenvector(numerator: Complex, denominator: Complex) -> Complex:
    """The unit v that maximises vᴴAv / vᴴBv, which is the dominant eigenvector of B⁻¹A."""
    values, vectors = np.linalg.eigh(denominator)
    # B^(-1/2) makes the problem Hermitian. Rounding must not take an eigenvalue of B to zero.
    whitener = vectors / np.sqrt(np.maximum(values, 1e-16 * values[..., -1:]))[..., None, :]
    best = np.linalg.eigh(adjoint(whitener) @ numerator @ whitener).eigenvectors[..., -1]
    return unit(np.matvec(whitener, best))
