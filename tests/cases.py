"""Scenarios for comparing implementations: seeded random ones, and awkward ones."""

import numpy as np
from hypothesis import strategies as st

import twdm

BEAMFORMERS = ["max-sv", "max-slnr"]


@st.composite
def scenarios(draw):
    """Hypothesis picks the structure. The real numbers are drawn from a seed, since round ones put nodes in
    exact nulls, where the paper's weights are 0/0."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    values = {}
    for node in ("bob", "eve", "ris1", "ris2"):
        values |= {f"distance_{node}_m": rng.uniform(5, 200), f"angle_{node}_deg": rng.uniform(-180, 180)}
    for node in ("alice", "bob"):
        values[f"power_{node}_dbm"] = rng.uniform(0, 40)
        values[f"beta_{node}"] = draw(st.sampled_from([rng.uniform(), rng.uniform(), rng.uniform(), 0, 1]))
    for node in ("alice", "bob", "eve"):
        values |= {f"antennas_{node}": draw(st.integers(1, 12)), f"noise_{node}_dbm": rng.uniform(-45, -15)}
    return twdm.Scenario(
        **values,
        ris_elements=draw(st.integers(1, 80)),
        spacing_wavelengths=draw(st.sampled_from([0.5, rng.uniform(0.2, 2)])),
        reference_gain_db=rng.uniform(-15, 0),
        path_loss_exponent=rng.uniform(2, 2.6),
        direct_loss_db=draw(st.sampled_from([0, rng.uniform(0, 30)])),
        array_gain=draw(st.sampled_from(["ris", "none", "all"])),
        surfaces=draw(st.sampled_from(["both", "both", "ris1", "ris2", "none"])),
        beamformer=draw(st.sampled_from(BEAMFORMERS)),
        combiner_noise=draw(st.sampled_from(["scaled", "printed"])),
        eve_receiver=draw(st.sampled_from(["zf-mrc", "optimal"])),
        phase_bits=draw(st.sampled_from([None, None, 1, 3])),
        eve_angle_error_deg=draw(st.sampled_from([0, 0, rng.uniform(-20, 20)])),
        self_interference_db=draw(st.sampled_from([None, rng.uniform(-90, -40)])),
    )


@st.composite
def readings(draw):
    """The same, under any reading of the paper, and with panels."""
    scenario = draw(scenarios())
    rows = draw(st.sampled_from([1, 1, 2, 5]))
    rule = draw(st.sampled_from([{}, {"gpg_rule": "printed"}, {"gpg_weight": 0.0}, {"gpg_weight": 2.7}]))
    projector = {"bob_projector": "printed", "antennas_bob": scenario.antennas_alice}
    return scenario.replace(
        ris_rows=rows,
        ris_elements=rows * -(-scenario.ris_elements // rows),
        absent_surfaces=draw(st.sampled_from(["dropped", "zeroed"])),
        link_angles=draw(st.sampled_from(["travel", "line"])),
        **rule,
        **draw(st.sampled_from([{}, projector])),
    )


AWKWARD = {
    "no message": {"beta": 0},
    "no jamming": {"beta": 1},
    "one way": {"beta_alice": 0, "beta_bob": 1},
    "one antenna": {"antennas": 1},
    "one antenna at Eve": {"antennas_eve": 1},
    "two antennas": {"antennas": 2},
    "three antennas": {"antennas": 3},
    "one element": {"ris_elements": 1},
    "Eve before Bob": {"angle_eve_deg": 100, "distance_eve_m": 40},
    "Eve behind Bob": {"angle_eve_deg": 100, "distance_eve_m": 120},
    "Eve behind Alice": {"angle_eve_deg": -80, "distance_eve_m": 50},
    "Eve in the only beam": {"angle_eve_deg": 100, "distance_eve_m": 120, "surfaces": "none"},
    "Eve before a surface": {"angle_eve_deg": 22.5, "distance_eve_m": 15},
    "Eve behind a surface": {"angle_eve_deg": 157.5, "distance_eve_m": 60},
    "Eve at Bob's mirror image": {"angle_eve_deg": -100},
    "a surface between Alice and Bob": {"angle_ris1_deg": 100},
    "all in one line": {f"angle_{node}_deg": 70 for node in ("bob", "eve", "ris1", "ris2")}
    | {"distance_ris2_m": 50, "distance_eve_m": 120},
    "endfire": {"angle_bob_deg": 0, "angle_eve_deg": 180},
    "grating lobe": {"spacing_wavelengths": 1, "angle_bob_deg": 120, "angle_eve_deg": 60},
    "near a grating lobe": {"spacing_wavelengths": 1, "angle_bob_deg": 120, "angle_eve_deg": 60.00001},
    "Eve far away": {"distance_eve_m": 3000, "noise_eve_dbm": -70},
    "large arrays": {"antennas": 64, "ris_elements": 500, "array_gain": "all", "reference_gain_db": -20},
} | {
    f"Eve 1e-{digits} degrees off {name}": {"angle_eve_deg": angle + 10.0**-digits, "distance_eve_m": 120}
    for digits in (1, 2, 3, 4, 5)
    for name, angle in [("Bob", 100), ("a surface", 22.5)]
}
