"""Symbols sent through the dense channels, against the analytic SINR and error rate."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

import twdm
from dense import Dense
from twdm.linklevel import link_to, links_around

SYMBOLS, BATCHES = 40_000, 40
# A two-sided 99.9% interval from the means of 40 batches (Student's t).
STANDARD_ERRORS = 3.56

# Weak enough that every receiver makes errors to count.
WEAK = twdm.Scenario(
    power_dbm=5, beta=0.7, angle_eve_deg=30, distance_eve_m=25, antennas_eve=2, ris_elements=61
)
CASES = {
    "max-sv": WEAK,
    "max-slnr": WEAK.replace(beamformer="max-slnr", phase_bits=2, self_interference_db=-35),
    "multistream": WEAK.replace(beamformer="multistream", power_dbm=12, eve_angle_error_deg=10),
}


def assert_measurements_match(link, sinr, error_rate):
    """Both bits of a symbol share its interference, so the intervals come from independent batches."""
    whole = link.simulate(SYMBOLS, np.random.default_rng(0))
    parts = [
        replace(whole, sent=sent, received=received)
        for sent, received in zip(
            np.split(whole.sent, BATCHES), np.split(whole.received, BATCHES), strict=True
        )
    ]
    assert whole.bit_errors > 100
    for name, expected in (("sinr", sinr), ("bit_error_rate", error_rate)):
        interval = (
            STANDARD_ERRORS * np.std([getattr(part, name) for part in parts], ddof=1) / np.sqrt(BATCHES)
        )
        assert abs(getattr(whole, name) - expected) < interval < 0.3 * expected


@pytest.mark.parametrize("name", CASES)
def test_measured_sinr_and_error_rate_match_the_analytic_ones(name):
    design = twdm.design(CASES[name])
    for receiver in ("Alice", "Bob", "Eve"):
        link = link_to(receiver, CASES[name], design)
        assert_measurements_match(link, link.sinr(), link.bit_error_rate())


@pytest.mark.parametrize("name", ["max-sv", "max-slnr"])
def test_the_papers_combiners_measure_the_papers_rates(name):
    scenario = CASES[name]
    dense, result, design = Dense(scenario), twdm.evaluate(scenario), twdm.design(scenario)
    combiners = dense.combiners(dense.beams()[0])
    for receiver, rate in (("Alice", result.rate_alice), ("Bob", result.rate_bob)):
        link = replace(link_to(receiver, scenario, design), combiner=combiners[receiver[0].lower()])
        assert_measurements_match(link, 2**rate - 1, norm.sf(np.sqrt(2**rate - 1)))


@pytest.mark.parametrize("name", CASES)
def test_decoding_one_stream_after_another_gives_the_log_det_rates(name):
    scenario = CASES[name].replace(eve_receiver="optimal", antennas_eve=8)
    result, design = twdm.evaluate(scenario), twdm.design(scenario)
    for receiver, rate in (("Eve", result.rate_eve), *[("Bob", result.rate_bob)] * (name != "max-slnr")):
        link = link_to(receiver, scenario, design)
        stages = [
            link.with_mmse(link.channel, link.message[:, first:], link.jamming, link.noise)
            for first in range(link.message.shape[1])
        ]
        assert sum(np.log2(1 + stage.sinr()) for stage in stages) == pytest.approx(rate, abs=1e-9)


@pytest.mark.parametrize("reading", [{}, {"link_angles": "line", "ris_elements": 60, "ris_rows": 4}])
def test_the_channels_around_alice_are_the_dense_ones(reading):
    scenario = WEAK.replace(phases="random", array_gain="all", **reading)
    design, angles = twdm.design(scenario), np.array([-40.0, 22.5, 99.0])
    reflections = {"1": design.reflection_ris1, "2": design.reflection_ris2}
    for angle, link in zip(angles, links_around(scenario, design, angles), strict=True):
        moved = scenario.replace(angle_eve_deg=angle, distance_eve_m=scenario.distance_bob_m)
        assert link.channel == pytest.approx(Dense(moved, reflections).channel("a", "e"), abs=1e-12)


def test_a_link_on_fading_channels_carries_the_first_draws_rate():
    scenario = WEAK.replace(rician_k_db=0, carrier_ghz=3.5, trials=1)
    link = link_to("Alice", scenario, twdm.design(scenario))
    assert np.log2(1 + link.sinr()) == pytest.approx(twdm.evaluate(scenario).rate_alice, abs=1e-9)


def test_without_surfaces_errors_are_fewest_toward_bob():
    scenario, angles = twdm.Scenario(surfaces="none"), np.arange(0.0, 181)
    rates = [link.bit_error_rate() for link in links_around(scenario, twdm.design(scenario), angles)]
    assert abs(angles[np.argmin(rates)] - scenario.angle_bob_deg) <= 1
    assert rates[80] > 0.1 > 1e-9 > rates[100]


def test_with_no_message_the_receiver_guesses():
    scenario = twdm.Scenario(beta=0)
    link = link_to("Bob", scenario, twdm.design(scenario))
    assert (link.sinr(), link.bit_error_rate()) == (0, 0.5)
    assert link.simulate(10_000, np.random.default_rng(0)).bit_error_rate == pytest.approx(0.5, abs=0.015)


def test_bad_input_is_named():
    design = twdm.design(WEAK)
    with pytest.raises(ValueError, match="receiver: 'RIS-1' is not allowed"):
        link_to("RIS-1", WEAK, design)
    with pytest.raises(ValueError, match="symbols: 0 is not allowed"):
        link_to("Bob", WEAK, design).simulate(0, np.random.default_rng(0))
