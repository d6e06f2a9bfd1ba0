"""Figure 7: secrecy sum rate over both power-allocation factors."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from twdm import plotting
from twdm.figures.tables import allocated, with_beams_held
from twdm.inputs.setup import FigureSetup

_AXIS_LABELS = {"xlabel": r"$\beta_1$ (Alice)", "ylabel": r"$\beta_2$ (Bob)"}
_FACETS = 21
# As shares of the peak. The top is nearly flat, and even steps would not show where it lies.
_LEVELS = np.array([0, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.995, 1])


def compute(setup: FigureSetup) -> pd.DataFrame:
    """The SSR at each pair of β (``fixed``), then the pair that the 2-D search chooses (``es-2d``)."""
    scenario = setup.scenario
    alice, bob = np.meshgrid(setup.axes["beta_alice_values"], setup.axes["beta_bob_values"], indexing="ij")
    surface = with_beams_held(scenario, alice.ravel(), bob.ravel())
    return pd.concat([surface, allocated(scenario, ["es-2d"], [scenario.ris_elements])], ignore_index=True)


@plotting.styled
def plot(table: pd.DataFrame, setup: FigureSetup) -> Figure:
    figure, (spare, flat) = plotting.subplots(1, 2, height=3.4, width_ratios=[1.2, 1])
    relief: Any = figure.add_subplot(spare.get_subplotspec(), projection="3d")
    spare.remove()

    points, best = (table[table["power_allocation"] == method] for method in ("fixed", "es-2d"))
    rates = points.pivot_table("ssr", "beta_bob", "beta_alice")
    alice, bob = np.meshgrid(rates.columns, rates.index)
    levels = _LEVELS * (table["ssr"].max() or 1)
    scale = {"norm": BoundaryNorm(levels, 256, clip=True), "cmap": "viridis"}
    if min(rates.shape) > 1:
        mesh = {"rcount": _FACETS, "ccount": _FACETS, "edgecolor": "white", "linewidth": 0.2}
        relief.plot_surface(alice, bob, rates.to_numpy(), **mesh, **scale)
        colours = flat.contourf(alice, bob, rates, levels, **scale)
    else:  # a line or a point has no area to fill
        relief.scatter(alice, bob, rates, c=rates.to_numpy().ravel(), **scale)
        colours = flat.scatter(alice, bob, c=rates, **scale)

    beta_alice, beta_bob, ssr = best[["beta_alice", "beta_bob", "ssr"]].iloc[0]
    label = rf"2-D search: {ssr:.2f} bit/s/Hz at $\beta_1$ = {beta_alice:.3f}, $\beta_2$ = {beta_bob:.3f}"
    marker = plotting.line("es-2d", label=label, linestyle="", markersize=9, markeredgecolor="black")
    flat.plot(beta_alice, beta_bob, clip_on=False, zorder=5, **marker)
    flat.set(box_aspect=1, **_AXIS_LABELS)
    figure.colorbar(colours, ax=flat, label="SSR (bit/s/Hz), uneven steps", shrink=0.8, format="%.3g")

    relief.view_init(elev=22, azim=-28)
    relief.set_box_aspect((1, 1, 0.9), zoom=0.9)
    name = plotting.SCHEMES[setup.scenario.beamformer].label
    relief.set(title=f"SSR of {name} (bit/s/Hz)", zlim=(levels[0], levels[-1]), **_AXIS_LABELS)
    relief.tick_params(pad=-1)
    relief.locator_params(nbins=4)
    plotting.legend(figure)
    return figure
