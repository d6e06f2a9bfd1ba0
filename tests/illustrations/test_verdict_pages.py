"""The pages that give verdicts: the statements in their prose that no number on the page backs."""

import numpy as np
import pytest
from scipy.signal import find_peaks

from twdm.figures import fig06
from twdm.illustrations import conclusion, results
from twdm.illustrations.scorecard import paper_scorecard
from twdm.inputs.sets import load_set

PAPER = load_set("paper").scenario()


def test_figure_6_ripples_at_the_stated_period_and_favours_ris2_alone():
    setup = load_set("paper").setup("fig06", ris_elements="100:1000:2", trials=1)
    rates = fig06.compute(setup).pivot_table("ssr", "ris_elements", ["beamformer", "case"])["max-sv"]
    curve = rates["ris1"]
    peaks = curve.index[find_peaks(curve, prominence=1)[0]]
    assert np.diff(peaks).mean() == pytest.approx(results.side_lobes(setup.scenario)[1], rel=0.01)
    assert (rates["ris2"] > rates["gpg"]).all()


def test_aligning_one_surface_gives_most_of_the_gain():
    rates = conclusion.ladder(PAPER)
    assert (rates.iloc[2] - rates.iloc[0] > (rates.iloc[-1] - rates.iloc[0]) / 2).all()


def test_the_prose_was_written_for_these_verdicts():
    """If this fails, reread the landing page and the chapters on Sections V and VI."""
    others = {row.id: row.verdict for row in paper_scorecard().rows if row.verdict != "reproduced"}
    fitted = dict.fromkeys(["double", "triple", "triple-random", "gpg-gain", "growth"], "fitted")
    assert others == fitted | dict.fromkeys(["two-surfaces", "sv-leads", "crossover"], "not reproduced")
