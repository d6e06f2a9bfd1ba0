"""(18) to (22) and (78): received powers in watts, and rates in bit/s/Hz, each ``[...]``."""

import numpy as np

from twdm.arrays import Complex, Real, unstack
from twdm.model.algebra import times

Rates = tuple[Real, Real, Real]


def received_power(v_r: Complex, channel: Complex, beam: Complex, power: Real) -> Real:
    """P·|v_r^H H b|² in watts, for a combiner v_r and a message or noise beam b."""
    s: Real = power * np.abs(np.vecdot(v_r, np.matvec(channel, beam))) ** 2  # (78)
    return s


def paper_rates(gains: Real, noise: Real, beta1: Real, beta2: Real) -> Rates:
    """R_a, R_b and R_e, from s1 … s8 ``[..., 8]`` and σa², σb², σe² ``[..., 3]``."""
    s1, s2, s3, s4, s5, s6, s7, s8 = unstack(gains)
    noise_a, noise_b, noise_e = unstack(noise)
    r_a = np.log2(1 + beta2 * s1 / ((1 - beta2) * s2 + noise_a))  # (18)
    r_b = np.log2(1 + beta1 * s3 / ((1 - beta1) * s4 + noise_b))  # (19)
    d = (1 - beta1) * s7 + (1 - beta2) * s8 + noise_e
    r_e = np.log2(1 + beta1 * s5 / d) + np.log2(1 + beta2 * s6 / d)  # (20)
    return r_a, r_b, r_e


def secrecy_sum_rate(r_a: Real, r_b: Real, r_e: Real) -> Real:
    """What Alice and Bob learn, less what Eve does."""
    return np.maximum(0, r_a + r_b - r_e)  # (22)


def log_det_rate(messages: Complex, jamming: Complex, noise: Real) -> Real:
    """log2 det(I + Sᴴ(JJᴴ + σ²I)⁻¹S): all that an array can learn. Not in the paper.

    The columns of S and J ``[..., N, streams]`` are the messages and the jamming as they arrive, in √W.
    """

    def log_det(heard: Complex) -> Real:
        """log2 det(I + XXᴴ/σ²). Forming XXᴴ would lose the identity at high SNR."""
        modes = np.linalg.svdvals(times(1 / np.sqrt(noise), heard))
        return np.log1p(modes**2).sum(axis=-1) / np.log(2)  # type: ignore[no-any-return]

    rate = log_det(side_by_side(messages, jamming)) - log_det(jamming)  # All antennas
    return np.maximum(0, rate)


def side_by_side(*matrices: Complex) -> Complex:
    """[A, B, …], for matrices whose leading axes broadcast."""
    shape = np.broadcast_shapes(*(matrix.shape[:-1] for matrix in matrices))
    return np.concatenate([np.broadcast_to(m, (*shape, m.shape[-1])) for m in matrices], axis=-1)
