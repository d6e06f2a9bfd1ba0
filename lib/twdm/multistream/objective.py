"""R_a + R_b − R_e in nats, and its exact first and second derivatives.

Each rate is ln det(I + XXᴴ) for all that a receiver hears, X = HT, less the same for the jamming alone.
Changing one entry of T, or one response z, changes X by a rank-one matrix, which keeps the Hessian short.
"""

from dataclasses import dataclass

import numpy as np

from twdm.arrays import Complex, Real
from twdm.multistream.problem import Problem

# Everything, then the jamming alone; each at Alice, Bob and Eve.
SIGNS = np.array([[1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]])


@dataclass(frozen=True)
class Expansion:
    """f(x + δ) ≈ f(x) + gradient·δ + δᵀ·hessian·δ/2, for δ = the real parts of (T, z), then the imaginary."""

    gradient: Real
    hessian: Real
    #: δᵀ·metric·δ is the power of the change at the receivers, each measured against what it already hears.
    metric: Real


def rates(problem: Problem, precoder: Complex, responses: Complex) -> Real:
    """R_a, R_b and R_e ``[3]`` in nats."""
    factor = covariance_factor(problem.channels(responses) @ _terms(problem, precoder))
    everything, jamming = 2 * np.log(np.abs(factor.diagonal(axis1=-2, axis2=-1))).sum(axis=-1)
    nats: Real = everything - jamming
    return nats


def margin(problem: Problem, precoder: Complex, responses: Complex) -> float:
    """R_a + R_b − R_e in nats: the SSR before it is cut off at zero."""
    return float(rates(problem, precoder, responses) @ SIGNS[0])


def expand(problem: Problem, precoder: Complex, responses: Complex) -> Expansion:
    """The derivatives of :func:`margin` with respect to ``precoder[problem.free]`` and the responses.

    With K = I + XXᴴ = LLᴴ and Y = L⁻¹X, let variable i change Y by δ_i·a_i·b_iᵀ, and y_i = Y·conj(b_i). Then

        Δ ln det K ≈ 2 Re Σ δ_i y_iᴴa_i + Σ conj(δ_i)δ_j (a_iᴴa_j)(b_iᴴb_j − y_jᴴy_i)
                     − Re Σ δ_iδ_j (y_iᴴa_j)(y_jᴴa_i),

    plus a term in δz·δT, since X is a product of the two.
    """
    _, rows, columns = problem.entries
    count = len(rows)
    channels, terms = problem.channels(responses), _terms(problem, precoder)
    whitener = np.linalg.inv(covariance_factor(channels @ terms))
    heard = whitener @ (channels @ terms)

    left = whitener @ np.concatenate([channels[..., rows], problem.arrivals.mT], axis=-1)
    right = np.zeros((2, 3, terms.shape[-1], left.shape[-1]), dtype=complex)
    right[..., columns, np.arange(count)] = 1
    right[1, :, 2 * problem.jamming :] = 0
    right[..., count:] = (problem.departures @ terms).mT
    echoes = heard @ right.conj()

    # One term at a time: temporaries for all six would be too large for the allocator to reuse.
    size = left.shape[-1]
    slope = np.zeros(size, dtype=complex)
    hermitian, symmetric, metric = np.zeros((3, size, size), dtype=complex)
    product = np.zeros((count, size - count), dtype=complex)
    for term in np.ndindex(SIGNS.shape):
        a, b, y, sign = left[term], right[term], echoes[term].conj(), SIGNS[term]
        overlaps, mixed = a.conj().T @ a, y.T @ a
        powers = overlaps * (b.conj().T @ b)
        slope += sign * mixed.diagonal()
        metric += powers
        hermitian += sign * (powers - overlaps * (y.conj().T @ y))
        symmetric -= sign * (mixed * mixed.T)
        product += sign * mixed[:count, count:] * problem.departures[term[1]].T[rows]
    symmetric[:count, count:] += product
    symmetric[count:, :count] += product.T

    return Expansion(
        2 * np.concatenate([slope.real, -slope.imag]),
        2 * _real_form(hermitian + symmetric, hermitian - symmetric),
        _real_form(metric, metric),
    )


def _terms(problem: Problem, precoder: Complex) -> Complex:
    """T, and T without its messages ``[2, 1, 2·rows, 2·columns]``."""
    terms = np.array([[problem.matrix(precoder)]] * 2)
    terms[1, ..., 2 * problem.jamming :] = 0
    return terms


def covariance_factor(heard: Complex) -> Complex:
    """L with LLᴴ = I + XXᴴ, by QR: forming XXᴴ would lose the identity at high SNR."""
    *batch, size, width = heard.shape
    tall = np.empty((*batch, width + size, size), dtype=complex)
    tall[..., :width, :], tall[..., width:, :] = heard.mT, np.eye(size)
    return np.asarray(np.linalg.qr(tall, mode="r")).mT


def _real_form(on_real: Complex, on_imaginary: Complex) -> Real:
    """The real matrix of δᴴAδ + Re δᵀSδ, given A + S and A − S."""
    size = len(on_real)
    form = np.empty((2 * size, 2 * size))
    form[:size, :size], form[size:, size:] = on_real.real, on_imaginary.real
    form[:size, size:] = -on_real.imag
    form[size:, :size] = form[:size, size:].T
    return form
