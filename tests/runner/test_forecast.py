"""Which runs are announced as long, and which keys are blamed."""

import pytest

import twdm
from twdm import Scenario, load_set
from twdm.inputs.catalog import FIGURES
from twdm.inputs.setup import resolve
from twdm.paths import shipped_sets
from twdm.runner import forecast
from twdm.study import cost


def test_no_shipped_figure_is_called_long():
    for parameters in map(load_set, shipped_sets()):
        setups = {name: parameters.setup(name) for name in FIGURES}
        assert not any(forecast.of_figure("it", name, setups) for name in (*FIGURES, "scorecard"))


@pytest.mark.parametrize(
    ("name", "block", "cause"),
    [
        ("fig05", {"ris_elements": [100, 10**7]}, "ris_elements = 100, 10000000"),
        ("fig06", {"trials": 100_000}, "trials = 100000"),
        ("ext01", {"phase_bits": 2, "ris_elements": 100_000}, "phase_bits = 2"),
        ("ext03", {"ris_elements": "10:2000:10"}, "ris_elements (200 values, up to 2,000)"),
        ("ext05", {"antennas": 1024}, "antennas_alice = 1024"),
        ("ext05", {"symbols": 1_000_000}, "symbols = 1000000"),
        ("ext07", {"draws": 10_000}, "draws = 10000"),
        ("ext07", {"antennas": 256}, "antennas = 256"),
        ("ext08", {"panel_side": "100:500:10"}, "panel_side up to 500"),
    ],
)
def test_a_long_figure_names_its_cause_and_spares_the_others(name, block, cause):
    setups = {each: resolve(each, {}, block if each == name else {}) for each in FIGURES}
    assert cause in forecast.of_figure("it", name, setups)
    assert forecast.of_figure("it", "fig01", setups) is None
    assert bool(forecast.of_figure("it", "scorecard", setups)) == name.startswith("fig")


def test_a_key_that_costs_nothing_is_not_blamed():
    scenario = Scenario(power_allocation="es-2d", ris_elements=10**7, trials=10**6, power_dbm=10)
    assert set(cost.causes(scenario, {"beta": [0.5] * 5000})) == {"beta", "power_allocation"}


def test_large_arrays_and_the_number_of_draws_are_blamed_under_fading():
    note = forecast.of_sweep("this", Scenario(rician_k_db=0, antennas=1024), {})
    assert "antennas_alice = 1024" in note
    assert "trials = 200" in note
    assert "antennas = 8, 1024" in forecast.of_sweep("this", Scenario(rician_k_db=0), {"antennas": [8, 1024]})


def test_the_cost_of_a_grid_is_the_sum_over_its_points():
    axes = {"beamformer": ["max-sv", "multistream"], "phase_bits": [None, 2], "ris_elements": [10, 10**6]}
    points = [
        Scenario(beamformer=beamformer, phase_bits=bits, ris_elements=size)
        for beamformer in axes["beamformer"]
        for bits in axes["phase_bits"]
        for size in axes["ris_elements"]
    ]
    assert cost.seconds(Scenario(), axes) == pytest.approx(sum(cost.seconds(each, {}) for each in points))


def test_a_comparison_names_the_scheme_that_will_be_long():
    schemes = {"Quick": "max-sv", "Slow": "multistream", "Wrong": {"beta": 2}}
    (note,) = forecast.of_comparison(twdm.Scenario(rician_k_db=10), schemes, {}, 1, None)
    assert "the scheme Slow" in note
    assert "rician_k_db = 10" in note


def test_given_channels_are_forecast_by_their_own_draws():
    draws = twdm.Channels.of(twdm.Scenario(rician_k_db=0, ris_elements=4), range(300))
    scenario = twdm.Scenario(beamformer="multistream")
    assert "the channels' 300 draws" in forecast.of_sweep("this", scenario, {}, channels=draws)
    assert forecast.of_sweep("this", scenario.replace(rician_k_db=0), {}, channels=draws.draw(0)) is None
