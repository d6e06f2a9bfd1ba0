"""Extension 1: the secrecy sum rate over Eve's position, for the paper's Eve and the optimal one."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from twdm import plotting
from twdm.arrays import Complex
from twdm.inputs.setup import FigureSetup
from twdm.scenario import Scenario, placement
from twdm.scenario.batch import Batch
from twdm.scenario.placement import ALICE, ASSUMED_EVE, EVE
from twdm.study.points import RESULT_FIELDS, evaluate_points

EVE_TITLES = {"zf-mrc": "The paper's Eve (ZF-MRC)", "optimal": "The optimal Eve"}
# The map's side over the extent of the other nodes.
_MARGIN = 1.6


def compute(setup: FigureSetup) -> pd.DataFrame:
    """The SSR with Eve at the centre of each cell, and the beams designed for her there.

    The rate is missing where she would stand on another node.
    """
    nodes = np.array(list(_fixed_nodes(setup.scenario).values()))
    count, side = setup.options["map_points"], _MARGIN * max(np.ptp(nodes.real), np.ptp(nodes.imag))
    centre = (nodes.real.min() + nodes.real.max()) / 2 + 1j * (nodes.imag.min() + nodes.imag.max()) / 2
    steps = side / count * (np.arange(count) - (count - 1) / 2)
    places = (centre + steps + 1j * steps[:, None]).ravel()
    assumed = places * np.exp(1j * np.radians(setup.scenario.eve_angle_error_deg))
    apart = np.abs(np.array([places, assumed])[..., None] - nodes).min(axis=(0, 2)) > 1e-6 * side

    def one_map(receiver: str) -> pd.DataFrame:
        eve = {"distance_eve_m": np.abs(places[apart]), "angle_eve_deg": np.angle(places[apart], deg=True)}
        batch = Batch.of(setup.scenario, eve_receiver=receiver, **eve)
        ssr = np.full(len(places), np.nan)
        ssr[apart] = evaluate_points(batch, int(apart.sum()))[RESULT_FIELDS.index("ssr")]
        return pd.DataFrame({"eve_receiver": receiver, "x_m": places.real, "y_m": places.imag, "ssr": ssr})

    return pd.concat(map(one_map, EVE_TITLES), ignore_index=True)


@plotting.styled
def plot(table: pd.DataFrame, setup: FigureSetup) -> Figure:
    figure, panels = plotting.subplots(1, 2, height=4.4, sharey=True)
    for axes, (receiver, title) in zip(panels, EVE_TITLES.items(), strict=True):
        cells = table[table["eve_receiver"] == receiver]
        x, y, ssr = (
            cells[name].to_numpy().reshape(setup.options["map_points"], -1) for name in ("x_m", "y_m", "ssr")
        )
        colours = axes.pcolormesh(x, y, ssr, vmin=0, vmax=table["ssr"].max() or 1, rasterized=True)
        for node, place in _fixed_nodes(setup.scenario).items():
            axes.plot(place.real, place.imag, "o", color="white", markeredgecolor="black")
            axes.annotate(
                node,
                (place.real, place.imag),
                (0, -13 if node == ALICE else 6),
                textcoords="offset points",
                ha="center",
                fontsize=9,
                path_effects=[withStroke(linewidth=2, foreground="white")],
            )
        axes.set(title=title, xlabel="Eve's x (m)", aspect="equal")
    panels[0].set_ylabel("Eve's y (m)")
    name = plotting.SCHEMES[setup.scenario.beamformer].label
    figure.colorbar(colours, ax=panels, location="bottom", aspect=40, label=f"{name}: SSR (bit/s/Hz)")
    return figure


def _fixed_nodes(scenario: Scenario) -> dict[str, Complex]:
    places = placement.positions(dict(scenario))
    return {node: place for node, place in places.items() if node not in (EVE, ASSUMED_EVE)}
