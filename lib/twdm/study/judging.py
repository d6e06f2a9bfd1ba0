"""The verdict on a design from anywhere: log-det receivers at Alice and Bob, and the optimal Eve."""

from collections.abc import Mapping

import numpy as np

from twdm.arrays import Complex, Real, power
from twdm.model import Network, phases
from twdm.model.channels import Legs, Reflections
from twdm.model.solution import named
from twdm.scenario.batch import PARTNER, Batch
from twdm.scenario.outcome import Design
from twdm.scenario.placement import ALICE, BOB, EVE, RIS1, RIS2

# Room for the rounding of a file in single precision.
_SLACK = 1e-6
_REFLECTIONS = {RIS1: "reflection_ris1", RIS2: "reflection_ris2"}


def log_det_merits(
    network: Network, messages: Mapping[str, Complex], jamming: Mapping[str, Complex]
) -> dict[str, Real]:
    """The figures of merit ``[...]`` of precoders ``[..., antennas, streams]`` in √W."""
    r_a, r_b, r_e = (network.log_det_rate(node, messages, jamming) for node in (ALICE, BOB, EVE))
    shares = [power(messages[node]).sum(axis=(-2, -1)) / network.batch.power(node) for node in PARTNER]
    return named(r_a, r_b, r_e, np.minimum(shares[0], 1), np.minimum(shares[1], 1))


def judged(batch: Batch, legs: Legs, design: Design) -> dict[str, Real]:
    """The figures of merit of a design. One that the hardware could not run raises ``ValueError``."""
    messages = {ALICE: design.message_alice, BOB: design.message_bob}
    jamming = {ALICE: design.jamming_alice, BOB: design.jamming_bob}
    for node, partner in PARTNER.items():
        antennas = legs[node, partner].shape[-1]
        for kind, precoder in (("message", messages[node]), ("jamming", jamming[node])):
            if len(precoder) != antennas:
                raise ValueError(
                    f"{kind}_{node.lower()} has the shape {list(precoder.shape)}, but {node} has {antennas} "
                    "antennas; give [antennas, streams]"
                    + ", which its transpose would fit"
                    * (precoder.shape[1] == antennas)
                )
        _require_within_budget(node, power(messages[node]).sum() + power(jamming[node]).sum(), batch)
    return log_det_merits(Network(batch, legs, _reflections(batch, legs, design), None), messages, jamming)


def _require_within_budget(node: str, watts: float, batch: Batch) -> None:
    budget = float(np.min(batch.power(node)))
    if not watts <= budget * (1 + _SLACK):
        raise ValueError(
            f"{node}'s message and jamming take {watts:.7g} W together, which is {watts - budget:.3g} W "
            f"({10 * np.log10(watts / budget):.3g} dB) over the budget of {budget:.7g} W "
            f"(power_{node.lower()}_dbm={10 * np.log10(budget) + 30:.6g}); precoders are in √W"
        )


def _reflections(batch: Batch, legs: Legs, design: Design) -> Reflections:
    """The design's Θ on each surface that is switched on, at the resolution of the hardware."""
    reflections = {}
    for ris in batch.surfaces:
        name = _REFLECTIONS[ris]
        if not (theta := getattr(design, name)).any():
            continue
        if (ALICE, ris) not in legs:
            raise ValueError(f"the design sets {name}, but the channels have no legs for {ris}")
        if len(theta) != (elements := legs[ALICE, ris].shape[-2]):
            raise ValueError(f"{name} has {len(theta):,} entries, but {ris} has {elements:,} elements")
        if not (largest := np.abs(theta).max()) <= 1 + _SLACK:
            raise ValueError(
                f"{name} has an entry of modulus {largest:.7g}, which is {largest - 1:.3g} above one; "
                "a passive surface cannot amplify. For phases φ, give exp(jφ)"
            )
        if batch["phase_bits"] is not None:
            theta = np.abs(theta) * np.exp(1j * phases.quantised(np.angle(theta), batch["phase_bits"]))
        reflections[ris] = theta
    return reflections
