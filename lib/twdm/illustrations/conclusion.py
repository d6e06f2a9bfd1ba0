"""What each of the paper's ideas is worth, for the chapter on Section VI."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from twdm import plotting
from twdm.engine import BEAMFORMERS
from twdm.scenario import Scenario
from twdm.study.evaluation import evaluate

#: Each step keeps the changes of those before it.
STEPS: dict[str, dict[str, Any]] = {
    "No RIS, equal allocation": {"surfaces": "none", "power_allocation": "equal"},
    "Add RIS-2, random phases": {"surfaces": "ris2", "phases": "random"},
    "Set its phases by GPG": {"phases": "gpg"},
    "Add RIS-1, with GPG": {"surfaces": "both"},
    "Allocate power by HICF": {"power_allocation": "hicf"},
}


def ladder(scenario: Scenario) -> pd.DataFrame:
    """The SSR after each step, with a column for each beamformer."""
    rates = {}
    for step, changes in STEPS.items():
        scenario = scenario.replace(**changes)
        rates[step] = {name: evaluate(scenario.replace(beamformer=name)).ssr for name in BEAMFORMERS}
    return pd.DataFrame(rates).T


@plotting.styled
def ladder_bars(rates: pd.DataFrame) -> Figure:
    """The table of :func:`ladder`, read from the top down."""
    figure, axes = plotting.subplots(height=3.6)
    for name, shift in zip(BEAMFORMERS, (-0.19, 0.19), strict=True):
        bars = axes.barh(
            [step + shift for step in range(len(rates))], rates[name], 0.38, **plotting.bar(name)
        )
        axes.bar_label(bars, fmt="%.1f", padding=3, size=9)
    axes.set_yticks(range(len(rates)), rates.index)
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    axes.margins(x=0.08)
    axes.set_xlabel(plotting.SSR_LABEL)
    plotting.legend(figure)
    return figure
