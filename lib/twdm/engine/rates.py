"""Achievable rates in bit/s/Hz."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from twdm.arrays import Array, Real, norm, ridge_residuals, scale, unstack


def paper_rates(
    gains: Real, noise: Real, beta_alice: ArrayLike, beta_bob: ArrayLike
) -> tuple[Real, Real, Real]:
    """R_a, R_b and R_e ``[...]`` from s1 … s8 ``[..., 8]`` and σa², σb², σe² ``[..., 3]``, in watts.

    R_a = log2(1 + β2·s1/((1 − β2)s2 + σa²)), and R_b likewise with β1, s3, s4 and σb².
    R_e = log2(1 + β1·s5/D) + log2(1 + β2·s6/D), with D = (1 − β1)s7 + (1 − β2)s8 + σe².
    """
    s1, s2, s3, s4, s5, s6, s7, s8 = unstack(gains)
    noise_alice, noise_bob, noise_eve = unstack(noise)
    beta1, beta2 = np.asarray(beta_alice)[()], np.asarray(beta_bob)[()]
    at_eve = (1 - beta1) * s7 + (1 - beta2) * s8 + noise_eve
    return (
        _capacity(beta2 * s1 / ((1 - beta2) * s2 + noise_alice)),
        _capacity(beta1 * s3 / ((1 - beta1) * s4 + noise_bob)),
        _capacity(beta1 * s5 / at_eve) + _capacity(beta2 * s6 / at_eve),
    )


def log_det_rate(messages: Sequence[Array], jamming: Sequence[Array], noise: Real) -> Real:
    """log2 det(I + Sᴴ(JJᴴ + σ²I)⁻¹S) ``[...]``, from the columns ``[..., K]`` of S and J in √W."""
    residuals = ridge_residuals([scale(1 / np.sqrt(noise), column) for column in (*jamming, *messages)])
    return sum((2 * np.log2(norm(residual)) for residual in residuals[len(jamming) :]), np.zeros(()))


def secrecy_sum_rate(rate_alice: ArrayLike, rate_bob: ArrayLike, rate_eve: ArrayLike) -> Real:
    """max(0, R_a + R_b − R_e)."""
    ssr: Real = np.maximum(np.add(rate_alice, rate_bob) - np.asarray(rate_eve), 0.0)
    return ssr


def _capacity(sinr: Real) -> Real:
    bits: Real = np.log1p(sinr) / math.log(2)
    return bits
