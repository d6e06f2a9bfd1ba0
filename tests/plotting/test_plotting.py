"""The plot style, and the helpers that put results into a page."""

import matplotlib
import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from twdm import plotting
from twdm.illustrations import page


@plotting.styled
def picture():
    figure, panels = plotting.rate_panels(["a", "b", "c"], "x")
    for axes in panels:
        axes.plot([0, 1], [0, 1], **plotting.line("max-sv"))
    plotting.legend(figure)
    return figure


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(page, "display", lambda data, **_: outputs.extend(data.values()))
    return outputs


def test_schemes_can_be_told_apart_without_colour():
    assert len({scheme.marker for scheme in plotting.SCHEMES.values()}) == len(plotting.SCHEMES)


def test_drawing_leaves_matplotlibs_settings_alone():
    before = matplotlib.rcParams["axes.grid"]
    assert picture().axes[0].xaxis.get_gridlines()[0].get_visible()
    assert matplotlib.rcParams["axes.grid"] is before is False


def test_the_legend_is_clear_of_every_panel_and_names_a_scheme_once():
    figure = picture()
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert [text.get_text() for text in legend.get_texts()] == ["Max-SV"]
    assert [legend.get_window_extent().overlaps(axes.get_tightbbox()) for axes in figure.axes] == [False] * 3


def test_a_pdf_is_vector_art_with_no_date_and_no_type_3_font(tmp_path):
    plotting.save(picture(), tmp_path / "a.pdf")
    content = (tmp_path / "a.pdf").read_bytes()
    assert b"/FontFile2" in content
    assert not any(word in content for word in (b"CreationDate", b"/Type3", b"/Subtype /Image"))


@pytest.mark.parametrize("points", [1, 2, 10, 91])
def test_every_staggered_curve_gets_a_marker(points):
    assert all(range(points)[plotting.staggered(points, curve, 3)] for curve in range(3))


def test_numbers_are_plain_text_with_a_true_minus(shown):
    page.numbers(".1f", scalar=np.float64(-1.26), array=np.array(2.0), word="max-sv")
    assert shown == ["'−1.3'", "'2.0'", "'max-sv'"]


def test_a_table_keeps_its_cells(shown):
    page.table(pd.DataFrame({"|name|": ["|h|", "two\nlines"], "n": [1, 2], "x": [-0.126, np.nan]}))
    tokens = MarkdownIt().enable("table").parse(shown[0])
    cells = [token.content for token in tokens if token.type == "inline"]
    assert cells == ["|name|", "n", "x", "|h|", "1", "−0.13", "two lines", "2", "–"]
