"""One colour, marker and dash for each scheme. Marker and dash alone tell schemes apart in greyscale."""

from typing import Any, NamedTuple

#: The colour-blind safe palette of Okabe and Ito, with greys in place of its yellow.
COLOURS = {
    "blue": "#0072B2",
    "vermilion": "#D55E00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
    "black": "#1A1A1A",
    "grey": "#707070",
    "pale": "#C8C8C8",
}


class Scheme(NamedTuple):
    """How one scheme is named and drawn."""

    label: str
    colour: str
    marker: str
    dash: str
    hatch: str = ""


#: Keyed by the scenario's own choices, where there is one.
SCHEMES = {
    # Transmit designs
    "max-sv": Scheme("Max-SV", COLOURS["blue"], "o", "-"),
    "max-slnr": Scheme("Max-SLNR", COLOURS["vermilion"], "s", "--", "///"),
    "multistream": Scheme("Multistream", COLOURS["green"], "D", "-.", "xxx"),
    "bound": Scheme("Upper bound", COLOURS["black"], "", ":", "..."),
    # Benchmarks for the surfaces
    "ris1": Scheme("RIS-1 alone", COLOURS["sky"], "^", "-.", "\\\\\\"),
    "ris2": Scheme("RIS-2 alone", COLOURS["purple"], "v", ":", "..."),
    "random": Scheme("Random phases", COLOURS["orange"], "X", "--", "xxx"),
    "aligned": Scheme("Aligned phases", COLOURS["green"], "p", "-.", "+++"),
    "none": Scheme("No RIS", COLOURS["grey"], "|", "-", "---"),
    # Power allocation
    "equal": Scheme("Equal allocation", COLOURS["grey"], "h", ":"),
    "es-1d": Scheme("1-D search", COLOURS["orange"], "<", "--", "///"),
    "es-2d": Scheme("2-D search", COLOURS["purple"], ">", "-.", "\\\\\\"),
    "hicf": Scheme("HICF", COLOURS["green"], "*", "-", "xxx"),
    "exact-1d": Scheme("Exact 1-D", COLOURS["sky"], "d", "--", "..."),
    "exact-2d": Scheme("Exact 2-D", COLOURS["black"], "P", "-.", "---"),
}


def line(scheme: str, **changes: Any) -> dict[str, Any]:
    """Keywords for ``Axes.plot``, label included: ``axes.plot(x, y, **line("max-sv"))``."""
    look = SCHEMES[scheme]
    style = {"label": look.label, "color": look.colour, "marker": look.marker, "linestyle": look.dash}
    # A star covers less of its box than the other markers do.
    size = {"markersize": 9} if look.marker == "*" else {}
    return style | size | changes


def bar(scheme: str, **changes: Any) -> dict[str, Any]:
    """Keywords for ``Axes.bar``, label included."""
    look = SCHEMES[scheme]
    return {
        "label": look.label,
        "facecolor": look.colour,
        "hatch": look.hatch,
        "edgecolor": "white",
    } | changes
