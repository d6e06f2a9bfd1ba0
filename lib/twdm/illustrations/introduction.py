"""The picture of the introduction: directional modulation before any surface is added."""

import numpy as np
from matplotlib.figure import Figure

from twdm import plotting
from twdm.arrays import Real
from twdm.illustrations.patterns import ANGLES_DEG, mark_nodes, pattern
from twdm.scenario import Scenario
from twdm.scenario.batch import Batch
from twdm.scenario.geometry import Layout
from twdm.scenario.placement import ALICE, BOB, EVE
from twdm.study.evaluation import design


def listener_rate(scenario: Scenario, angles_deg: Real) -> Real:
    """The rate ``[angles]`` of Alice's message, on the direct path, at a copy of Bob in each direction."""
    batch, beams = Batch.of(scenario), design(scenario)
    gain = Layout(batch).leg(ALICE, BOB).gain
    message, jamming = (
        gain * pattern(beam, scenario.spacing_wavelengths, angles_deg)
        for beam in (beams.message_alice, beams.jamming_alice)
    )
    return np.log2(1 + message / (jamming + batch.noise(BOB)))


@plotting.styled
def rate_by_direction(scenario: Scenario) -> Figure:
    """That rate with and without artificial noise."""
    figure, axes = plotting.subplots(height=3.3)
    plain = listener_rate(scenario.replace(beta=1), ANGLES_DEG)
    axes.plot(ANGLES_DEG, plain, "--", color=plotting.COLOURS["grey"], label="Message beam alone")
    label = f"With {1 - scenario.beta_alice:.0%} of the power in artificial noise"
    axes.plot(ANGLES_DEG, listener_rate(scenario, ANGLES_DEG), color=plotting.COLOURS["blue"], label=label)
    mark_nodes(axes, Layout(Batch.of(scenario)), ALICE, (BOB, EVE))
    axes.set(xlabel="Direction of the listener from Alice (degrees)", ylabel="Rate (bit/s/Hz)")
    plotting.from_zero(axes, plain.max())
    plotting.legend(figure)
    return figure
