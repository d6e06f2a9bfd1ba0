"""Sections III-B and III-C: a transmitter's message beam v and noise beam w, each ``[..., N]``."""

from collections.abc import Iterable

import numpy as np

from twdm.arrays import NULLED, VANISHING, Complex, Real, unit_phase
from twdm.model.algebra import adjoint, dominant_eigenvector, dominant_input, length, outer, size, times, unit


def max_sv_beam(channel: Complex) -> Complex:
    """(35), (36) and (39): send along the strongest mode of the channel to the partner."""
    return dominant_input(channel)


def null_space_beam(v: Complex, to_eve: Complex) -> Complex:
    """(40) to (49): of the beams orthogonal to v, the one that Eve's leg carries best."""
    projector = np.eye(v.shape[-1]) - outer(v, v)  # (41)
    u = dominant_input(to_eve @ projector)  # (42), solved by (47)
    w = np.matvec(projector, u)  # (40)
    # If Eve hears v alone, no direction is left for the noise.
    reaches_eve = length(np.matvec(to_eve, w)) > VANISHING * size(to_eve)
    return unit(w * reaches_eve)


def gram(legs: Iterable[Complex]) -> Complex:
    """K = Σ HᴴH ``[..., N, N]``, so that vᴴKv is the power that a beam v sends into these legs."""
    first, *others = (adjoint(leg) @ leg for leg in legs)
    return sum(others, first)


def max_slnr_beam(wanted: Complex, leaked: Complex, power: Real, noise: Real) -> Complex:
    """(60) to (62), for the message's power βP and Eve's noise σe² in watts."""
    floor = times(power / noise, leaked) + np.eye(leaked.shape[-1])
    return dominant_eigenvector(wanted, floor)  # (61)


def max_lansr_beam(wanted: Complex, leaked: Complex, power: Real, noise: Real) -> Complex:
    """(64) to (66), for the noise beam's power (1 − β)P and the partner's noise σ² in watts."""
    floor = times(power / noise, wanted) + np.eye(wanted.shape[-1])
    return dominant_eigenvector(leaked, floor)  # (65)


def referenced(v: Complex, directions: Iterable[Complex]) -> Complex:
    """v turned so that hᴴv > 0, for the first direction h that it does not null.

    The paper leaves this phase free, although Eve's weights (57) depend on it.
    """
    reference = np.zeros(())
    for h in directions:
        reference = np.where(np.abs(reference) > NULLED, reference, np.vecdot(h, v))
    turned: Complex = v * unit_phase(reference).conj()[..., None]
    return turned
