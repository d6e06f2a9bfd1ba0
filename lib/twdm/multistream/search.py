"""The multistream design of one scenario: precoders under GPG phases first, then the phases with them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from twdm import engine
from twdm.arrays import Complex, power
from twdm.engine import surfaces
from twdm.engine.channels import Network
from twdm.multistream import starts
from twdm.multistream.newton import Ascent, Point
from twdm.multistream.objective import rates
from twdm.multistream.phases import Grouping, TunedSurface
from twdm.multistream.problem import Problem, departures_from_line_of_sight, responses_of
from twdm.scenario import Scenario, choices_of
from twdm.scenario.batch import PARTNER, Batch
from twdm.scenario.geometry import Layout
from twdm.scenario.outcome import Design, Result
from twdm.scenario.placement import EVE

# Each round of a race: Newton steps, the gain in nats below which a climb ends, and the starts that go on.
_Rounds = tuple[tuple[int, float, int], ...]
_LAST_CLIMB = (100, 1e-7)
_PRECODER_ROUNDS: _Rounds = ((8, 1e-3, 1), (*_LAST_CLIMB, 1))
_PHASE_ROUNDS: _Rounds = ((8, 1e-3, 3), (12, 1e-3, 1), (80, 1e-4, 1))
# A share of the power budget, and a gain in nats.
_IDLE, _WORTHWHILE = 1e-6, 1e-4


@dataclass(frozen=True)
class Solution:
    """A precoder in span coordinates, and the network with the phases that go with it."""

    network: Network
    precoder: Complex
    #: How many of the precoder's columns carry artificial noise.
    jamming: int
    #: R_a + R_b − R_e in nats against the assumed Eve.
    margin: float

    def result(self) -> Result:
        """The rates against the true Eve, and each message's share of its power budget."""
        problem, responses = Problem.of(self.network, EVE, self.jamming), responses_of(self.network, EVE)
        alice, bob, eve = np.maximum(rates(problem, self.precoder, responses) / np.log(2), 0).tolist()
        shares = np.minimum(power(self.precoder[..., self.jamming :]).sum(axis=(1, 2)), 1).tolist()
        return Result(max(alice + bob - eve, 0.0), alice, bob, eve, *shares)

    def design(self) -> Design:
        """Antenna weights and reflection coefficients. Message streams are orthogonal, strongest first."""
        network, weights = self.network, []
        for node, part in zip(PARTNER, self.precoder, strict=True):
            sent = np.sqrt(network.batch.power(node)) * network.basis(node) @ part[:-1]
            beams, amplitudes, _ = np.linalg.svd(sent[:, self.jamming :], full_matrices=False)
            weights += [beams * amplitudes, sent[:, : self.jamming]]
        return Design(*weights, *network.reflections())


def solve(scenario: Scenario) -> tuple[Solution, Solution]:
    """The best design found under GPG phases, and the best found with the phases free, which is no worse.

    Both are designed for the assumed Eve and, if ``phase_bits`` is set, for the rounded phases.
    """
    clashes = departures_from_line_of_sight(scenario)
    clashes += [] if scenario.csi_error_db is None else [f"csi_error_db={scenario.csi_error_db!r}"]
    if clashes:
        raise ValueError(
            f"the line-of-sight solver cannot be used with {' or '.join(clashes)}; "
            "use twdm.evaluate or twdm.design"
        )
    # A surface with Θ = 0 carries nothing, and only the paper's beamformers take notice of it.
    scenario = scenario.replace(absent_surfaces="dropped", phases="gpg")
    layout = Layout(Batch.of(scenario))
    gpg = Network(layout, surfaces.configure(layout))
    groupings = {name: Grouping.of(layout, name) for name in gpg.surfaces}
    shares = np.array([each.shares() for each in groupings.values()] or np.zeros((0, 3, 0)), dtype=complex)
    ascent = Ascent(Problem.of(gpg, layout.assumed_eve), shares)

    responses = responses_of(gpg, layout.assumed_eve)
    points = [ascent.held(precoder, responses) for precoder in starts.precoders(ascent.problem)]
    held = _no_worse_than_paper(ascent, _race(ascent, points, _PRECODER_ROUNDS), scenario)
    under_gpg = _finished(ascent, gpg, held)
    if not groupings:
        return under_gpg, under_gpg

    tuned = _race(ascent, starts.phase_settings(ascent, held), _PHASE_ROUNDS)
    network = Network(layout, _surfaces(groupings, tuned, scenario.phase_bits))
    # Rounding the phases moves the channels, so the precoders are fitted once more.
    refitted = ascent.climb(
        ascent.held(tuned.precoder, responses_of(network, layout.assumed_eve)), *_LAST_CLIMB
    )
    return under_gpg, max(under_gpg, _finished(ascent, network, refitted), key=lambda each: each.margin)


def _finished(ascent: Ascent, network: Network, point: Point) -> Solution:
    """The solution at a point, with further streams of jamming for as long as they help."""
    # Where one stream of jamming is idle, another would be too.
    while power(point.precoder[:, :-1, 0]).sum() > _IDLE and ascent.problem.jamming <= len(network.surfaces):
        wider = Ascent(ascent.problem.widened(), ascent.shares)
        precoder = starts.loosened(wider.problem, np.pad(point.precoder, ((0, 0), (0, 0), (1, 0))))
        rival = wider.climb(wider.held(precoder, point.responses), *_LAST_CLIMB)
        if rival.margin < point.margin + _WORTHWHILE:
            break
        ascent, point = wider, rival
    return Solution(network, point.precoder, ascent.problem.jamming, point.margin)


def _race(ascent: Ascent, points: Iterable[Point], rounds: _Rounds) -> Point:
    for steps, tolerance, survivors in rounds:
        climbed = [ascent.climb(point, steps, tolerance) for point in points]
        points = sorted(climbed, key=lambda point: -point.margin)[:survivors]
    return next(iter(points))


def _no_worse_than_paper(ascent: Ascent, best: Point, scenario: Scenario) -> Point:
    """Climb from any of the paper's designs, under any power allocation, that beats the best point so far."""
    problem = ascent.problem
    # One stream each way carries no more than this, so usually there is nothing to check.
    strongest = np.linalg.svd(problem.channels(best.responses)[:2], compute_uv=False)[:, 0]
    if best.margin >= np.log1p(strongest**2).sum():
        return best
    for beamformer in engine.BEAMFORMERS:
        for method in choices_of("power_allocation"):
            solution = engine.solve(Batch.of(scenario, beamformer=beamformer, power_allocation=method))
            rival = ascent.held(starts.of_paper(solution, problem), best.responses)
            if rival.margin > best.margin:
                loosened = ascent.held(starts.loosened(problem, rival.precoder), best.responses)
                best = _race(ascent, [rival, loosened], _PRECODER_ROUNDS)
    return best


def _surfaces(groupings: Mapping[str, Grouping], point: Point, bits: int | None) -> dict[str, TunedSurface]:
    assert point.offsets is not None
    return {
        name: TunedSurface(grouping, offsets, bits)
        for (name, grouping), offsets in zip(groupings.items(), point.offsets, strict=True)
    }
