"""Spherical waves against a ray tracer, and fading against closed forms."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy.special import exp1

import twdm
from twdm import model

TRACED = Path(__file__).with_name("free-space.npz")
FADING = twdm.Scenario(rician_k_db=3, csi_error_db=-12, trials=12, ris_elements=24, antennas=4)


def test_carrier_phases_match_sionna_rt():
    """The file is the paper's layout in free space, from ``book/data/trace.py free --spherical``."""
    legs = model.true_legs(twdm.Scenario(carrier_ghz=3.5))
    with np.load(TRACED) as traced:
        for start, end in model.propagation.ROUTES:
            theirs = traced[f"{start}_{end}".lower().replace("-", "")]
            assert np.abs(np.angle(legs[start, end] / theirs)).max() < 2e-3


def test_a_panels_phases_are_those_of_the_distances_in_space():
    wavelength = 0.299792458 / 2
    scenario = twdm.Scenario(carrier_ghz=2, ris_rows=2, ris_elements=6, antennas=2, distance_ris1_m=1)
    step, centre = wavelength / 2, np.exp(1j * np.radians(22.5))
    panel = [(centre.real + x * step, centre.imag, z * step) for z in (-0.5, 0.5) for x in (-1, 0, 1)]
    alice = [(x * step, 0, 0) for x in (-0.5, 0.5)]
    distances = np.linalg.norm(np.array(panel)[:, None] - alice, axis=-1)
    expected = np.exp(-2j * np.pi * distances / wavelength) / np.sqrt(2)
    assert model.true_legs(scenario)["Alice", "RIS-1"] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("beamformer", ["max-sv", "max-slnr"])
def test_a_large_rician_factor_and_a_small_error_give_the_line_of_sight_rates(beamformer):
    clear = twdm.Scenario(beamformer=beamformer, trials=3)
    faded = twdm.evaluate(clear.replace(rician_k_db=200, csi_error_db=-200))
    assert vars(faded) == pytest.approx(vars(twdm.evaluate(clear)), abs=1e-6)


def test_one_antenna_under_rayleigh_fading_has_the_exponential_integral_rate():
    scenario = twdm.Scenario(antennas=1, surfaces="none", rician_k_db="rayleigh", beta=1, trials=20_000)
    snr = 10 ** ((27 + 25) / 10) / 80**2
    mean = np.exp(1 / snr) * exp1(1 / snr) / np.log(2)
    # One draw's rate has a standard deviation below π/(√6 ln 2) = 1.85 bit.
    assert twdm.evaluate(scenario).rate_bob == pytest.approx(mean, abs=3 * 1.85 / np.sqrt(20_000))


def test_scattering_and_error_have_the_stated_powers_and_are_independent():
    k, trials = 10**0.3, range(400)
    clear = model.true_legs(FADING.replace(rician_k_db=None))
    truth = model.true_legs(FADING, trials)
    known = model.estimated_legs(FADING, truth, trials)
    parts = []
    for route in model.propagation.ROUTES:
        level = abs(clear[route][0, 0])
        scattered = (truth[route] - np.sqrt(k / (k + 1)) * clear[route]) * np.sqrt(k + 1) / level
        parts += [scattered.ravel()[:6400], (known[route] - truth[route]).ravel()[:6400] * 10**0.6 / level]
    parts = np.array(parts)
    assert parts @ parts.conj().T / 6400 == pytest.approx(np.eye(18), abs=0.05)
    assert parts @ parts.T / 6400 == pytest.approx(np.zeros((18, 18)), abs=0.06)
    assert np.array_equal(known["Bob", "RIS-2"], known["RIS-2", "Bob"].mT)


