"""The dense channels that a design's reflection coefficients make, and the links through them."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import block_diag

from twdm.arrays import Complex, Real
from twdm.linklevel.qpsk import Link
from twdm.model.channels import steering_vector
from twdm.scenario import Scenario
from twdm.scenario.batch import PARTNER, Batch
from twdm.scenario.geometry import Layout
from twdm.scenario.outcome import Design
from twdm.scenario.placement import ALICE, BOB, EVE, RIS1, RIS2


def link_to(receiver: str, scenario: Scenario, design: Design) -> Link:
    """The link to Alice or Bob for the partner's first stream, or to Eve for Alice's, with an MMSE receiver.

    Alice and Bob cancel their own signals. Eve hears both, and knows her channels.
    """
    if receiver not in (ALICE, BOB, EVE):
        raise ValueError(f"receiver: {receiver!r} is not allowed; give one of {ALICE}, {BOB}, {EVE}")
    layout = Layout(Batch.of(scenario))
    senders = (ALICE, BOB) if receiver == EVE else (PARTNER[receiver],)
    messages = {ALICE: design.message_alice, BOB: design.message_bob}
    jamming = {ALICE: design.jamming_alice, BOB: design.jamming_bob}
    return Link.with_mmse(
        np.hstack([next(_channels(layout, design, sender, receiver)) for sender in senders]),
        block_diag(*(messages[sender] for sender in senders)),
        block_diag(*(jamming[sender] for sender in senders)),
        float(layout.batch.noise(receiver)),
    )


def links_around(scenario: Scenario, design: Design, angles_deg: Real) -> Iterator[Link]:
    """Alice alone, heard by Eve's array at Bob's distance in each direction, with the design held."""
    batch = Batch.of(scenario, angle_eve_deg=angles_deg, distance_eve_m=scenario.distance_bob_m)
    for channel in _channels(Layout(batch), design, ALICE, EVE):
        yield Link.with_mmse(channel, design.message_alice, design.jamming_alice, float(batch.noise(EVE)))


def _channels(layout: Layout, design: Design, start: str, end: str) -> Iterator[Complex]:
    """H ``[antennas at end, antennas at start]`` for each place of the receiver."""
    batch, leg = layout.batch, layout.leg
    direct = leg(start, end)
    paths = [(np.sqrt(direct.gain), direct.frequency, direct.frequency)]
    reflections = {RIS1: design.reflection_ris1, RIS2: design.reflection_ris2}
    for name in batch.surfaces:
        first, second = leg(start, name), leg(name, end)
        response = _response(reflections[name], np.atleast_1d(layout.turn(start, name, end)))
        paths.append((np.sqrt(first.gain * second.gain) * response, first.frequency, second.frequency))
    table = np.array(np.broadcast_arrays(*(part for path in paths for part in path))).reshape(
        len(paths), 3, -1
    )
    for amplitudes, departures, arrivals in table.T:
        arriving = steering_vector(int(batch.elements(end)), arrivals.real)
        yield (arriving.T * amplitudes) @ steering_vector(int(batch.elements(start)), departures.real).conj()


def _response(reflection: Complex, turns: Real) -> Complex:
    """hᴴΘh for each turn. Folding the surface into a square needs 2√M exponentials a turn, not M."""
    elements = len(reflection)
    side = math.isqrt(elements - 1) + 1
    square = np.pad(reflection, (0, side**2 - elements)).reshape(side, side)
    phase, index = 2j * np.pi * turns[:, None], np.arange(side)
    rows = np.exp(phase * (side * index - (elements - 1) / 2))
    response: Complex = ((rows @ square) * np.exp(phase * index)).sum(axis=-1) / elements
    return response
