"""A scenario's channels and design, exported and fed back, keep their rates."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest

import twdm

STREET = Path(__file__).parents[2] / "book" / "data" / "canyon.npz"


@pytest.mark.parametrize("suffix", [None, ".npz", ".mat"])
@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"surfaces": "ris2", "antennas_alice": 5, "antennas_eve": 1, "power_allocation": "hicf"},
        {"surfaces": "none", "power_bob_dbm": 20},
        {"antennas": 1, "ris_elements": 1},
        {"carrier_ghz": 3.5, "ris_rows": 10},
    ],
    ids=str,
)
def test_the_rates_of_max_sv_against_the_optimal_eve_come_back(tmp_path, suffix, keys):
    scenario = twdm.Scenario(eve_receiver="optimal", **keys)
    legs, design = twdm.Channels.of(scenario), twdm.design(scenario)
    if suffix:
        legs = twdm.Channels.load(legs.save(tmp_path / f"legs{suffix}"))
        design = twdm.Design.load(design.save(tmp_path / f"design{suffix}"))
    # Only the budget is passed on: the sizes, places and gains must come from the channels.
    budget = twdm.Scenario(power_bob_dbm=scenario.power_bob_dbm)
    again = twdm.evaluate(budget, channels=legs, design=design)
    assert dataclasses.astuple(again) == pytest.approx(dataclasses.astuple(twdm.evaluate(scenario)), abs=1e-6)


def test_saved_draws_are_those_that_the_scenario_averages(tmp_path):
    scenario = twdm.Scenario(rician_k_db=5, trials=4, phases="aligned", ris_elements=12)
    legs = twdm.Channels.load(twdm.Channels.of(scenario, range(4)).save(tmp_path / "legs.mat"))
    assert legs.draw(2) == twdm.Channels.of(scenario, 2) != legs.draw(1)
    own = twdm.compare(scenario, {"Max-SV": "max-sv"})
    given = twdm.evaluate(twdm.Scenario(), channels=legs)
    assert (given.ssr, given.ssr_stderr) == pytest.approx((own["ssr"].item(), own["ssr_stderr"].item()))


def test_a_reverse_leg_that_is_no_transpose_survives_a_file(tmp_path):
    legs = twdm.Channels.of(twdm.Scenario(link_angles="line"))
    assert not np.allclose(legs.bob_alice, legs.alice_bob.T)
    assert twdm.Channels.load(legs.save(tmp_path / "legs.mat")) == legs


def test_too_many_draws_are_refused_before_any_is_made():
    with pytest.raises(ValueError, match=r"1,000,000 draws of these channels take 79\.9 GB"):
        twdm.Channels.of(twdm.Scenario(rician_k_db=0), range(10**6))


def test_the_traced_street_loads_as_it_is():
    legs = twdm.Channels.load(STREET)
    with np.load(STREET) as stored:
        assert all(np.array_equal(getattr(legs, name), stored[name]) for name in stored)
