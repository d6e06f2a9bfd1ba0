"""Figures in the house style. Nothing here touches pyplot."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from twdm.files.widths import DEFAULT_WIDTH, WIDTHS, checked_width
from twdm.plotting.fitting import fit
from twdm.plotting.style import by_width, current_width, is_for_paper, style, styled

SSR_LABEL = "Secrecy sum rate (bit/s/Hz)"

_FONT_TYPES = ("pdf.fonttype", "ps.fonttype")


class _StyledFigure(Figure):
    """A figure that keeps its style whoever draws or saves it, and shows in a notebook without pyplot."""

    width = DEFAULT_WIDTH
    #: The last PNG made, which is true to the figure until Matplotlib marks some part stale.
    last_png: bytes | None = None

    def draw(self, renderer: RendererBase) -> None:
        # Ticks are made as they are drawn. The font type must stay that with which the file is finished.
        with style(self.width, keep=_FONT_TYPES):
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        # A PdfPages embeds its fonts when it is closed, under its owner's settings.
        theirs: tuple[str, ...] = _FONT_TYPES if hasattr(fname, "get_pagecount") else ()
        if self.width == DEFAULT_WIDTH:  # only a journal's figure overrules the user's ways of saving
            theirs += tuple(key for key in matplotlib.rcParams if key.startswith("savefig."))
        with style(self.width, keep=theirs), _without_layout_tables():
            super().savefig(fname, **options)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        content = self.last_png if self.last_png and not _is_changed(self) else png(self)
        return content, {"width": round(100 * self.get_figwidth())}


def at_width(width: str | None, draw: Callable[[], Figure]) -> Figure:
    """The figure that ``draw`` makes with :func:`subplots`, at one of the ``WIDTHS`` and in its style."""
    with style(checked_width(width)):
        figure = draw()
        if is_for_paper():
            fit(figure)
    return figure


@styled
def subplots(
    rows: int = 1, columns: int = 1, *, height: float | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A figure of the current width, ``height`` inches tall, and its axes, as from ``Figure.subplots``."""
    size = WIDTHS[current_width()], height or by_width(3.9, 2.6, 3.0)
    figure = _StyledFigure(figsize=size, layout="constrained")
    figure.width = current_width()
    return figure, figure.subplots(rows, columns, **options)


@styled
def legend(figure: Figure, columns: int = 3, first: Sequence[str] = ()) -> None:
    """One legend above the axes, where it can hide no data. Each label stands once; ``first`` lead.

    For print, it has the fewest rows that fit, in place of ``columns``.
    """
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    entries = {label: entries[label] for label in (*first, *entries)}
    fitting = sorted({math.ceil(len(entries) / rows) for rows in range(1, len(entries) + 1)}, reverse=True)
    for count in fitting if is_for_paper() else [columns]:
        figure.legends.clear()
        box = figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=count)
        if not is_for_paper() or box.get_window_extent().width < 0.99 * figure.bbox.width:
            break


def png(figure: Figure) -> bytes:
    """The figure as the bytes of a PNG file."""
    return _render(figure, "png")


def pdf(figure: Figure) -> bytes:
    """The figure as the bytes of a vector PDF file."""
    return _render(figure, "pdf", metadata={"CreationDate": None})


def save(figure: Figure, path: Path) -> None:
    """Write a ``.png`` or a vector ``.pdf``. Neither holds a date, so equal figures give equal files."""
    kind = path.suffix.lower().removeprefix(".") or "png"
    path.write_bytes(pdf(figure) if kind == "pdf" else _render(figure, kind))


def _render(figure: Figure, kind: str, **options: Any) -> bytes:
    is_changed, buffer = kind != "png" and _is_changed(figure), io.BytesIO()
    with style(getattr(figure, "width", DEFAULT_WIDTH)):
        figure.savefig(buffer, format=kind, **options)
    # The layout costs as much as the drawing, and the figure's other files should share it.
    figure.set_layout_engine(None)
    if isinstance(figure, _StyledFigure):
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
