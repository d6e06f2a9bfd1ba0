"""Receive combiners: the matched filter of Max-SV, and ZF-MRC at Eve, Alice and Bob."""

from collections.abc import Mapping, Sequence

import numpy as np

from twdm.arrays import NULLED, VANISHING, Array, Real, combine, norm, project_out, scale, unit, unit_phase
from twdm.engine.beams import Beams
from twdm.engine.channels import Network
from twdm.scenario.batch import PARTNER
from twdm.scenario.placement import ALICE, BOB


def zero_forcing(directions: Sequence[Real]) -> list[Array]:
    """v_k = (I − A₋ₖA₋ₖ⁺)h_k ``[..., K]`` for each unit direction h_k, A₋ₖ holding the others.

    A branch is zero (dropped) where its direction lies in the span of the others.
    """
    branches = (project_out(h, [*directions[:k], *directions[k + 1 :]]) for k, h in enumerate(directions))
    return [scale(norm(branch) > VANISHING, branch) for branch in branches]


def partner_combiner(network: Network, beams: Mapping[str, Beams], node: str) -> Array:
    """Alice's or Bob's combiner ``[..., K]``: the left singular vector under Max-SV, otherwise ZF-MRC."""
    sender = PARTNER[node]
    if network.batch["beamformer"] == "max-sv":
        return unit(network.channel(sender, node) @ beams[sender].message)
    return _zf_mrc(network, beams, node, {sender: np.ones(())})


def eve_combiner(network: Network, beams: Mapping[str, Beams], eve: str) -> Array:
    """Eve's ZF-MRC combiner ``[..., K]``, phased on the sum of both messages at the scenario's β."""
    batch = network.batch
    # With both β at zero the weights are 0/0; they take their limit along β1 = β2.
    silent = (batch.beta(ALICE) == 0) & (batch.beta(BOB) == 0)
    levels = {node: np.sqrt(np.where(silent, 1, batch.beta(node)) * batch.power(node)) for node in PARTNER}
    return _zf_mrc(network, beams, eve, levels)


def _zf_mrc(network: Network, beams: Mapping[str, Beams], node: str, levels: Mapping[str, Real]) -> Array:
    """v = Σ_k (z_k/|z_k|)·v_k, where z_k is the message amplitude that arrives from direction k.

    ``levels`` holds each sender's amplitude √(βP). Where every branch drops, v is a matched filter.
    """
    channels = {sender: network.channel(sender, node) for sender in levels}
    signals: dict[str, Array] = {}
    strengths: dict[str, Real] = {}
    for sender, channel in channels.items():
        for source, path in channel.paths.items():
            # A direct path carries one message, so its phase does not depend on the level, which may be zero.
            level = 1.0 if source == sender else levels[sender]
            signals[source] = signals.get(source, 0) + level * path.carries(beams[sender].message)
            strengths[source] = strengths.get(source, 0) + level * np.abs(path.amplitude)

    phases = [unit_phase(signal, NULLED * strengths[source]) for source, signal in signals.items()]
    # A surface with Θ = 0 is nulled like any other, but its own branch carries nothing, and gets no weight.
    sources = dict.fromkeys((*signals, *network.batch.standing_surfaces))
    branches = zero_forcing([network.directions[node][source] for source in sources])
    combiner = combine(phases, branches[: len(phases)])
    dropped = norm(combiner) == 0
    if dropped.any():
        messages = [
            scale(levels[sender], channel @ beams[sender].message) for sender, channel in channels.items()
        ]
        combiner = combiner + scale(dropped, _matched_filter(messages))
    return unit(combiner) if network.batch["combiner_noise"] == "scaled" else combiner


def _matched_filter(messages: Sequence[Array]) -> Array:
    """The unit vector along the messages' sum.

    If they cancel it lies along either one, and if nothing arrives it looks at the first sender. It is
    never zero, which would read as a receiver that hears nothing.
    """
    first = messages[0]
    matched = unit(sum(messages[1:], first), VANISHING * norm(first))
    for fallback in (unit(first), np.eye(first.shape[-1])[0]):
        matched = matched + scale(norm(matched) == 0, fallback)
    return matched
