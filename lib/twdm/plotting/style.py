"""The house style at each width. Nothing here reads the user's settings, or leaves them changed."""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

import matplotlib
from cycler import cycler

from twdm.files.widths import DEFAULT_WIDTH
from twdm.plotting.schemes import COLOURS

# Every setting is given, so that none comes from a matplotlibrc or from a style that a notebook has set.
_DEFAULTS = {key: matplotlib.rcParamsDefault[key] for key in matplotlib.rcParamsDefault if key != "backend"}
_SCREEN: dict[Any, Any] = _DEFAULTS | {
    "font.family": "DejaVu Sans",  # ships with Matplotlib, so that every machine draws the same picture
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.edgecolor": COLOURS["grey"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=list(COLOURS.values())),
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.7,
    "xtick.color": COLOURS["grey"],
    "ytick.color": COLOURS["grey"],
    "xtick.labelcolor": COLOURS["black"],
    "ytick.labelcolor": COLOURS["black"],
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "lines.linewidth": 1.6,
    "lines.markersize": 5,
    "hatch.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.handlelength": 2.6,
    "legend.columnspacing": 1.4,
    "image.cmap": "viridis",
    "figure.facecolor": "white",
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.08,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # IEEE does not accept Type 3 fonts
    "ps.fonttype": 42,
}
_PRINT = _SCREEN | {
    # Both ship with Matplotlib. STIX matches the Times of IEEE's text; DejaVu has the glyphs that it lacks.
    "font.family": ["STIXGeneral", "DejaVu Serif"],
    "mathtext.fontset": "stix",
    **dict.fromkeys(
        ("font.size", "axes.titlesize", "xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 8
    ),
    "axes.formatter.min_exponent": 9,  # 0.001, since the exponent of a power of ten would be under 8 pt
    "axes.linewidth": 0.6,
    "axes.labelpad": 2.5,
    "axes.titlepad": 4,
    "grid.linewidth": 0.5,
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.minor.size": 1.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.minor.width": 0.4 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2 for axis in "xy"},
    "legend.borderaxespad": 0.1,
    "legend.borderpad": 0.2,
    "legend.columnspacing": 1,
    "legend.handlelength": 2.1,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.3,
    "figure.constrained_layout.h_pad": 0.035,
    "figure.constrained_layout.w_pad": 0.035,
    "figure.constrained_layout.hspace": 0.05,
    "savefig.dpi": 600,
}
_WIDTH = ContextVar("width", default=DEFAULT_WIDTH)

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


def current_width() -> str:
    """The width of the figure that is being drawn."""
    return _WIDTH.get()


def by_width(screen: _Value, column: _Value, page: _Value) -> _Value:
    """The value for the width of the figure that is being drawn."""
    return {"screen": screen, "column": column, "page": page}[current_width()]


def is_for_paper() -> bool:
    """Whether the figure that is being drawn has a width of IEEE's."""
    return current_width() != DEFAULT_WIDTH


def small_text() -> float:
    """The size of a label among the data, in points."""
    return 8 if is_for_paper() else 9


@contextmanager
def style(width: str, keep: tuple[str, ...] = ()) -> Iterator[None]:
    """Put a width and its style in force, but for the settings in ``keep``."""
    whole = _SCREEN if width == DEFAULT_WIDTH else _PRINT
    settings: dict[Any, Any] = {key: value for key, value in whole.items() if key not in keep}
    token = _WIDTH.set(width)
    try:
        with matplotlib.rc_context(settings):
            yield
    finally:
        _WIDTH.reset(token)


def styled(draw: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Decorate a function that draws, so that the style is in force while it runs."""

    @functools.wraps(draw)
    def in_style(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Value:
        with style(current_width()):
            return draw(*args, **kwargs)

    return in_style
