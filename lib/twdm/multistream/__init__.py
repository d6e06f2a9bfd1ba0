"""Precoders, jamming and surface phases, designed together against the optimal Eve. Not in the paper."""

from twdm.multistream.bound import bound_holds, upper_bounds
from twdm.multistream.search import solve
from twdm.scenario import Scenario
from twdm.scenario.outcome import Design, Result

__all__ = ["bound_holds", "design", "evaluate", "solve", "upper_bounds"]


def evaluate(scenario: Scenario) -> Result:
    """The rates of the multistream design. Each β is the share of that power budget in the message."""
    return solve(scenario)[1].result()


def design(scenario: Scenario) -> Design:
    """The matrices and reflection coefficients behind :func:`evaluate`."""
    return solve(scenario)[1].design()
