"""What an array sends in each direction, and axes that name the nodes along the directions."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from twdm import plotting
from twdm.arrays import Complex, Real
from twdm.model.channels import steering_vector
from twdm.scenario.geometry import Layout

#: A linear array cannot tell a direction from its mirror image in the array's axis, so half a turn is all.
ANGLES_DEG = np.linspace(0, 180, 1441)
FLOOR_DB = -50


def pattern(weights: Complex, spacing: float, angles_deg: Real = ANGLES_DEG) -> Real:
    """|h(θ)ᴴv|² ``[angles]`` for antenna weights v ``[N]`` at a spacing in wavelengths."""
    directions = steering_vector(weights.size, spacing * np.cos(np.radians(angles_deg)))
    gain: Real = np.abs(directions.conj() @ weights.ravel()) ** 2
    return gain


def decibels(ratio: Real) -> Real:
    """A power ratio in dB, with exact nulls kept finite."""
    return 10 * np.log10(np.maximum(ratio, 1e-30))


def bearing(layout: Layout, start: str, end: str) -> float:
    """The direction from one node to another, in degrees from the x axis, folded into 0 … 180."""
    return float(np.abs(np.angle(layout.positions[end] - layout.positions[start], deg=True)))


def mark_nodes(axes: Axes, layout: Layout, start: str, ends: Iterable[str]) -> None:
    """Make the x axis the direction from a node, with a named line toward each of some others."""
    bearings = {end: bearing(layout, start, end) for end in ends}
    axes.set(xlim=(-4, 184), xticks=range(0, 181, 45))
    axes.grid(False, axis="x")
    for end, angle in bearings.items():
        axes.axvline(angle, color=plotting.COLOURS["grey"], linewidth=0.7, zorder=1)
        axes.annotate(
            end,
            (angle, 1),
            (0, 2),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            ha="center",
            va="bottom",
            size=8,
        )
