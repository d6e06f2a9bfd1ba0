"""Extension 7: the secrecy sum rate under Rician fading, and with errors in the designer's channels."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from twdm import plotting
from twdm.figures.drawing import at_setup_width
from twdm.figures.tables import swept
from twdm.inputs.setup import FigureSetup

#: Each curve's keys and label, by the scheme whose look it takes.
_CASES = {
    "max-sv": ({"beamformer": "max-sv", "phases": "gpg"}, "Max-SV, GPG"),
    "max-slnr": ({"beamformer": "max-slnr", "phases": "gpg"}, "Max-SLNR, GPG"),
    "aligned": ({"beamformer": "max-sv", "phases": "aligned"}, "Max-SV, aligned phases"),
    "none": ({"beamformer": "max-sv", "surfaces": "none"}, "Max-SV, no RIS"),
}
_PANELS = {
    "rician_k_db": ("Fading, perfectly known", "Rician factor K (dB)"),
    "csi_error_db": ("Line of sight, known with error", "Error over the leg's power (dB)"),
}


def compute(setup: FigureSetup) -> pd.DataFrame:
    """The mean SSR against the optimal Eve and its standard error, along one key at a time."""
    sizes = {key: setup.axes[key][0] for key in ("antennas", "ris_elements")}
    scenario = setup.scenario.replace(trials=setup.options["draws"], **sizes)
    tables = [
        swept(scenario.replace(**keys), **{key: setup.axes[key]})
        .rename(columns={key: "value"})
        .assign(key=key, case=case)
        for key in _PANELS
        for case, (keys, _) in _CASES.items()
    ]
    return pd.concat(tables, ignore_index=True)[["key", "value", "case", "ssr", "ssr_stderr"]]


@at_setup_width
def plot(table: pd.DataFrame, setup: FigureSetup) -> Figure:
    figure, panels = plotting.rate_panels([title for title, _ in _PANELS.values()], "")
    for axes, (key, (_, xlabel)) in zip(panels, _PANELS.items(), strict=True):
        for case, (_, label) in _CASES.items():
            rows = table[(table["key"] == key) & (table["case"] == case)]
            curve, look = rows[np.isfinite(rows["value"])], plotting.line(case, label=label)
            axes.plot(curve["value"], curve["ssr"], markevery=plotting.staggered(len(curve)), **look)
            band = curve["ssr"] - 2 * curve["ssr_stderr"], curve["ssr"] + 2 * curve["ssr_stderr"]
            axes.fill_between(curve["value"], *band, color=look["color"], alpha=0.2, linewidth=0)
            # "Off" and Rayleigh fading have no place on the x axis, so they are drawn as levels.
            for level in rows["ssr"].drop(curve.index):
                axes.axhline(level, color=look["color"], linewidth=0.8)
        axes.set_xlabel(xlabel)
        plotting.from_zero(axes, table["ssr"].max())
    plotting.legend(figure, columns=2)
    return figure