def test_a_draw_depends_on_the_seed_the_leg_and_the_trial_alone():
    scenario = FADING.replace(rician_k_db="rayleigh")
    one = model.true_legs(scenario, 7)
    larger = model.true_legs(scenario.replace(ris_elements=50, surfaces="ris2", trials=9), range(5, 9))
    assert larger["Alice", "RIS-2"][2, :24] == pytest.approx(one["Alice", "RIS-2"])
    assert larger["RIS-2", "Eve"][2, :, :24] == pytest.approx(one["RIS-2", "Eve"])
    assert not np.allclose(model.true_legs(scenario.replace(seed=1), 7)["Alice", "Bob"], one["Alice", "Bob"])


def test_the_result_is_the_mean_of_the_draws_with_its_standard_error():
    scenario = FADING.replace(ris_elements=6000, antennas=8)  # so large that the draws come one at a time
    draws = [float(model.solve(scenario, trial).figures_of_merit()["ssr"]) for trial in range(12)]
    seen = []
    result = twdm.evaluate(scenario, progress=lambda *step: seen.append(step))
    assert (result.ssr, result.ssr_stderr) == pytest.approx((np.mean(draws), np.std(draws, ddof=1) / 12**0.5))
    assert len(seen) > 1
    assert seen[-1] == (12, 12)


def test_a_sweep_equals_its_points_with_any_executor():
    axes = {
        "power_dbm": [10, 30],
        "ris_elements": [8, 24],
        "rician_k_db": ["rayleigh", 3, None],
        "noise_dbm": [-30],
    }
    grid = twdm.sweep(FADING, **axes)
    with ThreadPoolExecutor(3) as pool:
        assert grid.identical(twdm.sweep(FADING, executor=pool, **axes))
    assert list(grid["rician_k_db"]) == [-np.inf, 3, np.inf]
    for index in np.ndindex(grid["ssr"].shape):
        point = {key: values[k] for (key, values), k in zip(axes.items(), index, strict=True)}
        assert grid["ssr"][index] == pytest.approx(twdm.evaluate(FADING.replace(**point)).ssr, abs=1e-9)


def test_a_near_field_sweep_has_no_error_bar_and_equals_its_points():
    scenario = twdm.Scenario(carrier_ghz=3.5)
    grid = twdm.sweep(scenario, antennas=[2, 4], angle_eve_deg=[30, 60])
    assert not grid["ssr_stderr"].any()
    assert grid["ssr"][1, 0] == pytest.approx(
        twdm.evaluate(scenario.replace(antennas=4, angle_eve_deg=30)).ssr
    )


def test_matrices_that_would_not_fit_are_refused_before_any_work():
    started = []
    with pytest.raises(ValueError, match=r"ris_elements=10,000,000 .* GB"):
        twdm.sweep(FADING, ris_elements=[8, 10**7], progress=lambda *_: started.append(True))
    assert not started
    with pytest.raises(ValueError, match="ris_elements=10,000,000"):
        twdm.evaluate(twdm.Scenario(carrier_ghz=3.5, ris_elements=10**7))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"ris_rows": 3}, "ris_elements=100 is not a multiple of ris_rows=3.* 99"),
        ({"bob_projector": "printed", "antennas_bob": 4}, "bob_projector.*antennas_bob=4"),
        ({"gpg_rule": "printed", "gpg_weight": 2}, "gpg_rule.*gpg_weight=2"),
        ({"link_angles": "line", "carrier_ghz": 28}, "link_angles.*carrier_ghz=28"),
        ({"beamformer": "multistream", "bob_projector": "printed"}, "multistream.*bob_projector"),
        ({"rician_k_db": "rice"}, "rician_k_db: 'rice' is not allowed"),
        ({"rician_k_db": 1e4}, "rician_k_db: 10000.0 is not allowed"),
    ],
)
def test_nonsense_is_refused_by_name_alone_and_in_a_sweep(keys, message):
    with pytest.raises(ValueError, match=message):
        twdm.Scenario(**keys)
    with pytest.raises(ValueError, match=message):
        twdm.sweep(twdm.Scenario(eve_receiver="optimal"), **{key: [value] for key, value in keys.items()})
