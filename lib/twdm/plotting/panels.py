"""Layouts that several figures share."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twdm.plotting.canvas import SSR_LABEL, subplots
from twdm.plotting.style import by_width, current_width


def panels_across(count: int) -> int:
    """How many of ``count`` panels stand side by side. A column stacks a few, and a page takes three."""
    return min(count, by_width(2, 1 if count <= 3 else 2, 2 if count == 4 else 3))


def rate_panels(titles: Sequence[str], xlabel: str, *, same_scale: bool = True) -> tuple[Figure, list[Axes]]:
    """A panel of secrecy sum rates for each title, two across on a screen."""
    columns = panels_across(len(titles))
    rows = math.ceil(len(titles) / columns)
    height = by_width(1.2 + 2.7 * rows, 0.6 + (1.8 if columns == 1 else 1.5) * rows, 0.5 + 2.2 * rows)
    figure, grid = subplots(rows, columns, height=height, sharey=same_scale, squeeze=False)
    for axes, title in zip(grid.flat, titles, strict=False):
        axes.set(title=title, xlabel=xlabel)
    for axes in grid[:, 0]:
        axes.set_ylabel(SSR_LABEL)
    for spare in grid.flat[len(titles) :]:
        spare.remove()
    return figure, figure.axes


def across(figure: Figure, row: Sequence[Axes]) -> Axes:
    """One panel in place of a whole row of them."""
    place = row[0].get_subplotspec()
    assert place is not None
    for spare in row:
        spare.remove()
    return figure.add_subplot(place.get_gridspec()[place.rowspan.start, :])


def one_and_two(wide_row: int, height: float) -> tuple[Figure, list[Axes]]:
    """Three panels in reading order: a wide one in row 0 or 1, and two in the other. A page has one row."""
    if current_width() == "page":
        figure, row = subplots(1, 3, height=height, width_ratios=[1, 1, 2] if wide_row else [1.5, 1, 1])
        return figure, list(row)
    figure, grid = subplots(2, 2, height=height)
    wide = across(figure, grid[wide_row])
    return figure, [*grid[0], wide] if wide_row else [wide, *grid[1]]


def from_zero(axes: Axes, highest: float, headroom: float = 0.06) -> None:
    """Start the y axis at zero, so that ratios can be read off. Rates of zero still get a range."""
    axes.set_ylim(0, highest * (1 + headroom) or 1)


def staggered(points: int, curve: int = 0, curves: int = 1) -> slice:
    """A ``markevery`` that gives about seven markers, and takes turns among curves that may coincide."""
    step = max(min(curves, points), points // 7)
    return slice(curve * step // curves, None, step)
