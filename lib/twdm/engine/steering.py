"""Steering vectors, and their coordinates in the small space that they span.

A node talks to at most four others, so all its beams lie in the span of K ≤ 4 steering vectors (five if
Eve's assumed direction is not her true one). Writing those as [h_1 … h_K] = QR, with Q orthonormal, every
equation of the paper holds unchanged for the K-vectors in the columns of R, whatever the antenna count.
The arrays are centred, which makes R real.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from twdm.arrays import Array, Complex, Real, stack
from twdm.scenario.geometry import offsets

# Cholesky's R has a relative error near ε/det(RᵀR). Below this determinant the vectors are factored instead.
_MIN_GRAM_DETERMINANT = 1e-7
_MAX_FACTORED_ENTRIES = 2**20


def dirichlet(elements: ArrayLike, difference: ArrayLike) -> Real:
    """h(u + Δ)ᴴh(u) = sin(πNΔ)/(N sin πΔ) ``[...]``, accurate at Δ = 0 and on grating lobes too."""
    count = np.asarray(elements)
    lobe = np.rint(difference)
    # The tiny offset turns 0/0 at the centre of a lobe into its limit.
    angle = np.pi * np.abs(np.asarray(difference) - lobe) + 1e-100
    sign = 1 - 2 * (lobe.astype(np.int64) & (count.astype(np.int64) - 1) & 1)
    kernel: Real = sign * _sine(count * angle) / (count * _sine(angle))
    return kernel


def span_coordinates(elements: Array, frequencies: Sequence[Real]) -> list[Real]:
    """The K columns ``[..., K]`` of the upper-triangular R, for K frequencies ``[...]``."""
    size = len(frequencies)
    columns: list[list[Real]] = []
    determinant = np.ones(())
    for k, frequency in enumerate(frequencies):
        column: list[Real] = []
        for i, earlier in enumerate(columns):
            overlap = dirichlet(elements, frequency - frequencies[i])
            column.append((overlap - sum(a * b for a, b in zip(earlier, column, strict=False))) / earlier[i])
        pivot = np.maximum(1 - sum(entry**2 for entry in column), _MIN_GRAM_DETERMINANT / 2)
        determinant = determinant * pivot
        columns.append([*column, np.sqrt(pivot), *[np.zeros(())] * (size - k - 1)])
    coordinates = stack([entry for column in columns for entry in column])

    crowded = np.broadcast_to(determinant < _MIN_GRAM_DETERMINANT, coordinates.shape[:-1])
    if crowded.any():
        counts = np.broadcast_to(elements, crowded.shape)[crowded]
        rows = np.broadcast_to(stack(frequencies), (*crowded.shape, size))[crowded]
        coordinates[crowded] = _factored_coordinates(counts, rows).reshape(len(rows), -1)
    return [coordinates[..., k * size : (k + 1) * size] for k in range(size)]


def span_basis(elements: int, frequencies: Sequence[Real]) -> Complex:
    """Q ``[N, K]`` of one scenario, which turns coordinates into antenna weights.

    Where a link's angle is its direction of travel, a node receives on the conjugate steering vectors, so its
    combiners use conj(Q). Columns past N are zero.
    """
    q, r = np.linalg.qr(_real_form(elements, stack(frequencies)))
    q = q * np.where(np.diagonal(r) < 0, -1, 1)
    basis = np.zeros((elements, len(frequencies)), dtype=complex)
    basis[:, : q.shape[1]] = (q + q[::-1]) / 2 + 1j * (q - q[::-1]) / 2
    return basis


def _sine(angle: Real) -> Real:
    """sin x from tan(x/2), which NumPy vectorises on processors where it does not vectorise the sine."""
    tangent = np.tan(angle / 2)
    sine: Real = 2 * tangent / (1 + tangent * tangent)
    return sine


def _real_form(elements: int, frequencies: Real) -> Real:
    """Re h + Im h ``[..., N, K]``. Re h is even in n and Im h is odd, so inner products are those of h."""
    phase = 2 * np.pi * frequencies[..., None, :] * offsets(elements)[:, None]
    vectors: Real = _sine(np.pi / 4 - phase) * np.sqrt(2 / elements)
    return vectors


def _factored_coordinates(elements: Array, frequencies: Real) -> Real:
    """Rᵀ ``[B, K, K]`` by Householder QR of the vectors themselves, for frequencies ``[B, K]``."""
    size = frequencies.shape[-1]
    transposed = np.zeros((len(frequencies), size, size))
    for count in np.unique(elements).tolist():
        members = np.flatnonzero(elements == count)
        for rows in np.array_split(members, 1 + len(members) * count * size // _MAX_FACTORED_ENTRIES):
            r = np.asarray(np.linalg.qr(_real_form(count, frequencies[rows]), mode="r"))
            r *= np.where(np.diagonal(r, axis1=-2, axis2=-1) < 0, -1, 1)[..., None]
            transposed[rows, :, : r.shape[-2]] = r.swapaxes(-1, -2)
    return transposed
