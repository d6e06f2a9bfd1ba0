"""Array types, and linear algebra on batches of short vectors ``[..., K]``.

NumPy is slow when its innermost loop runs over four numbers. :func:`stack` therefore stores the batch
axes innermost, and elementwise operations keep that order, while shapes still read ``[..., K]``. For a
single vector the cost is NumPy's own per call, so the commonest functions take a short cut there.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
#: Real where the model allows it, since real arithmetic is several times faster; complex otherwise.
Array = NDArray[Any]

#: A unit vector that a projection shrinks below this length lay in the span that was projected out.
VANISHING = 1e-9
#: An inner product of unit vectors below this is an exact null, and its phase is rounding noise.
NULLED = 1e-13

# Of (λ1 − λ2)(λ1 − λ3)/trace². The adjugate's error is ε over the square of this.
_MIN_SEPARATION = 0.02
_SCALARS = frozenset((float, complex, np.float64, np.complex128))
_UPPER_TRIANGLE = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))


def stack(components: Sequence[ArrayLike]) -> Array:
    """K broadcastable arrays ``[...]`` as one array ``[..., K]``."""
    if _SCALARS.issuperset(map(type, components)):
        return np.array(components)
    arrays = [np.asarray(component) for component in components]
    batch = np.broadcast_shapes(*{array.shape for array in arrays})
    stacked = np.empty((*batch, len(arrays)), dtype=np.result_type(*arrays), order="F")
    for k, array in enumerate(arrays):
        stacked[..., k] = array
    return stacked


def unstack(vector: Array) -> list[Array]:
    """The K components ``[...]`` of a vector ``[..., K]``."""
    if vector.ndim == 1:
        return [vector[k] for k in range(len(vector))]
    return [vector[..., k] for k in range(vector.shape[-1])]


def anywhere(mask: Any) -> bool:
    """``mask.any()``."""
    return bool(mask.any() if mask.ndim else mask)


def at_least(x: Any, floor: float) -> Any:
    """``np.maximum(x, floor)``."""
    return max(x, np.float64(floor)) if isinstance(x, float) else np.maximum(x, floor)


def power(x: Array) -> Real:
    """|x|², element by element."""
    squared: Real = x.real**2 + x.imag**2 if x.dtype.kind == "c" else x * x
    return squared


def inner(a: Array, b: Array) -> Array:
    """aᴴb over the last axis."""
    if a.ndim == b.ndim == 1:
        return np.vdot(a, b)  # type: ignore[return-value]
    terms = np.multiply(a.conj(), b, order="F")
    # Added in turn: the order of additions in np.sum and np.einsum, and so the rounding, varies by batch.
    total = terms[..., 0]
    for k in range(1, terms.shape[-1]):
        total += terms[..., k]
    return total


def norm(vector: Array) -> Real:
    """‖v‖ over the last axis."""
    length: Real = inner(vector, vector).real ** 0.5
    return length


def scale(weight: ArrayLike, vector: Array) -> Array:
    """A weight ``[...]`` times a vector ``[..., K]``."""
    if type(weight) in _SCALARS:
        return weight * vector  # type: ignore[return-value]
    scaled: Array = np.multiply(np.asarray(weight)[..., None], vector, order="F")
    return scaled


def combine(weights: Iterable[ArrayLike], vectors: Iterable[Array]) -> Array:
    """Σ_p weight_p · vector_p."""
    first, *rest = map(scale, weights, vectors)
    return sum(rest, first)


def unit(vector: Array, floor: Real | float = 0.0) -> Array:
    """v/‖v‖, or zero where ‖v‖ does not exceed ``floor``."""
    length = norm(vector)
    if isinstance(length, float) and isinstance(floor, float):
        return vector / length if length > floor else 0 * vector
    keep = length > floor
    return scale(keep / (length + ~keep), vector)


def unit_phase(z: Array, floor: Real | float = 0.0) -> Array:
    """z/|z|, or one where |z| does not exceed ``floor``."""
    size = abs(z)
    if isinstance(size, float) and isinstance(floor, float):
        return z / size if size > floor else z**0
    dropped = size <= floor
    phase: Array = z / (size + dropped) * ~dropped + dropped
    return phase


def project_out(vector: Array, directions: Iterable[Array]) -> Array:
    """(I − AA⁺)v: what is left of v outside the span of the unit vectors A, by modified Gram–Schmidt.

    A direction that adds nothing to the span of those before it is skipped, as by a pseudo-inverse.
    """
    basis: list[Array] = []
    for direction in directions:
        basis.append(unit(_remove(direction, basis), VANISHING) if basis else direction)
    # The second pass removes what rounding left behind when most of v cancels.
    return _remove(vector, basis * 2)


def ridge_residuals(columns: Sequence[Array]) -> list[Array]:
    """Gram–Schmidt residuals ``[..., K + P]`` of the columns of [A; I], for P columns a_p ``[..., K]``.

    With C = I + Σ_{q<p} a_q a_qᴴ, residual p starts with the K entries of C⁻¹a_p, and has squared length
    1 + a_pᴴC⁻¹a_p. C is never formed, which would lose the identity at high SNR.
    """
    residuals: list[Array] = []
    basis: list[Array] = []
    for column, marker in zip(columns, np.eye(len(columns)), strict=True):
        residual = _remove(stack([*unstack(column), *marker]), basis * 2)
        residuals.append(residual)
        basis.append(unit(residual))
    return residuals


def dominant_input(columns: Sequence[Array]) -> Array:
    """The unit x ``[..., P]`` that maximises ‖Ax‖, for P columns ``[..., K]``. Its phase is arbitrary.

    For a batch of up to three columns, the closed form is many times faster than LAPACK. Where the two
    largest singular values are too close for it, LAPACK takes over.
    """
    size = len(columns)
    if size > 3 or all(column.ndim == 1 for column in columns):
        return _by_lapack(stack(columns))
    gram = {(i, k): inner(columns[i], columns[k]) for k in range(size) for i in range(k + 1)}
    trace = sum(gram[k, k].real for k in range(size))
    factor = 1 / (trace + (trace == 0))
    scaled = (gram[at] * factor if at in gram else np.zeros(()) for at in _UPPER_TRIANGLE)
    components, separation = _dominant_of_three(*scaled)
    vector = unit(stack(components[:size]))
    if (unsettled := np.nonzero(separation < _MIN_SEPARATION))[0].size:
        shape = (*separation.shape, columns[0].shape[-1])
        vector[unsettled] = _by_lapack(
            stack([np.broadcast_to(column, shape)[unsettled] for column in columns])
        )
    return vector


def _by_lapack(matrix: Array) -> Array:
    return np.linalg.eigh(matrix.conj().mT @ matrix).eigenvectors[..., -1]


def _dominant_of_three(
    a: Array, b: Array, c: Array, d: Array, e: Array, f: Array
) -> tuple[list[Array], Real]:
    """A dominant eigenvector of the Hermitian G with the diagonal (a, b, c), G12 = d, G13 = e and G23 = f.

    The largest eigenvalue λ1 is a cubic's root. Then adj(λ1·I − G) = (λ1 − λ2)(λ1 − λ3)·xxᴴ, whose trace is
    returned too.
    """
    mean = (a.real + b.real + c.real) / 3
    a, b, c = a.real - mean, b.real - mean, c.real - mean
    dd, ee, ff, df = power(d), power(e), power(f), d * f
    spread = np.sqrt((a * a + b * b + c * c) / 6 + (dd + ee + ff) / 3)
    determinant = a * (b * c - ff) - b * ee - c * dd + 2 * (df * e.conj()).real
    cosine = np.clip(determinant / (2 * spread * spread * spread + 1e-300), -1, 1)
    largest = 2 * spread * np.cos(np.arccos(cosine) / 3)
    a, b, c = largest - a, largest - b, largest - c
    first, second, third = b * c - ff, a * c - ee, a * b - dd
    m12, m13, m23 = c * d + e * f.conj(), b * e + df, a * f + d.conj() * e
    # The column with the largest diagonal entry is the most accurate.
    in_first = (first >= second) & (first >= third)
    in_second = second >= third
    rows = ((first, m12, m13), (m12.conj(), second, m23), (m13.conj(), m23.conj(), third))
    return [np.where(in_first, x, np.where(in_second, y, z)) for x, y, z in rows], first + second + third


def _remove(vector: Array, axes: Iterable[Array]) -> Array:
    for axis in axes:
        vector = vector - scale(inner(axis, vector), axis)
    return vector
