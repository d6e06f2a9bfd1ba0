"""Figures in the house style. Nothing here touches pyplot, or reads or changes the user's settings."""

import functools
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

from twdm.plotting.schemes import COLOURS

SSR_LABEL = "Secrecy sum rate (bit/s/Hz)"

_WIDTH_INCHES = 6.4
# Every setting is given, so that none comes from a matplotlibrc or from a style that a notebook has set.
_DEFAULTS = {key: matplotlib.rcParamsDefault[key] for key in matplotlib.rcParamsDefault if key != "backend"}
_STYLE: dict[Any, Any] = _DEFAULTS | {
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
}

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def styled(draw: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Decorate a function that draws, so that the style is in force while it runs."""

    @functools.wraps(draw)
    def in_style(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Returned:
        with matplotlib.rc_context(_STYLE):
            return draw(*args, **kwargs)

    return in_style


class _NotebookFigure(Figure):
    """A figure that a notebook can show without pyplot."""

    # Ticks are made as they are drawn, which may be at the call of IPython or of the user.
    draw = styled(Figure.draw)

    #: The last PNG made, which is true to the figure until Matplotlib marks some part stale.
    last_png: bytes | None = None

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        content = self.last_png if self.last_png and not _is_changed(self) else png(self)
        return content, {"width": round(100 * self.get_figwidth())}


@styled
def subplots(rows: int = 1, columns: int = 1, *, height: float = 3.9, **options: Any) -> tuple[Figure, Any]:
    """A figure of the common width, ``height`` inches tall, and its axes, as from ``Figure.subplots``."""
    figure = _NotebookFigure(figsize=(_WIDTH_INCHES, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


@styled
def legend(figure: Figure, columns: int = 3, first: Sequence[str] = ()) -> None:
    """One legend above the axes, where it can hide no data. Each label stands once; ``first`` lead."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    entries = {label: entries[label] for label in (*first, *entries)}
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)


def png(figure: Figure) -> bytes:
    """The figure as the bytes of a PNG file."""
    return _render(figure, "png")


def pdf(figure: Figure) -> bytes:
    """The figure as the bytes of a vector PDF file."""
    with _without_layout_tables():
        return _render(figure, "pdf", metadata={"CreationDate": None})


def save(figure: Figure, path: Path) -> None:
    """Write a ``.png`` or a vector ``.pdf``. Neither holds a date, so equal figures give equal files."""
    kind = path.suffix.lower().removeprefix(".") or "png"
    path.write_bytes(pdf(figure) if kind == "pdf" else _render(figure, kind))


@styled
def _render(figure: Figure, kind: str, **options: Any) -> bytes:
    is_changed, buffer = kind != "png" and _is_changed(figure), io.BytesIO()
    figure.savefig(buffer, format=kind, **options)
    # The layout costs as much as the drawing, and the figure's other files should share it.
    figure.set_layout_engine(None)
    if isinstance(figure, _NotebookFigure):
        figure.last_png = buffer.getvalue() if kind == "png" else None if is_changed else figure.last_png
        for part in figure.findobj():
            part.stale = False
    return buffer.getvalue()


def _is_changed(figure: Figure) -> bool:
    # Not every part tells the figure: a tick's label does not.
    return any(part.stale for part in figure.findobj())


@contextmanager
def _without_layout_tables() -> Iterator[None]:
    """Embed fonts without their kerning and ligature rules, which no PDF reader uses.

    Pruning them to the glyphs in use is half of a PDF's time. Matplotlib has no setting for this.
    """
    from fontTools.subset import Options

    before = getattr(Options, "_drop_tables_default", [])
    Options._drop_tables_default = [*before, "GDEF", "GPOS", "GSUB", "MATH", "kern"]
    try:
        yield
    finally:
        Options._drop_tables_default = before
