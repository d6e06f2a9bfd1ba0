"""The example scheme and its figure, which runs for every parameter file."""

import numpy as np
import pytest

import twdm
from twdm.figures import ext06
from twdm.figures.mine import my_scheme
from twdm.inputs.setup import resolve


def test_the_slopes_count_the_streams():
    table = ext06.compute(resolve("ext06", {}, {"power_dbm": [30, 33]}))
    ssr = table.pivot_table("ssr", "scheme", "power_dbm")
    streams = (ssr[33] - ssr[30]) / (2 * np.log2(10**0.3))
    assert streams.round().to_dict() == {"Mine": 2, "max-sv": 1, "max-slnr": 1, "multistream": 3}


def test_each_point_is_the_scheme_s_design_evaluated_there():
    setup = resolve("ext06", {}, {"antennas": 6, "power_dbm": [30, 20], "ris_elements": [4, 3]})
    table = ext06.compute(setup)
    scenario = twdm.Scenario(antennas=6, power_dbm=20, ris_elements=4)
    expected = twdm.evaluate(scenario, design=my_scheme(twdm.Channels.of(scenario), scenario)).ssr
    (panel,) = (axes for axes in ext06.plot(table, setup).axes if axes.get_title() == "M = 4")
    assert expected > 1
    assert panel.lines[0].get_label() == "Mine"
    assert panel.lines[0].get_xydata()[0] == pytest.approx([20, expected])


@pytest.mark.parametrize(
    "keys",
    [{"antennas": 1}, {"surfaces": "none", "noise_dbm": -250}, {"surfaces": "ris2", "direct_loss_db": 900}],
)
def test_the_scheme_spends_its_budget_in_awkward_scenarios(keys):
    scenario = twdm.Scenario(power_bob_dbm=30, **keys)
    design = my_scheme(twdm.Channels.of(scenario), scenario)
    assert np.linalg.norm(design.message_bob) == pytest.approx(1)
    assert np.isfinite(twdm.evaluate(scenario, design=design).ssr)
