"""What the chapter on allocation and the appendix say in words is true of the numbers."""

import numpy as np
import pytest
import sympy as sp

from brute_force import best_rate
from twdm import engine
from twdm.allocation.hicf import trace
from twdm.engine import snr_of
from twdm.illustrations import allocation, appendix
from twdm.inputs.sets import load_set
from twdm.proofs.check import Check
from twdm.scenario import placement


@pytest.fixture(scope="module")
def scenario():
    return load_set("paper").scenario(ris_elements=128)


def test_one_share_loses_over_a_bit_with_eve_in_the_beam_of_ris1(scenario):
    exposed = scenario.replace(angle_eve_deg=64, distance_eve_m=35)
    at = placement.positions(dict(exposed))
    to_eve, to_bob = (at[node] - at[placement.RIS1] for node in (placement.EVE, placement.BOB))
    assert abs(np.angle(to_eve / to_bob, deg=True)) < 0.5

    link = engine.solve(exposed)
    common, pair = (best_rate(link.gains[None], link.noise[None], shares)[0] for shares in (1, 2))
    assert pair - common > 1
    table = allocation.gap_table({"max-sv": snr_of(exposed)[:, None]})
    assert table["Worst loss"].item() == pytest.approx(pair - common, abs=1e-8)


def test_the_pictured_case_has_the_roots_that_its_caption_describes(scenario):
    steps = trace(snr_of(scenario.replace(beamformer="max-slnr", angle_eve_deg=74, distance_eve_m=40)))
    real = np.sort(steps.roots[np.abs(steps.roots.imag) < 1e-9].real)
    assert steps.stalled == (False, False)
    assert len(real) == 4
    assert 0 < real[0] < 1 < real[1] < real[3] < 1.2
    assert steps.beta == pytest.approx(real[0])


def test_safeguarded_hicf_loses_nothing_wherever_eve_stands(scenario):
    table = allocation.safeguard_table(allocation.survey(scenario))
    assert table.loc[table["HICF"] == "safeguarded", "Worst loss"].max() < 1e-9


def test_an_unexpected_proof_result_stops_the_page():
    with pytest.raises(ArithmeticError, match="does not hold"):
        appendix.show([Check("x = 0", sp.Symbol("x"))])
    with pytest.raises(ArithmeticError, match="expected to fail"):
        appendix.show_error(Check("0 = 0", sp.Integer(0)))
