"""The engine against the paper's dense equations, on random scenarios and on awkward ones."""

import numpy as np
import pytest
from hypothesis import given, settings

import twdm
from cases import AWKWARD, BEAMFORMERS, readings, scenarios
from dense import Dense
from twdm import arrays
from twdm.engine import beams


def rates_of(scenario):
    result = twdm.evaluate(scenario)
    return result.rate_alice, result.rate_bob, result.rate_eve


def assert_matches_dense(scenario, reflections=None):
    assert rates_of(scenario) == pytest.approx(Dense(scenario, reflections).rates(), abs=1e-6)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(scenarios())
def test_random_scenarios(scenario):
    assert_matches_dense(scenario)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(readings())
def test_every_reading_of_the_paper(scenario):
    assert_matches_dense(scenario)


@pytest.mark.slow
@settings(max_examples=10_000, derandomize=True, deadline=None, database=None)
@given(readings())
def test_many_random_scenarios(scenario):
    assert_matches_dense(scenario)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(readings())
def test_random_phases(scenario):
    scenario = scenario.replace(phases="random", trials=1)
    design = twdm.design(scenario)
    assert_matches_dense(scenario, {"1": design.reflection_ris1, "2": design.reflection_ris2})


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(readings())
def test_design_gives_the_dense_beams_and_phases(scenario):
    design, dense = twdm.design(scenario), Dense(scenario)
    v, w = dense.beams()
    for t, message, jamming in [
        ("a", design.message_alice, design.jamming_alice),
        ("b", design.message_bob, design.jamming_bob),
    ]:
        beta, power = dense.beta[t], dense.P[t]
        assert message == pytest.approx(np.sqrt(beta * power) * v[t][:, None], abs=1e-7)
        assert jamming @ jamming.conj().T == pytest.approx(
            (1 - beta) * power * np.outer(w[t], w[t].conj()), abs=1e-7
        )
    for i, reflection in [("1", design.reflection_ris1), ("2", design.reflection_ris2)]:
        expected = np.diag(dense.Theta[i]) if i in dense.on else np.zeros(scenario.ris_elements)
        assert reflection == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("beamformer", BEAMFORMERS)
@pytest.mark.parametrize("changes", AWKWARD.values(), ids=AWKWARD)
def test_awkward_scenarios(changes, beamformer):
    scenario = twdm.Scenario(**changes, beamformer=beamformer)
    for judged in (
        scenario,
        scenario.replace(combiner_noise="printed"),
        scenario.replace(eve_receiver="optimal"),
    ):
        assert_matches_dense(judged)


@pytest.mark.parametrize("beamformer", BEAMFORMERS)
@pytest.mark.parametrize("eve_receiver", ["zf-mrc", "optimal"])
def test_allocation_holds_the_design_fixed(beamformer, eve_receiver):
    scenario = twdm.Scenario(
        beamformer=beamformer, power_allocation="exact-2d", angle_eve_deg=60, distance_eve_m=40
    )
    chosen = twdm.evaluate(scenario)
    judged = scenario.replace(eve_receiver=eve_receiver)
    expected = Dense(judged).rates({"a": chosen.beta_alice, "b": chosen.beta_bob})
    assert rates_of(judged) == pytest.approx(expected, abs=1e-6)
    assert np.linalg.norm(twdm.design(judged).message_bob) ** 2 == pytest.approx(chosen.beta_bob * 10**-0.3)


@pytest.mark.parametrize("beamformer", BEAMFORMERS)
def test_rates_do_not_depend_on_the_phases_of_an_svd(beamformer, monkeypatch):
    scenario = twdm.Scenario(angle_eve_deg=60, distance_eve_m=40, beamformer=beamformer)
    expected = rates_of(scenario)
    rng = np.random.default_rng(0)
    turns = []

    def rotated_input(columns):
        turns.append(np.exp(2j * np.pi * rng.random()))
        return arrays.dominant_input(columns) * turns[-1]

    def rotated_svd(matrix):
        u, singular, vh = np.linalg.svd(matrix)
        turn = np.exp(2j * np.pi * rng.random())
        return u * turn, singular, vh / turn

    monkeypatch.setattr(beams, "dominant_input", rotated_input)
    for _ in range(5):
        assert rates_of(scenario) == pytest.approx(expected, abs=1e-10)
        assert Dense(scenario, svd=rotated_svd).rates() == pytest.approx(expected, abs=1e-10)
    assert turns, "the engine no longer goes through the patched decomposition"


@pytest.mark.parametrize("ratio", [0, 0.5, 0.9, 0.96, 0.97, 0.999, 1 - 1e-5])
@pytest.mark.parametrize("size", [1e-100, 1, 1e100])
def test_dominant_input_is_the_first_singular_vector_however_close_the_second(ratio, size):
    rng = np.random.default_rng(0)
    left, _, right = np.linalg.svd(rng.normal(size=(20, 4, 3, 2)) @ [1, 1j], full_matrices=False)
    matrix = left * [size, size * ratio, size * ratio / 2] @ right
    found = arrays.dominant_input(arrays.unstack(matrix))
    assert np.abs(np.matvec(right, found)) == pytest.approx(
        np.tile([1, 0, 0], (20, 1)), abs=1e-14 / (1 - ratio)
    )
