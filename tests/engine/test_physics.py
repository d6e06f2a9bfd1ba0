"""Physical laws and closed forms that the model must obey."""

import itertools

import numpy as np
import pytest

import twdm
from dense import Dense, watts
from twdm import engine
from twdm.engine import receivers
from twdm.engine.steering import dirichlet, span_basis, span_coordinates
from twdm.model.channels import steering_vector
from twdm.scenario.placement import ALICE, BOB, EVE, RIS1, RIS2

UNEVEN = twdm.Scenario(
    antennas_alice=6, antennas_bob=9, antennas_eve=7, power_bob_dbm=21, angle_ris2_deg=-140
)
LETTERS = {ALICE: "a", BOB: "b", EVE: "e", RIS1: "1", RIS2: "2"}


def antenna_channel(network, start, end):
    matrix = np.stack(network.channel(start, end).columns(), axis=-1).squeeze()
    return network.basis(end).conj() @ matrix @ network.basis(start).conj().T


@pytest.mark.parametrize("phases", ["gpg", "random"])
def test_channels_are_reciprocal_and_match_the_dense_ones(phases):
    scenario = UNEVEN.replace(phases=phases)
    network, design = engine.solve(scenario).network, twdm.design(scenario)
    dense = Dense(scenario, {"1": design.reflection_ris1, "2": design.reflection_ris2})
    assert antenna_channel(network, BOB, ALICE) == pytest.approx(
        antenna_channel(network, ALICE, BOB).T, abs=1e-13
    )
    for start, end in [(ALICE, BOB), (BOB, ALICE), (ALICE, EVE), (BOB, EVE)]:
        expected = dense.channel(LETTERS[start], LETTERS[end])
        assert antenna_channel(network, start, end) == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("beamformer", ["max-sv", "max-slnr"])
def test_beams_combiners_and_reflections_have_unit_norm(beamformer):
    solution = engine.solve(UNEVEN.replace(beamformer=beamformer))
    vectors = list(solution.combiners.items())
    vectors += [
        (node, vector) for node, beams in solution.beams.items() for vector in (beams.message, beams.jamming)
    ]
    assert [np.linalg.norm(solution.network.basis(node) @ v) for node, v in vectors] == pytest.approx([1] * 7)
    assert np.abs(twdm.design(UNEVEN).reflection_ris1) == pytest.approx(np.ones(100))


def test_max_sv_noise_is_nulled_at_the_partner_and_reaches_eve():
    s1, s2, s3, s4, _, _, s7, s8 = engine.solve(UNEVEN).gains
    assert max(s2 / s1, s4 / s3) < 1e-28
    assert min(s7 / s3, s8 / s1) > 1e-6


def test_each_zero_forcing_branch_nulls_the_other_directions():
    network, dense = engine.solve(UNEVEN).network, Dense(UNEVEN)
    directions = network.directions[EVE]
    for own, branch in zip(directions, receivers.zero_forcing(list(directions.values())), strict=True):
        weights = network.basis(EVE).conj() @ branch
        for source in directions:
            heard = abs(np.vdot(weights, dense.h("e", LETTERS[source], "e")))
            assert heard > 1e-3 if source == own else heard < 1e-13


def test_doubling_the_elements_gives_6_db():
    scenario = twdm.Scenario(direct_loss_db=400)
    snr = 2 ** twdm.sweep(scenario, ris_elements=[100, 200, 400, 800])["rate_bob"].values - 1
    assert np.diff(10 * np.log10(snr)) == pytest.approx([20 * np.log10(2)] * 3, abs=1e-9)


def test_without_array_gain_the_rate_is_flat_in_the_elements():
    rates = twdm.sweep(twdm.Scenario(array_gain="none"), ris_elements=[1, 100, 10**7])["rate_bob"]
    assert np.ptp(rates.values) < 1e-12


def test_one_path_gives_the_textbook_rate():
    result = twdm.evaluate(twdm.Scenario(surfaces="none", path_loss_exponent=2.5, direct_loss_db=3))
    assert result.rate_bob == pytest.approx(np.log2(1 + 0.9 * watts(27 - 3) / 80**2.5 / watts(-25)))


def test_single_antennas_give_the_scalar_rates():
    result = twdm.evaluate(twdm.Scenario(surfaces="none", antennas=1))
    snr = 0.9 * watts(27) / np.array([80, 160 * np.sin(np.radians(10))]) ** 2 / (watts(-25) / 2)
    assert result.rate_eve == pytest.approx(np.log2(1 + snr).sum())


@pytest.mark.parametrize("antennas_eve", [1, 2])
def test_eve_still_hears_when_the_two_messages_cancel(antennas_eve):
    # Eve faces the midpoint of Alice and Bob from afar, and her two directions fall on grating lobes.
    angle = 60.0
    scenario = twdm.Scenario(
        surfaces="none",
        antennas=1,
        antennas_eve=antennas_eve,
        angle_bob_deg=0,
        angle_eve_deg=angle,
        spacing_wavelengths=1,
    )
    snr = 0.9 * watts(27) / 80**2 / (watts(-25) / 2)
    assert twdm.evaluate(scenario).rate_eve == pytest.approx(2 * np.log2(1 + snr))


