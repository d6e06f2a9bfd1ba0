"""The paper's two transmit designs: a message beam v and an artificial-noise beam w for Alice and Bob."""

from dataclasses import dataclass

import numpy as np

from twdm.arrays import (
    NULLED,
    VANISHING,
    Array,
    anywhere,
    combine,
    dominant_input,
    inner,
    norm,
    project_out,
    ridge_residuals,
    scale,
    stack,
    unit,
    unit_phase,
    unstack,
)
from twdm.engine.channels import Channel, Network
from twdm.scenario.batch import PARTNER
from twdm.scenario.placement import ALICE, BOB, EVE


@dataclass(frozen=True)
class Beams:
    """One transmitter's beams ``[..., K]``, of unit norm. ``jamming`` is zero where none can be formed."""

    message: Array
    jamming: Array


def max_sv(network: Network) -> dict[str, Beams]:
    """Max-SV: v is the channel's dominant right singular vector, and w ∝ (I − vvᴴ)h_e.

    Where H_a = H_bᵀ one decomposition serves both: Bob's beam is the conjugate of the left singular vector.
    """
    channel = network.channel(ALICE, BOB)
    alice = _strongest_mode(channel)
    arriving = unit(channel @ alice)
    bob = arriving.conj() if network.is_reciprocal else _strongest_mode(network.channel(BOB, ALICE))
    avoided = {ALICE: alice, BOB: bob}
    if network.borrowed_directions:
        # Alice's beam is along HᴴHv, a sum of her steering vectors.
        weights = [path.amplitude.conj() * inner(path.arrival, arriving) for path in channel.paths.values()]
        avoided[BOB] = unit(combine(weights, network.borrowed_directions))

    def beams(node: str, message: Array) -> Beams:
        toward_eve = network.directions[node][network.layout.assumed_eve]
        jamming = unit(project_out(toward_eve, [avoided[node]]), VANISHING)
        return Beams(_referenced(network, node, message), jamming)

    return {ALICE: beams(ALICE, alice), BOB: beams(BOB, bob)}


def _strongest_mode(channel: Channel) -> Array:
    # Path p has no part in a coordinate past p, at either end.
    paths = list(channel.paths.values())
    rank, size = len(paths), paths[0].departure.shape[-1]
    arrivals = [scale(path.amplitude, path.arrival[..., :rank]) for path in paths]
    columns = [combine([path.departure[..., k][()] for path in paths[k:]], arrivals[k:]) for k in range(rank)]
    return stack([*unstack(dominant_input(columns)), *[0.0] * (size - rank)])


def max_slnr(network: Network) -> dict[str, Beams]:
    """Max-SLNR for the message, and Max-LANSR for the artificial noise."""
    return {
        node: Beams(_referenced(network, node, _slnr_beam(network, node)), _lansr_beam(network, node))
        for node in PARTNER
    }


def _slnr_beam(network: Network, node: str) -> Array:
    """The dominant eigenvector of W²·Σ_p g_p h_p h_pᴴ, with W² = (I + ℓ·h_e h_eᴴ)⁻¹ and ℓ = βP·g_e/σe².

    It is W²Ax, where A has the columns √g_p·h_p and x maximises ‖WAx‖.
    """
    batch, layout, directions = network.batch, network.layout, network.directions[node]
    toward_eve = directions[layout.assumed_eve]
    leakage = (
        batch.beta(node) * batch.power(node) * layout.leg(node, layout.assumed_eve).gain / batch.noise(EVE)
    )
    shrink = 1 / np.sqrt(1 + leakage)
    once, twice = [], []
    for target in (PARTNER[node], *batch.standing_surfaces):
        amplitude = np.sqrt(layout.leg(node, target).gain)
        # W shrinks the part along h_e so far that rounding left in the rest could outweigh it.
        along = amplitude * inner(toward_eve, directions[target])
        across = project_out(directions[target], [toward_eve])
        across = scale(amplitude * (norm(across) > VANISHING), across)
        once.append(across + scale(shrink * along, toward_eve))
        twice.append(across + scale(shrink**2 * along, toward_eve))
    return unit(combine(unstack(dominant_input(once)), twice))


def _lansr_beam(network: Network, node: str) -> Array:
    """w ∝ (I + (1 − β)P/σ² · Σ_p g_p h_p h_pᴴ)⁻¹ h_e, with σ² the partner's noise."""
    batch, layout, directions = network.batch, network.layout, network.directions[node]
    jamming_to_noise = (1 - batch.beta(node)) * batch.power(node) / batch.noise(PARTNER[node])
    avoided = [
        scale(np.sqrt(jamming_to_noise * layout.leg(node, target).gain), directions[target])
        for target in (PARTNER[node], *batch.standing_surfaces)
    ]
    residual = ridge_residuals([*avoided, directions[layout.assumed_eve]])[-1]
    return unit(residual[..., : len(directions)])


def _referenced(network: Network, node: str, message: Array) -> Array:
    """The beam turned so that hᴴv > 0 toward the partner: Eve's MRC weights depend on this free phase.

    A beam with an exact null toward the partner takes its phase from RIS-1, or else from RIS-2.
    """
    directions = network.directions[node]
    reference = inner(directions[PARTNER[node]], message)
    for surface in network.batch.surfaces:
        if anywhere(nulled := abs(reference) <= NULLED):
            reference = np.where(nulled, inner(directions[surface], message), reference)
    return scale(unit_phase(reference).conj(), message)
