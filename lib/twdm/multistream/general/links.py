"""The legs of one draw, in the fewest coordinates that hold them.

Power is measured against each budget and each noise. A node keeps the span of its legs, and a surface keeps
the spans of what reaches and leaves it, so legs of low rank are cheap however large the arrays are.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from twdm.arrays import Complex, power
from twdm.scenario.batch import PARTNER
from twdm.scenario.placement import ALICE, BOB, EVE, RIS1, RIS2

#: From (start, end) to a matrix ``[receiver, transmitter]`` of amplitude gains.
Legs = Mapping[tuple[str, str], Complex]

_RECEIVERS = (ALICE, BOB, EVE)
#: Whether each receiver hears each sender: Alice and Bob cancel their own signals.
HEARS = np.array([[0, 1], [1, 0], [1, 1]])
# A direction that carries less than this share of a leg's amplitude is its rounding error.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Reflector:
    """One surface's part of the channels: arrivals·outgoing·diag(θ)·incoming·departures."""

    #: Where its elements stand among the phases of all the surfaces.
    elements: slice
    #: ``[3·K, r]``
    arrivals: Complex
    #: ``[r, M]``
    outgoing: Complex
    #: ``[M, s]``
    incoming: Complex
    #: ``[s, 2·N]``
    departures: Complex


@dataclass(frozen=True)
class Links:
    """The channels from Alice and Bob to Alice, Bob and Eve. Nodes with fewer coordinates are padded."""

    #: ``[3, K, 2, N]``: receiver, its coordinate, sender and its coordinate.
    direct: Complex
    reflectors: Mapping[str, Reflector]
    #: Each sender's coordinates as antenna weights ``[antennas, N]``, each of norm √P or zero.
    bases: tuple[Complex, ...]

    @classmethod
    def of(cls, legs: Legs, watts: Mapping[str, float], noise: Mapping[str, float]) -> Self:
        legs = {route: np.asarray(leg, dtype=complex) for route, leg in legs.items()}
        surfaces = [name for name in (RIS1, RIS2) if (ALICE, name) in legs]
        sent = _padded([_span([legs[a, b].T for b in (PARTNER[a], EVE, *surfaces)]) for a in PARTNER])
        heard = _padded([_span([legs[a, b] for a in (*PARTNER, *surfaces) if a != b]) for b in _RECEIVERS])
        bases = {a: np.sqrt(watts[a]) * basis.conj() for a, basis in zip(PARTNER, sent, strict=True)}
        ears = {b: basis.conj().T / np.sqrt(noise[b]) for b, basis in zip(_RECEIVERS, heard, strict=True)}

        direct = np.zeros((3, heard[0].shape[1], 2, sent[0].shape[1]), dtype=complex)
        for receiver, sender in np.argwhere(HEARS):
            start, end = _RECEIVERS[sender], _RECEIVERS[receiver]
            direct[receiver, :, sender] = ears[end] @ legs[start, end] @ bases[start]
        reflectors, first = {}, 0
        for name in surfaces:
            leaving = [ears[end] @ legs[name, end] for end in _RECEIVERS]
            reaching = [legs[start, name] @ bases[start] for start in PARTNER]
            # The elements run innermost in memory, where NumPy's loops are quickest.
            outgoing = np.ascontiguousarray(_span([leg.T for leg in leaving]).T)
            incoming = np.asfortranarray(_span(reaching))
            reflectors[name] = Reflector(
                slice(first, first := first + len(incoming)),
                np.vstack(leaving) @ outgoing.conj().T,
                outgoing,
                incoming,
                incoming.conj().T @ np.hstack(reaching),
            )
        return cls(direct, reflectors, tuple(bases.values()))

    @property
    def elements(self) -> int:
        """The number of elements on all the surfaces."""
        return sum(len(each.incoming) for each in self.reflectors.values())

    def muffled(self, share: float) -> Self:
        """The same links, with Eve receiving only this share of the power."""
        gains = np.sqrt([1, 1, share])
        rows = gains.repeat(self.direct.shape[1])[:, None]
        reflectors = {
            name: replace(each, arrivals=rows * each.arrivals) for name, each in self.reflectors.items()
        }
        return replace(self, direct=gains[:, None, None, None] * self.direct, reflectors=reflectors)

    def channels(self, reflection: Complex) -> Complex:
        """H ``[3, K, 2, N]`` under the reflection coefficients θ of all the surfaces."""
        total = self.direct
        for each in self.reflectors.values():
            response = (each.outgoing * reflection[each.elements]) @ each.incoming
            total = total + (each.arrivals @ response @ each.departures).reshape(total.shape)
        channels: Complex = total * HEARS[:, None, :, None]
        return channels

    def per_element(self, weights: Complex) -> Complex:
        """The derivative of Σ weights·H with respect to each θ, for weights shaped like H."""
        flat = (weights * HEARS[:, None, :, None]).reshape(3 * weights.shape[1], -1)
        slopes = np.empty(self.elements, dtype=complex)
        for each in self.reflectors.values():
            inner = each.arrivals.T @ flat @ each.departures.T
            slopes[each.elements] = ((inner @ each.incoming.T) * each.outgoing).sum(axis=0)
        return slopes


def _span(blocks: list[Complex]) -> Complex:
    """An orthonormal basis of the blocks' columns, with one vector at least. A weak block counts in full."""
    joined = np.hstack([block / (np.sqrt(power(block).sum()) or 1) for block in blocks])
    if joined.shape[1] > len(joined):
        joined = np.asarray(np.linalg.qr(joined.T, mode="r")).T
    vectors, sizes, _ = np.linalg.svd(joined, full_matrices=False)
    basis: Complex = vectors[:, : max(np.count_nonzero(sizes > _ROUNDING), 1)]
    return basis


def _padded(bases: list[Complex]) -> list[Complex]:
    width = max(basis.shape[1] for basis in bases)
    return [np.pad(basis, ((0, 0), (0, width - basis.shape[1]))) for basis in bases]
