"""The one plot style: a canvas, a look for each scheme, and the files that a picture is saved as."""

from twdm.plotting.canvas import SSR_LABEL, at_width, legend, png, save, subplots
from twdm.plotting.panels import across, from_zero, one_and_two, rate_panels, staggered
from twdm.plotting.schemes import COLOURS, SCHEMES, bar, line
from twdm.plotting.style import by_width, is_for_paper, small_text, styled

__all__ = [
    "COLOURS",
    "SCHEMES",
    "SSR_LABEL",
    "across",
    "at_width",
    "bar",
    "by_width",
    "from_zero",
    "is_for_paper",
    "legend",
    "line",
    "one_and_two",
    "png",
    "rate_panels",
    "save",
    "small_text",
    "staggered",
    "styled",
    "subplots",
]
