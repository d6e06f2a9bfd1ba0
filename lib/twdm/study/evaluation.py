"""The rates and the hardware settings of one scenario."""

from twdm import engine
from twdm.arrays import Complex
from twdm.scenario import Scenario
from twdm.scenario.batch import Batch
from twdm.scenario.outcome import Design, Result
from twdm.scenario.placement import ALICE, BOB
from twdm.study import matrices
from twdm.study.channels import Channels
from twdm.study.points import Progress, evaluate_points
from twdm.study.subject import Subject


def evaluate(
    scenario: Scenario,
    *,
    channels: Channels | None = None,
    design: Design | None = None,
    progress: Progress | None = None,
) -> Result:
    """The secrecy sum rate of a scenario, the three rates behind it, and the power split used.

    ``channels`` replace the scenario's sizes, places and gains; it still gives the powers, noise, β and
    impairments. They have no angles, so ``phases`` defaults to ``aligned``, and a method that needs angles
    is refused. A ``design`` replaces the scenario's own, with its phases rounded to any ``phase_bits``; it is
    refused if it exceeds a power budget or amplifies. With either, the rates are those of log-det receivers
    at Alice and Bob, and of the optimal Eve.

    Anything random is averaged, and ``progress(done, total)`` is called as the trials finish.
    """
    batch, subject = _prepared(scenario, channels, design)
    return Result(*evaluate_points(batch, 1, subject, progress)[:, 0].tolist())


def design(scenario: Scenario, *, channels: Channels | None = None) -> Design:
    """The precoders, after power allocation, and the surfaces' reflection coefficients.

    ``channels`` act as in :func:`evaluate`. Where anything is random, this is the design of the first draw.
    """
    batch, subject = _prepared(scenario, channels, None)
    if subject.needs_matrices(batch):
        return matrices.design(batch, subject)
    if scenario.beamformer == "multistream":
        from twdm import multistream

        return multistream.design(scenario.replace(phases="gpg"))

    solution = engine.solve(scenario)
    network = solution.network

    def precoders(node: str) -> list[Complex]:
        return [network.basis(node) @ column.reshape(-1, 1) for column in solution.sent(node)]

    return Design(*precoders(ALICE), *precoders(BOB), *network.reflections())


def _prepared(scenario: Scenario, channels: Channels | None, design: Design | None) -> tuple[Batch, Subject]:
    subject = Subject(channels, design)
    batch = Batch.of(subject.fitted(scenario))
    if isinstance(channels, matrices.Estimate):
        batch = Batch.of(batch, csi_error_db=None, eve_angle_error_deg=0.0)
    subject.require_possible(batch.values)
    return batch, subject
