"""Figure 4: secrecy sum rate against transmit power, with and without the surfaces."""

import pandas as pd
from matplotlib.figure import Figure

from twdm import plotting
from twdm.engine import BEAMFORMERS
from twdm.figures.drawing import at_setup_width
from twdm.figures.tables import swept
from twdm.inputs.setup import FigureSetup


def compute(setup: FigureSetup) -> pd.DataFrame:
    """The SSR of both beamformers at each power and surface size, with both surfaces and with none."""
    return swept(setup.scenario, beamformer=BEAMFORMERS, surfaces=("both", "none"), **setup.axes)


@at_setup_width
def plot(table: pd.DataFrame, setup: FigureSetup) -> Figure:
    sizes = table["ris_elements"].unique()
    figure, panels = plotting.rate_panels([f"M = {size:,}" for size in sizes], "Transmit power P (dBm)")
    for axes, size in zip(panels, sizes, strict=True):
        for turn, beamformer in enumerate(BEAMFORMERS):
            scheme = plotting.SCHEMES[beamformer]
            looks = {
                "both": plotting.line(beamformer),
                "none": plotting.line("none", label=f"{scheme.label}, no RIS", linestyle=scheme.dash),
            }
            curves = table[(table["ris_elements"] == size) & (table["beamformer"] == beamformer)]
            for surfaces, look in looks.items():
                curve = curves[curves["surfaces"] == surfaces]
                marks = plotting.staggered(len(curve), turn, len(BEAMFORMERS))
                axes.plot(curve["power_dbm"], curve["ssr"], markevery=marks, **look)
        plotting.from_zero(axes, table["ssr"].max())
    plotting.legend(figure, columns=2)
    return figure
