"""The pages that give verdicts: the statements in their prose that no number on the page backs."""

from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.image import imread
from scipy.signal import find_peaks

import twdm
from twdm import engine
from twdm.figures import fig06
from twdm.illustrations import conclusion, overview, readings, results
from twdm.inputs.sets import load_set
from twdm.proofs.literal import literal_hicf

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


def test_the_prose_was_written_for_these_readings():
    """If this fails, reread the landing page, the scorecard and the chapters on Sections V and VI."""
    cards = readings.of_all()
    assert readings.rescuers(cards) == {
        "two-surfaces": ["Benchmarks as stated", "One baseline"],
        "sv-leads": ["(49) as printed", "Weak reflections", "No array gain"],
        "crossover": ["(49) as printed", "Weak reflections"],
        "similar-trend": ["(49) as printed", "Weak reflections"],
        "gain-shrinks": ["Weak reflections"],
    }
    losses = readings.rescue_table(cards).set_index("Reading")["It loses"]
    assert losses["**One baseline**"] == "nothing"
    assert losses["**Benchmarks as stated**"] == "Double at M = 100; Triple at M = 500"
    assert not any(all(row.is_met for row in card.rows) for card in cards.values())
    assert cards[readings.BEST].counts()["reproduced"] == 0


def test_the_printed_projector_caps_alices_rate_and_moves_the_best_beta_to_one():
    printed = load_set("printed-projector")
    scenario = printed.setup("fig05").scenario
    rates = twdm.sweep(scenario, ris_elements=[10_000, 20_000])
    s1, s2, *_ = engine.solve(scenario.replace(ris_elements=10_000)).gains
    assert rates["rate_alice"].values == pytest.approx(np.log2(1 + 9 * s1 / s2), abs=0.01)
    assert np.diff(rates["rate_bob"]) == pytest.approx(2, abs=0.01)
    best = twdm.sweep(printed.scenario(power_allocation="es-1d"), ris_elements=[128, 1024])
    assert (best["beta_alice"] == 1).all()


@pytest.mark.parametrize("size", [100, 128, 1024])
def test_the_literal_hicf_finds_the_best_beta_in_the_papers_scenario(size):
    scenario = PAPER.replace(ris_elements=size)
    searched = twdm.evaluate(scenario.replace(power_allocation="es-1d")).beta_alice
    assert literal_hicf(engine.snr_of(scenario)[:, None]) == pytest.approx(searched, abs=1e-3)


def test_the_twin_with_round_values_gives_the_fitted_ratios():
    def ratios(scenario):
        axes = {"beamformer": ["max-sv", "max-slnr"], "ris_elements": [100, 500]}
        both, none = twdm.sweep(scenario, surfaces=["both", "none"], **axes)["ssr"].values
        return both / none

    # If every path has one factor α = −30 dB, that is α = 0 dB with 30 dB more noise.
    twin = PAPER.replace(array_gain="all", noise_dbm=-40 + 30 + 10 * np.log10(2))
    assert ratios(twin) == pytest.approx(ratios(PAPER), abs=0.01)


def test_the_near_field_undoes_gpg_on_a_long_row():
    small, large = twdm.sweep(PAPER.replace(carrier_ghz=3.5), ris_elements=[100, 1000])["ssr"]
    assert large < small


def test_the_readmes_picture_is_the_one_that_the_command_writes(tmp_path):
    assert CliRunner().invoke(overview.main, [str(tmp_path / "new.png")]).exit_code == 0
    kept = imread(Path(__file__).parents[2] / "book" / "overview.png")
    # Versions of FreeType shade the edges of letters differently.
    assert np.abs(imread(tmp_path / "new.png") - kept).mean() < 0.005
    refused = CliRunner().invoke(overview.main, [str(tmp_path / "missing" / "new.png")])
    assert refused.exit_code == 1
    assert "No such file" in refused.output
