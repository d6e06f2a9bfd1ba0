"""What every figure's ``plot`` shares."""

import functools
from collections.abc import Callable

import pandas as pd
from matplotlib.figure import Figure

from twdm import plotting
from twdm.inputs.setup import FigureSetup


def at_setup_width(
    draw: Callable[[pd.DataFrame, FigureSetup], Figure],
) -> Callable[[pd.DataFrame, FigureSetup], Figure]:
    """Decorate a figure's ``plot``, so that it draws in the house style, at its setup's width."""

    @functools.wraps(draw)
    def plot(table: pd.DataFrame, setup: FigureSetup) -> Figure:
        return plotting.at_width(setup.figure_width, lambda: draw(table, setup))

    return plot