@pytest.mark.parametrize("bits", [1, 2, 3, 4])
def test_quantised_phases_lose_sinc_squared(bits):
    scenario = twdm.Scenario(surfaces="ris1", direct_loss_db=400, ris_elements=50_000)
    quantised, continuous = 2 ** twdm.sweep(scenario, phase_bits=[bits, None])["rate_bob"].values - 1
    assert quantised / continuous == pytest.approx(np.sinc(2.0**-bits) ** 2, rel=1e-3)


@pytest.mark.parametrize("phases", ["gpg", "random"])
def test_quantised_reflections_lie_on_the_grid(phases):
    reflection = twdm.design(twdm.Scenario(phase_bits=2, phases=phases)).reflection_ris2
    assert reflection**4 == pytest.approx(np.ones(100))


def test_random_phases_deliver_one_mth_of_the_aligned_power():
    trials, elements = 256, 300
    responses = engine.solve(
        twdm.Scenario(phases="random", ris_elements=elements), trials=trials
    ).network.responses
    first, second = (responses[name][ALICE, BOB] * np.sqrt(elements) for name in (RIS1, RIS2))
    # Each is standard complex normal, so these means have a standard error of 1/√trials.
    for mean, expected in [
        (abs(first) ** 2, 1),
        (abs(second) ** 2, 1),
        (first, 0),
        (first * second.conj(), 0),
    ]:
        assert abs(np.mean(mean) - expected) < 4 / np.sqrt(trials)


def test_a_wrong_angle_designs_for_the_assumed_eve_and_judges_the_true_one():
    scenario = twdm.Scenario(beamformer="max-slnr", power_allocation="exact-2d", distance_eve_m=40)
    mistaken, believed = scenario.replace(eve_angle_error_deg=-15), scenario.replace(angle_eve_deg=65)
    for name in ("message_alice", "message_bob"):
        assert getattr(twdm.design(mistaken), name) == pytest.approx(
            getattr(twdm.design(believed), name), abs=1e-7
        )
    assert twdm.evaluate(mistaken).rate_bob == pytest.approx(twdm.evaluate(believed).rate_bob)
    assert twdm.evaluate(mistaken).rate_eve > twdm.evaluate(believed).rate_eve


def test_self_interference_adds_to_the_noise_of_its_own_node():
    scenario = twdm.Scenario(power_bob_dbm=17, self_interference_db=-52)
    noise = engine.solve(scenario).noise
    assert noise == pytest.approx([2 * watts(-25), 1.1 * watts(-25), watts(-25) / 2])


@pytest.mark.parametrize("elements", [1, 2, 7, 8, 1000])
def test_dirichlet_kernel_is_the_sum_over_the_elements(elements):
    differences = np.add.outer([-3, -1, 0, 1, 2], [0, 1e-17, -1e-12, 1e-7, 0.013, 0.5]).ravel()
    expected = steering_vector(elements, differences).conj() @ steering_vector(elements, 0.0)
    assert dirichlet(elements, differences) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("elements", [1, 3, 4, 8, 200])
@pytest.mark.parametrize("gap", [0, 1e-11, 1e-8, 1e-5, 1e-3, 0.1, 1 + 1e-9])
def test_span_coordinates_rebuild_the_steering_vectors(elements, gap):
    frequencies = [np.array(u) for u in (0.1, -0.37, 0.1 + gap, 0.44)]
    rebuilt = (
        np.array(span_coordinates(np.array(elements), frequencies)) @ span_basis(elements, frequencies).T
    )
    assert rebuilt == pytest.approx(steering_vector(elements, frequencies), abs=1e-10)


@pytest.mark.parametrize("beamformer", ["max-sv", "max-slnr"])
@pytest.mark.parametrize("eve_receiver", ["zf-mrc", "optimal"])
def test_the_corners_of_the_allowed_ranges_are_finite(beamformer, eve_receiver):
    corners = {
        "power_dbm": [-200, 200],
        "noise_dbm": [-300, 200],
        "antennas": [1, 2, 1024],
        "ris_elements": [1, 10**7],
        "beta": [0, 0.5, 1],
        "reference_gain_db": [-200, 100],
        "path_loss_exponent": [0, 10],
        "direct_loss_db": [0, 1000],
    }
    for distance, allocation in itertools.product([1e-3, 1e7], ["fixed", "hicf", "exact-2d"]):
        distances = {f"distance_{node}_m": distance for node in ("ris", "bob", "eve")}
        scenario = twdm.Scenario(
            **distances,
            beamformer=beamformer,
            eve_receiver=eve_receiver,
            array_gain="all",
            power_allocation=allocation,
        )
        values = twdm.sweep(scenario, **corners).to_dataarray().values
        assert np.isfinite(values).all()
        assert (values >= 0).all()
