"""R_a + R_b − R_e in nats on general matrices, with its gradient and a guess at its curvature.

Each rate is ln det(I + XXᴴ) for all that a receiver hears, X = HT, less the same for the jamming alone. With
I + XXᴴ = LLᴴ, such a term changes by 2 Re tr(YᴴL⁻¹·dX) for Y = L⁻¹X, and dX = H·dT + dH·T.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from twdm.arrays import Complex, Real, power
from twdm.multistream.general.links import HEARS, Links
from twdm.multistream.objective import SIGNS, covariance_factor

# The streams that each of the two terms counts: both the messages and the jamming, then the jamming alone.
_COUNTED = np.array([[1.0, 1.0], [0.0, 1.0]])
# The same for each term and receiver, against each sender's message and jamming.
_REACHES = np.einsum("tk,rs->trsk", _COUNTED, HEARS).reshape(6, 4)
# In nats per square radian.
_FLATTEST = 1e-9


@dataclass(frozen=True)
class Point:
    """A feasible design.

    A step lists the real and imaginary part of each entry of the precoder, and then the phases.
    """

    links: Links
    #: T ``[2, N + 1, 2, streams]``: sender, coordinate, message or jamming, and stream. Each sender's part
    #: has unit norm. Its last row feeds no antenna, and so holds any power that is better left unused.
    precoder: Complex
    #: In radians, for all the surfaces.
    phases: Real
    #: One for each phase that may move, and zero for one that is held.
    free: Real

    @classmethod
    def of(cls, links: Links, precoder: Complex, phases: Real, free: Real) -> Self:
        """The point with this precoder, scaled to the power budgets."""
        return cls(
            links, precoder / np.sqrt(power(precoder).sum(axis=(1, 2, 3), keepdims=True)), phases, free
        )

    def moved(self, step: Real) -> Self:
        change, turn = self._split(step)
        return self.of(self.links, self.precoder + change, self.phases + turn, self.free)

    @cached_property
    def margin(self) -> float:
        """R_a + R_b − R_e in nats."""
        return 2 * float(np.vdot(SIGNS, np.log(np.abs(self._factor.diagonal(0, -2, -1))).sum(axis=-1)))

    @cached_property
    def gradient(self) -> Real:
        """The derivative of the margin along a step."""
        pull = self._pull
        slope = np.zeros_like(self.precoder)
        slope[:, :-1] = (self._by_sender(self._channels).conj().mT @ pull).reshape(slope[:, :-1].shape)
        slope -= self.precoder * (self.precoder.conj() * slope).real.sum(axis=(1, 2, 3), keepdims=True)
        return np.concatenate([2 * slope.ravel().view(float), -2 * self._pushes.imag * self.free])

    def step_for(self, slope: Real) -> Real:
        """The step that a slope calls for, by the guess at the curvature here."""
        change, turn = self._split(slope)
        change = (self._precoder_compliance @ change.swapaxes(1, 2)).swapaxes(1, 2)
        return np.concatenate([change.ravel().view(float), self._phase_compliance * turn])

    @cached_property
    def _precoder_compliance(self) -> Complex:
        """The inverse curvature ``[2, 2, N + 1, N + 1]`` for each sender's message and jamming.

        A change costs its own power, and the power that it sends to each receiver, measured against what is
        heard there already. That knows of the nulls toward Eve, which are far sharper than anything else.
        """
        _, size, _, width = self._channels.shape
        whitened = (self._whitener @ self._channels.reshape(3, size, -1)).reshape(2, 3 * size, 2, width)
        counted = whitened.transpose(2, 0, 1, 3)[:, None] * _COUNTED.T[:, :, None, None]
        root = np.linalg.inv(covariance_factor(counted.reshape(2, 2, -1, width).conj().mT))
        compliance = np.tile(np.eye(width + 1, dtype=complex), (2, 2, 1, 1))
        compliance[..., :-1, :-1] = root.conj().mT @ root
        return compliance

    @cached_property
    def _phase_compliance(self) -> Real:
        """The same for each phase, whose own cost is the bend of the circle that θ moves on."""
        _, size, _, width = self._channels.shape
        stiffness = np.abs(self._pushes)
        for each in self.links.reflectors.values():
            own = stiffness[each.elements]
            # No phase counts as flatter than the mean, or a few would take the whole step.
            own += own.mean() + _FLATTEST
            leaving = (self._whitener @ each.arrivals.reshape(3, size, -1)).reshape(6 * size, -1)
            reaching = (each.departures.reshape(-1, 2, width).swapaxes(0, 1) @ self._sent).mT
            heard = power(leaving @ each.outgoing).reshape(6, size, -1).sum(axis=1)
            lit = power(reaching @ each.incoming.T).reshape(4, -1, len(own)).sum(axis=1)
            own += (heard * (_REACHES @ lit)).sum(axis=0)
        compliance: Real = self.free / stiffness
        return compliance

    @cached_property
    def _reflection(self) -> Complex:
        return np.asarray(np.exp(1j * self.phases))

    @cached_property
    def _channels(self) -> Complex:
        return self.links.channels(self._reflection)

    @cached_property
    def _sent(self) -> Complex:
        """T ``[2, N, 2·streams]`` without its last row."""
        return self.precoder[:, :-1].reshape(2, self.precoder.shape[1] - 1, -1)

    @cached_property
    def _heard(self) -> Complex:
        """X ``[2, 3, K, 4·streams]`` for both terms at each receiver."""
        size = self._channels.shape[1]
        heard = (self._by_sender(self._channels) @ self._sent).swapaxes(0, 1).reshape(3 * size, 2, 2, -1)
        terms: Complex = (heard * _COUNTED[:, None, None, :, None]).reshape(2, 3, size, -1)
        return terms

    @cached_property
    def _factor(self) -> Complex:
        return covariance_factor(self._heard)

    @cached_property
    def _whitener(self) -> Complex:
        return np.asarray(np.linalg.inv(self._factor), dtype=complex)

    @cached_property
    def _pull(self) -> Complex:
        """The derivative of the margin with respect to conj(HT) ``[2, 3·K, 2·streams]``."""
        terms = self._whitener.conj().mT @ (self._whitener @ self._heard) * SIGNS[..., None, None]
        pull: Complex = (terms[0] + terms[1]).reshape(-1, 2, self._sent.shape[-1]).swapaxes(0, 1)
        return pull

    @cached_property
    def _pushes(self) -> Complex:
        """θ times the derivative of the margin with respect to θ."""
        weights = (self._pull.conj() @ self._sent.mT).swapaxes(0, 1).reshape(self._channels.shape)
        return self._reflection * self.links.per_element(weights)

    def _split(self, step: Real) -> tuple[Complex, Real]:
        count = 2 * self.precoder.size
        return step[:count].view(complex).reshape(self.precoder.shape), step[count:]

    @staticmethod
    def _by_sender(channels: Complex) -> Complex:
        """H as ``[2, 3·K, N]``."""
        return channels.reshape(-1, *channels.shape[2:]).swapaxes(0, 1)
