"""The errata of Sections II and III. Each function takes one scenario with GPG phases and a fixed β."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import eigh

from twdm import engine
from twdm.arrays import Array, Complex, Real, unit
from twdm.claims.errata.effect import Effect
from twdm.engine import Solution, receivers
from twdm.engine.beams import Beams
from twdm.engine.channels import Network
from twdm.proofs.printed import half_angle_phase
from twdm.scenario import Scenario
from twdm.scenario.batch import PARTNER, Batch
from twdm.scenario.geometry import Layout, offsets
from twdm.scenario.placement import ALICE, BOB, EVE
from twdm.study.evaluation import evaluate

_PHASES = np.exp(2j * np.pi * np.arange(72) / 72)


def array_gain(scenario: Scenario) -> Effect:
    """Unit-norm steering vectors alone, against M-fold gain on each leg that meets a surface."""
    return _between(scenario, "array_gain", "none", "ris")


def combiner_noise(scenario: Scenario) -> Effect:
    """σ² after a combiner v, against σ²‖v‖²."""
    return _between(scenario, "combiner_noise", "printed", "scaled")


def eve_rate(scenario: Scenario) -> Effect:
    """The leakage of (20), against all that Eve's array can learn."""
    return _between(scenario, "eve_receiver", "zf-mrc", "optimal")


def own_echo(scenario: Scenario) -> Effect:
    """No echo, against a node's own artificial noise coming back from the surfaces uncancelled."""
    solution = engine.solve(scenario)
    network, noise = solution.network, solution.noise.copy()
    for index, node in enumerate((ALICE, BOB)):
        echo = 0j
        for name, surface in network.surfaces.items():
            (response,) = surface.responses([network.layout.turn(node, name, node)])
            direction, gain = network.directions[node][name], network.layout.leg(node, name).gain
            sent, heard = direction @ solution.sent(node)[1], np.vdot(solution.combiners[node], direction)
            echo += heard * gain * response * sent
        noise[index] += abs(echo) ** 2
    return Effect(_ssr(solution), _ssr(replace(solution, noise=noise)))


def noise_symbol(scenario: Scenario) -> Effect:
    """A constant vector, which every receiver subtracts, against Gaussian artificial noise."""
    solution = engine.solve(scenario)
    silent = {node: Beams(beams.message, 0 * beams.jamming) for node, beams in solution.beams.items()}
    return Effect(_ssr_with(solution, silent), _ssr(solution))


def half_angle(scenario: Scenario) -> Effect:
    """The phases of (31) and (33), against −arg(e^{jθ1} + e^{jθ2})."""
    layout = Layout(Batch.of(scenario))
    places = 2 * np.pi * offsets(scenario.ris_elements)
    surfaces = {
        name: _Phases(
            half_angle_phase(*(places * layout.turn(node, name, PARTNER[node]) for node in PARTNER))
        )
        for name in layout.batch.surfaces
    }
    return Effect(_ssr(engine.solve_network(Network(layout, surfaces))), evaluate(scenario).ssr)


def projector(scenario: Scenario) -> Effect:
    """Bob's artificial noise projected off Alice's message beam, against off his own."""
    solution = engine.solve(scenario)
    network = solution.network
    wrong = network.basis(ALICE) @ solution.beams[ALICE].message
    toward_eve = network.basis(BOB) @ network.directions[BOB][EVE]
    jamming = unit(toward_eve - wrong * np.vdot(wrong, toward_eve))
    # The part outside the span of Bob's steering vectors reaches no one.
    bob = Beams(solution.beams[BOB].message, network.basis(BOB).conj().T @ jamming)
    return Effect(_ssr_with(solution, {**solution.beams, BOB: bob}), _ssr(solution))


def jamming_path(scenario: Scenario) -> Effect:
    """Artificial noise aimed along the direct path to Eve, against along her whole channel."""

    def aimed(network: Network, node: str, beams: Beams) -> Beams:
        null_space = np.eye(len(beams.message)) - np.outer(beams.message, beams.message.conj())
        return Beams(beams.message, np.linalg.svd(_matrix(network, node, EVE) @ null_space).Vh[0].conj())

    return _against_beams(scenario, aimed)


