"""The scorecard's rows, and the numbers that explain them, for the chapter on Section V."""

import pandas as pd

from twdm.illustrations import page
from twdm.illustrations.patterns import bearing
from twdm.illustrations.scorecard import paper_scorecard
from twdm.scenario import Scenario
from twdm.scenario.batch import Batch
from twdm.scenario.geometry import Layout
from twdm.scenario.placement import BOB, EVE, RIS1


def verdicts(*claims: str) -> None:
    """Show the scorecard's rows for some claims."""
    rows = (paper_scorecard()[claim] for claim in claims)
    cells = [(row.claim, row.measured, f"**{row.verdict}**") for row in rows]
    page.table(pd.DataFrame(cells, columns=["The paper finds", "Measured here", "Verdict"]))


def side_lobes(scenario: Scenario) -> tuple[float, float]:
    """Eve's angle from RIS-1's beam to Bob, in degrees, and the change of M that takes her from null to null.

    The surface's response toward her is a Dirichlet kernel, whose nulls in M lie 1/Δu apart.
    """
    layout = Layout(Batch.of(scenario))
    angle = abs(bearing(layout, RIS1, BOB) - bearing(layout, RIS1, EVE))
    return angle, float(1 / abs(layout.leg(RIS1, BOB).frequency - layout.leg(RIS1, EVE).frequency))
