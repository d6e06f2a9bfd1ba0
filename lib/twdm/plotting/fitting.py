"""The last step of a figure for print: finer lines, and text that keeps to its panel."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text

# Lines and markers shrink about as the text does.
_FINER = 0.72
# STIX's own leaves room for tall maths.
_LEADING = 1.15


def fit(figure: Figure) -> None:
    """Thin every line and marker, and break each title or axis label that is longer than its panel."""
    owners: list[Axes | Legend] = [*figure.axes, *figure.legends]
    for owner in owners:
        for line in owner.get_lines():
            line.set_linewidth(_FINER * line.get_linewidth())
            line.set_markersize(_FINER * line.get_markersize())
            line.set_markeredgewidth(_FINER * line.get_markeredgewidth())
    for text in figure.findobj(Text):
        if "\n" in text.get_text():
            text.set_linespacing(_LEADING)
    figure.draw_without_rendering()
    for axes in figure.axes:
        panel = axes.get_window_extent()
        # Text may overhang into the padding on either side.
        overhang = 0.16 * figure.dpi
        for text in (axes.title, axes.xaxis.label):
            _wrap(text, panel.width + overhang, "width")
        _wrap(axes.yaxis.label, panel.height + overhang, "height")


def _wrap(text: Text, room: float, along: str) -> None:
    """Break a text into the fewest, and most even, lines that are at most ``room`` pixels long."""
    given = text.get_text()
    if "$" in given:  # a break could fall inside the maths
        return
    # For each number of lines, the narrowest way to break it comes last.
    ways = {}
    for characters in range(len(given), 5, -1):
        parts = (textwrap.fill(line, characters, break_long_words=False) for line in given.split("\n"))
        broken = "\n".join(parts)
        ways[broken.count("\n")] = broken
    for broken in ways.values():
        if getattr(text.get_window_extent(), along) <= room:
            return
        text.set(text=broken, linespacing=_LEADING)