def slnr_first_hop(scenario: Scenario) -> Effect:
    """The SLNR of (60), against that of the whole channels to the partner and to Eve."""

    def end_to_end(network: Network, node: str, beams: Beams) -> Beams:
        batch = network.batch
        wanted, leaked = (_matrix(network, node, end) for end in (PARTNER[node], EVE))
        snr = batch.beta(node) * batch.power(node) / batch.noise(EVE)
        leakage = snr * leaked.conj().T @ leaked + np.eye(len(beams.message))
        message = unit(eigh(wanted.conj().T @ wanted, leakage)[1][:, -1])
        turn = np.angle(network.directions[node][PARTNER[node]] @ message)
        return Beams(message * np.exp(-1j * turn), beams.jamming)

    return _against_beams(scenario, end_to_end)


def equal_gain(scenario: Scenario) -> Effect:
    """Weights of modulus one, against each branch's signal over its noise power. Both use σ²‖v‖²."""
    solution = engine.solve(scenario.replace(combiner_noise="scaled"))
    network = solution.network

    def maximum_ratio(node: str, senders: Sequence[str]) -> Array:
        # Branch k passes ‖v_k‖² times the amplitude that arrives, and noise of power σ²‖v_k‖².
        arriving: dict[str, Array] = {}
        for sender in senders:
            for source, path in network.channel(sender, node).paths.items():
                arriving[source] = arriving.get(source, 0) + path.carries(solution.sent(sender)[0])
        branches = receivers.zero_forcing([network.directions[node][source] for source in arriving])
        return unit(np.array(list(arriving.values())) @ np.array(branches))

    combiners = {**solution.combiners, EVE: maximum_ratio(EVE, (ALICE, BOB))}
    if scenario.beamformer == "max-slnr":
        combiners |= {node: maximum_ratio(node, [partner]) for node, partner in PARTNER.items()}
    return Effect(_ssr(solution), _ssr_with(solution, solution.beams, combiners))


def phase_reference(scenario: Scenario) -> Effect:
    """The phase of Bob's beam that moves the rate most, against the phase that this library fixes."""
    solution = engine.solve(scenario)
    bob, fixed = solution.beams[BOB], _ssr(solution)
    rates = [
        _ssr_with(solution, {**solution.beams, BOB: Beams(turn * bob.message, bob.jamming)})
        for turn in _PHASES
    ]
    return Effect(max(rates, key=lambda rate: abs(rate - fixed)), fixed)


@dataclass(frozen=True)
class _Phases:
    """A surface with given phases ``[M]``, summed element by element."""

    phases: Real

    def responses(self, turns: Sequence[Real]) -> list[Array]:
        places = 2 * np.pi * offsets(len(self.phases))
        return [np.asarray(np.exp(1j * (self.phases + turn * places)).mean()) for turn in turns]

    def reflection(self) -> Complex:
        return np.asarray(np.exp(1j * self.phases))


def _between(scenario: Scenario, key: str, printed: str, corrected: str) -> Effect:
    return Effect(*(evaluate(scenario.replace(**{key: choice})).ssr for choice in (printed, corrected)))


def _against_beams(scenario: Scenario, redesign: Callable[[Network, str, Beams], Beams]) -> Effect:
    solution = engine.solve(scenario)
    beams = {node: redesign(solution.network, node, solution.beams[node]) for node in PARTNER}
    return Effect(_ssr(solution), _ssr_with(solution, beams))


def _matrix(network: Network, start: str, end: str) -> Array:
    return np.column_stack(network.channel(start, end).columns())


def _ssr(solution: Solution) -> float:
    return float(solution.figures_of_merit()["ssr"])


def _ssr_with(
    solution: Solution, beams: Mapping[str, Beams], combiners: Mapping[str, Array] | None = None
) -> float:
    """The SSR with other beams. Unless combiners are given, the receivers adapt to the beams."""
    network = solution.network
    if combiners is None:
        combiners = {node: receivers.partner_combiner(network, beams, node) for node in PARTNER}
        combiners[EVE] = receivers.eve_combiner(network, beams, EVE)
    return _ssr(replace(solution, beams=beams, gains=engine.link_gains(network, beams, combiners, EVE)))
