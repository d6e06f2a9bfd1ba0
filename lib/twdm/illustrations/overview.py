"""The scheme in one picture, for the landing page and the README.

``python -m twdm.illustrations.overview FILE.png`` writes the README's copy.
"""

from itertools import pairwise
from pathlib import Path

import click
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, Rectangle

from twdm import plotting
from twdm.plotting import COLOURS

# Places on the page, as complex numbers. The sketch is not to scale.
_ALICE, _BOB, _EVE, _RIS1, _RIS2 = 0.7 + 2.5j, 9.3 + 2.5j, 5 + 0.95j, 3.1 + 4.3j, 6.9 + 4.3j
_RADIUS = 0.52
_README_DPI = 130


@plotting.styled
def draw() -> Figure:
    """Alice and Bob, the three paths between them, and the noise that each sends toward Eve."""
    figure, axes = plotting.subplots(height=3.5)
    axes.set(xlim=(0, 10), ylim=(-0.15, 5.25), aspect="equal")
    axes.set_axis_off()

    _path(axes, [_ALICE, _BOB], "blue")
    for name, place in {"RIS-1": _RIS1, "RIS-2": _RIS2}.items():
        _path(axes, [_ALICE, place, _BOB], "green")
        _surface(axes, place, name)
    for sender in (_ALICE, _BOB):
        _noise(axes, sender, _EVE)
    for name, place, colour in (("Alice", _ALICE, "blue"), ("Bob", _BOB, "blue"), ("Eve", _EVE, "vermilion")):
        axes.add_patch(Circle((place.real, place.imag), _RADIUS, color=COLOURS[colour], zorder=3))
        _write(axes, place, name, "white", weight="bold")

    _write(axes, 5 + 5.05j, "Two surfaces, phased to add two strong paths", COLOURS["black"])
    _write(axes, 5 + 2.78j, "Messages go both ways at once", COLOURS["black"])
    _write(axes, 5 + 0.1j, "Part of the power is noise, aimed at the eavesdropper", COLOURS["black"])
    return figure


def _write(
    axes: Axes, place: complex, text: str, colour: str, align: str = "center", weight: str = "normal"
) -> None:
    axes.text(
        place.real, place.imag, text, color=colour, size=12, ha=align, va="center", weight=weight, zorder=4
    )


def _path(axes: Axes, places: list[complex], colour: str) -> None:
    """A line through the places, with an arrowhead at each end."""
    corners = np.array(places)
    for end, inner in ((0, 1), (-1, -2)):
        corners[end] += (_RADIUS + 0.1) * np.sign(corners[inner] - corners[end])
    legs = list(pairwise((corner.real, corner.imag) for corner in corners))
    for leg, heads in zip(legs, ["<|-|>"] if len(legs) == 1 else ["<|-", "-|>"], strict=True):
        look = {"arrowstyle": heads, "mutation_scale": 14, "linewidth": 2, "shrinkA": 0, "shrinkB": 0}
        axes.add_patch(FancyArrowPatch(*leg, color=COLOURS[colour], **look))  # type: ignore[arg-type]


def _surface(axes: Axes, place: complex, name: str) -> None:
    for element in np.arange(-3, 3) * 0.26:
        corner = (place.real + element + 0.02, place.imag + 0.06)
        axes.add_patch(Rectangle(corner, 0.22, 0.3, color=COLOURS["green"], linewidth=0))
    outward = np.sign(place.real - _EVE.real)
    align = "left" if outward > 0 else "right"
    _write(axes, place + 0.9 * outward + 0.2j, name, COLOURS["black"], align, "bold")


def _noise(axes: Axes, start: complex, end: complex) -> None:
    """A widening beam with a ragged wave in it."""
    along, heading = np.linspace(_RADIUS + 0.1, abs(end - start) - _RADIUS - 0.1, 70), np.sign(end - start)
    width = 0.1 * along
    edge = start + heading * np.r_[along + 1j * width, (along - 1j * width)[::-1]]
    axes.fill(edge.real, edge.imag, color=COLOURS["vermilion"], alpha=0.14, linewidth=0)
    wave = start + heading * (along + 0.85j * width * np.random.default_rng(0).uniform(-1, 1, along.size))
    axes.plot(wave.real, wave.imag, color=COLOURS["vermilion"], linewidth=1.1)


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@plotting.styled
def main(file: Path) -> None:
    """Write the picture of the scheme as a small PNG file."""
    try:
        draw().savefig(file, format="png", dpi=_README_DPI, metadata={"Software": None})
    except OSError as error:
        raise click.FileError(str(file), error.strerror) from None


if __name__ == "__main__":
    main()
