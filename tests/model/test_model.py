"""The plain model against the engine on line of sight, and against the dense equations on any matrices."""

import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twdm
from cases import AWKWARD, BEAMFORMERS, readings
from dense import Dense
from twdm import engine, model
from twdm.scenario.batch import Batch

LETTERS = {"Alice": "a", "Bob": "b", "Eve": "e", "RIS-1": "1", "RIS-2": "2"}
RATES = ("rate_alice", "rate_bob", "rate_eve")


def rates(solution):
    merits = solution.figures_of_merit()
    return np.array(np.broadcast_arrays(*(merits[name] for name in RATES))).squeeze()


def lettered(legs):
    return {(LETTERS[start], LETTERS[end]): leg for (start, end), leg in legs.items()}


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(readings(), st.sampled_from(["gpg", "gpg", "random"]))
def test_the_engine_agrees_on_random_scenarios(scenario, phases):
    scenario = scenario.replace(phases=phases)
    assert rates(model.solve(scenario)) == pytest.approx(rates(engine.solve(scenario)), abs=1e-6)


@pytest.mark.slow
@settings(max_examples=10_000, derandomize=True, deadline=None, database=None)
@given(readings())
def test_the_engine_agrees_on_many_random_scenarios(scenario):
    assert rates(model.solve(scenario)) == pytest.approx(rates(engine.solve(scenario)), abs=1e-6)


@pytest.mark.parametrize("beamformer", BEAMFORMERS)
@pytest.mark.parametrize("changes", AWKWARD.values(), ids=AWKWARD)
def test_the_engine_agrees_on_degenerate_scenarios(changes, beamformer):
    for reading in (
        {},
        {"combiner_noise": "printed", "bob_projector": "printed"},
        {"eve_receiver": "optimal"},
        {"absent_surfaces": "zeroed", "surfaces": "ris2"},
    ):
        scenario = twdm.Scenario(**changes | reading, beamformer=beamformer)
        assert rates(model.solve(scenario)) == pytest.approx(rates(engine.solve(scenario)), abs=1e-6)


@pytest.mark.parametrize("beamformer", BEAMFORMERS)
@pytest.mark.parametrize("method", ["equal", "es-1d", "hicf", "exact-2d", "against-optimal"])
def test_both_allocate_alike_for_an_assumed_eve(method, beamformer):
    scenario = twdm.Scenario(
        beamformer=beamformer,
        power_allocation=method,
        angle_eve_deg=30,
        distance_eve_m=20,
        eve_angle_error_deg=4,
    )
    assert rates(model.solve(scenario)) == pytest.approx(rates(engine.solve(scenario)), abs=1e-5)


@pytest.mark.parametrize("beamformer", BEAMFORMERS)
def test_leading_axes_are_independent_scenarios(beamformer):
    scenario = twdm.Scenario(beamformer=beamformer, rician_k_db=3, csi_error_db=-15, phases="random")
    angles, powers = np.array([40.0, 70.0]), np.array([10.0, 20.0, 30.0])
    batch = Batch.of(scenario, angle_eve_deg=angles[:, None, None], power_bob_dbm=powers[:, None])
    together = rates(model.solve(batch, range(254, 258)))
    for a, p, t in itertools.product(range(2), range(3), range(4)):
        alone = model.solve(scenario.replace(angle_eve_deg=angles[a], power_bob_dbm=powers[p]), 254 + t)
        assert together[:, a, p, t] == pytest.approx(rates(alone), abs=1e-9)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(readings(), st.sampled_from(["rayleigh", 5.0]))
def test_legs_of_full_rank_follow_the_dense_equations(scenario, factor):
    scenario = scenario.replace(
        rician_k_db=factor,
        eve_angle_error_deg=0,
        antennas_alice=scenario.antennas_alice + 1,
        antennas_bob=scenario.antennas_bob + 1,
    )
    expected = Dense(scenario, legs=lettered(model.true_legs(scenario))).rates()
    assert rates(model.solve(scenario)) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("changes", [{}, {"beamformer": "max-slnr"}, {"phases": "aligned"}])
def test_no_matrix_has_a_surface_on_both_sides(changes):
    elements = 4000
    tracemalloc.start()
    try:
        model.solve(twdm.Scenario(ris_elements=elements, **changes)).figures_of_merit()
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < elements**2


@pytest.mark.parametrize("seed", range(12))
def test_aligned_phases_beat_a_grid_of_common_phases(seed):
    scenario = twdm.Scenario(
        rician_k_db=[-5.0, 5.0, "rayleigh"][seed % 3], seed=seed, phases="aligned", ris_elements=60
    )
    network = model.solve(scenario).network
    direct, first, second = network.paths["Alice", "Bob"].values()
    turns = np.exp(2j * np.pi * np.arange(48) / 48)[:, None, None]
    best = np.linalg.svdvals(direct + turns[:, None] * first + turns * second)[..., 0].max()
    assert np.linalg.norm(direct + first + second, 2) >= best * (1 - 1e-6)
    for ris, theta in network.reflections.items():
        incoming = np.linalg.svd(network.legs["Alice", ris]).U[:, 0]
        outgoing = np.linalg.svd(network.legs[ris, "Bob"]).Vh[0]
        assert abs(np.sum(outgoing * theta * incoming)) == pytest.approx(np.abs(outgoing * incoming).sum())


def test_the_engine_refuses_what_only_the_model_can_do():
    with pytest.raises(ValueError, match="rician_k_db"):
        engine.solve(twdm.Scenario(rician_k_db=10))
