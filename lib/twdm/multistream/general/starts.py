"""Where the search begins, and the way from a design to a point and back."""

from collections.abc import Iterator

import numpy as np

from twdm.arrays import Complex, Real, power
from twdm.multistream.general.links import Links
from twdm.multistream.general.objective import Point
from twdm.multistream.starts import ROLES, scatter
from twdm.scenario.outcome import Design
from twdm.scenario.placement import RIS1, RIS2

_ALICE, _BOB, _EVE = range(3)


def fresh(links: Links) -> Iterator[Point]:
    """Aligned surfaces under each division of roles; then surfaces turned, scrambled or aimed at Eve."""
    both_talk, *one_jams = (_spread(links, role) for role in ROLES)
    free, aligned = np.ones(links.elements), _cophased(links, _ALICE, _BOB)
    for precoder in (both_talk, *one_jams):
        yield Point.of(links, precoder, aligned, free)
    if not links.reflectors:
        return
    yield Point.of(links, both_talk, _cophased(links, _BOB, _ALICE) + np.pi, free)
    for each in links.reflectors.values():
        phases = aligned + np.pi / 2
        phases[each.elements] = np.angle(scatter(free.shape))[each.elements]
        yield Point.of(links, both_talk, phases, free)
    for sender, precoder in enumerate(one_jams):
        yield Point.of(links, precoder, _cophased(links, sender, _EVE), free)


def loosened(point: Point) -> Point:
    """The point with a little power in every stream: a silent one has no slope, and would stay silent."""
    spread = _spread(point.links, (1, 1))
    precoder = np.zeros((*spread.shape[:-1], max(spread.shape[-1], point.precoder.shape[-1])), dtype=complex)
    precoder[..., : point.precoder.shape[-1]] = point.precoder
    precoder[..., : spread.shape[-1]] += 0.1 * spread
    return Point.of(point.links, precoder, point.phases, point.free)


def point_of(design: Design, links: Links) -> Point:
    """A design as a point. What it sends where nobody hears counts as unused power."""
    parts = (design.message_alice, design.jamming_alice), (design.message_bob, design.jamming_bob)
    streams = max(1, *(each.shape[1] for pair in parts for each in pair))
    precoder = np.zeros((2, links.direct.shape[-1] + 1, 2, streams), dtype=complex)
    for own, basis, pair in zip(precoder, links.bases, parts, strict=True):
        for kind, weights in enumerate(pair):
            own[:-1, kind, : weights.shape[1]] = basis.conj().T @ weights / power(basis[:, 0]).sum()
        own[-1, 1, 0] = np.sqrt(max(1 - power(own).sum(), 0))
    reflections = {RIS1: design.reflection_ris1, RIS2: design.reflection_ris2}
    phases = np.angle(np.concatenate([[], *(reflections[name] for name in links.reflectors)]))
    return Point.of(links, precoder, phases, np.ones(links.elements))


def design_of(point: Point) -> Design:
    """Antenna weights and reflection coefficients. Streams are orthogonal, strongest first."""
    weights = []
    for basis, own in zip(point.links.bases, point.precoder, strict=True):
        for kind in range(2):
            beams, amplitudes, _ = np.linalg.svd(basis @ own[:-1, kind], full_matrices=False)
            weights.append(beams * amplitudes)
    reflections = {
        name: np.exp(1j * point.phases[each.elements]) for name, each in point.links.reflectors.items()
    }
    return Design(*weights, *(reflections.get(name, np.zeros(0, dtype=complex)) for name in (RIS1, RIS2)))


def _spread(links: Links, jamming: tuple[float, float]) -> Complex:
    """A precoder with power in every stream, and this amplitude of each sender's jamming over its message."""
    _, size, _, width = links.direct.shape
    precoder = scatter((2, width + 1, 2, min(size, width)))
    precoder[:, :, 1] *= np.array(jamming)[:, None, None]
    precoder[:, -1] *= 0.2
    precoder /= np.sqrt(precoder[0].size)
    return precoder


def _cophased(links: Links, sender: int, receiver: int) -> Real:
    """The phases that join the strongest modes of each surface's legs from a sender and to a receiver."""
    phases = np.zeros(links.elements)
    for each in links.reflectors.values():
        reaching = np.linalg.svd(np.split(each.departures, 2, axis=1)[sender], full_matrices=False).U[:, 0]
        leaving = np.linalg.svd(np.split(each.arrivals, 3)[receiver], full_matrices=False).Vh[0]
        phases[each.elements] = -np.angle((each.incoming @ reaching) * (leaving @ each.outgoing))
    return phases
