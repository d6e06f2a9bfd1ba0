"""What a journal asks of a figure, checked on the file that its own ``savefig`` writes."""

import io
import re
import zlib
from itertools import combinations

import pytest
from matplotlib.text import Text

POINTS = {"column": 3.5 * 72, "page": 7.16 * 72}


def check_pdf(content, width):
    """The page has the width, and its text is in embedded serif fonts, at 8 pt or more."""
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", content)[1]) == pytest.approx(POINTS[width])
    fonts = set(re.findall(rb"/BaseFont /(?:[A-Z]{6}\+)?([\w-]+)", content))
    assert fonts
    assert all(font.startswith((b"STIX", b"DejaVuSerif")) for font in fonts), fonts
    assert b"/Type3" not in content
    assert content.count(b"/FontFile2") == content.count(b"/Type /FontDescriptor") > 0
    page = zlib.decompressobj().decompress(content.partition(b"stream\n")[2])
    assert min(map(float, re.findall(rb"/F\d+ ([\d.]+)\s+Tf", page))) >= 8


def check_printable(figure, width):
    """The PDF passes, no text is cut off or lies on other text, and no legend touches a panel."""
    drawn, draw = {}, Text.draw

    # A figure holds texts that it never draws, such as ticks out of view.
    def recording(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            drawn[text] = text.get_window_extent(renderer)

    buffer = io.BytesIO()
    figure.savefig(buffer, format="pdf")
    check_pdf(buffer.getvalue(), width)
    figure.set_layout_engine(None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", recording)
        figure.set_dpi(300)
        figure.draw_without_rendering()

    paper = figure.bbox.padded(0.5)
    assert min(text.get_fontsize() for text in drawn) >= 8
    assert [
        text for text, box in drawn.items() if not all(paper.contains(*each) for each in box.corners())
    ] == []
    # A box is no fair outline of slanted text.
    upright = {text: box.padded(-2) for text, box in drawn.items() if text.get_rotation() % 90 == 0}
    assert [(a, b) for a, b in combinations(upright, 2) if upright[a].overlaps(upright[b])] == []
    for legend in filter(None, (*figure.legends, *(axes.get_legend() for axes in figure.axes))):
        assert all(paper.contains(*corner) for corner in legend.get_window_extent().corners())
        assert not any(legend.get_window_extent().overlaps(axes.bbox) for axes in figure.axes)
