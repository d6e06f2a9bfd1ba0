"""Section III-A: the phases φ ``[..., M]`` of the surfaces, in radians."""

from collections.abc import Sequence

import numpy as np

from twdm.arrays import Complex, Real, unit_phase
from twdm.model.algebra import adjoint, dominant_input, unit
from twdm.model.channels import Legs, paths
from twdm.scenario.geometry import offsets
from twdm.scenario.placement import ALICE, BOB

_STARTS_PER_SURFACE, _ROUNDS = 3, 60


def path_phase(elements: int, arrival: Real, departure: Real, rows: int = 1) -> Real:
    """θ1(m) or θ2(m) ``[..., M]``, from the (d/λ)·cos θ ``[...]`` of two legs."""
    place = offsets(elements, rows)  # m − (M + 1)/2, along each row
    psi_in = -place * np.asarray(arrival)[..., None]  # (6)
    psi_out = -place * np.asarray(departure)[..., None]
    theta: Real = 2 * np.pi * (psi_in - psi_out)  # (24), (25)
    return theta


def gpg(theta1: Real, theta2: Real, weight: float = 1.0) -> Real:
    """φ ``[..., M]`` turns the diagonal onto the real axis. ``weight`` is l2/l1."""
    diagonal = np.exp(1j * theta1) + weight * np.exp(1j * theta2)  # (27), (28)
    phi: Real = -np.angle(diagonal)  # (33)
    return phi


def gpg_as_printed(theta1: Real, theta2: Real) -> Real:
    """(31) and (33) to the letter, on phases that are not wrapped."""
    theta4 = np.abs(theta2 - theta1) / 2  # (31), as printed
    return -(theta1 + theta4)  # (33)


def quantised(phi: Real, bits: int | None) -> Real:
    """The nearest of 2^bits equally spaced phases. Not in the paper."""
    if bits is None:
        return phi
    step = 2 * np.pi / 2**bits
    rounded: Real = step * np.round(phi / step)
    return rounded


def aligned(legs: Legs, surfaces: Sequence[str]) -> dict[str, Real]:
    """Phases from the matrices alone. Not in the paper.

    Each surface co-phases the dominant singular vectors of its two legs. It is then turned as a whole,
    so as to maximise the strongest mode of H_b.
    """
    phi = {}
    for ris in surfaces:
        incoming = dominant_input(adjoint(legs[ALICE, ris]))
        outgoing = dominant_input(legs[ris, BOB])
        phi[ris] = np.angle(outgoing * incoming.conj())
    if not phi:
        return {}
    terms = paths(legs, {ris: np.exp(1j * phi[ris]) for ris in phi}, ALICE, BOB)
    turns = _common_phases(np.stack(np.broadcast_arrays(*terms.values()), axis=-3))
    return {ris: phi[ris] + turns[..., k, None] for k, ris in enumerate(phi, start=1)}


def _common_phases(terms: Complex) -> Real:
    """The α ``[..., K]``, with α_0 = 0, that maximise ‖Σ_k exp(jα_k)·P_k‖₂ for P ``[..., K, N_r, N_t]``.

    That maximum is the largest Σ_k |uᴴP_k v| over unit u and v. It is found by improving u, v and α in
    turn, from a grid of α, since there can be several peaks.
    """
    count = terms.shape[-3]
    grid = np.indices((1, *[_STARTS_PER_SURFACE] * (count - 1))).reshape(count, -1).T
    weights = np.exp(2j * np.pi * grid / _STARTS_PER_SURFACE)

    def summed(weights: Complex) -> Complex:
        flat = weights @ terms.reshape(*terms.shape[:-2], -1)
        return flat.reshape(*flat.shape[:-1], *terms.shape[-2:])

    v = dominant_input(summed(weights))
    for _ in range(_ROUNDS):
        h = summed(weights)
        u = unit(np.matvec(h, v))
        v = unit(np.vecmat(u, h).conj())
        delivered = np.vecdot(u[..., None, :], (terms @ v.mT[..., None, :, :]).swapaxes(-1, -3).mT)
        weights = unit_phase(delivered).conj()
    best = np.abs(delivered).sum(axis=-1).argmax(axis=-1)
    chosen = np.take_along_axis(weights, best[..., None, None], axis=-2)[..., 0, :]
    return np.asarray(np.angle(chosen / chosen[..., :1]))
