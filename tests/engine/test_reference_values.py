"""Rates from a separate implementation of the same conventions, given to seven decimals."""

import pytest

import twdm

REFERENCE = [
    ({}, (17.3614394, 8.7481792, 8.7481792, 0.1349189)),
    ({"combiner_noise": "printed"}, (17.3517727, 8.7481792, 8.7481792, 0.1445856)),
    ({"beamformer": "max-slnr"}, (14.4746004, 6.3187857, 8.1651128, 0.0092981)),
    ({"beamformer": "max-slnr", "combiner_noise": "printed"}, (17.7540681, 8.1369445, 9.6271121, 0.0099885)),
    ({"surfaces": "none"}, (8.8937578, 4.5414876, 4.5414876, 0.1892174)),
    ({"surfaces": "ris1", "beamformer": "max-slnr"}, (13.7159925, 7.0017621, 6.7177898, 0.0035594)),
    ({"array_gain": "none"}, (8.8996611, 4.5390823, 4.5390823, 0.1785036)),
    (
        {"array_gain": "all", "reference_gain_db": -20, "direct_loss_db": 20},
        (3.7028146, 1.9051868, 1.9051868, 0.107559),
    ),
    ({"eve_receiver": "optimal"}, (17.1003876, 8.7481792, 8.7481792, 0.3959707)),
    ({"angle_eve_deg": 60, "distance_eve_m": 40}, (14.9595599, 8.7481792, 8.7481792, 2.5367984)),
    (
        {"antennas_alice": 6, "antennas_bob": 10, "power_bob_dbm": 20, "beta_bob": 0.6},
        (15.2472585, 6.2189915, 9.112414, 0.084147),
    ),
    (
        {
            "distance_ris1_m": 40,
            "distance_ris2_m": 40,
            "antennas_alice": 16,
            "antennas_bob": 16,
            "antennas_eve": 16,
            "distance_bob_m": 200,
            "ris_elements": 700,
        },
        (20.4237186, 10.4947335, 10.4947335, 0.5657485),
    ),
    ({"bob_projector": "printed"}, (14.5480444, 6.400532, 8.7481792, 0.6006667)),
    (
        {"bob_projector": "printed", "array_gain": "all", "noise_dbm": -3, "ris_elements": 500},
        (18.0185094, 6.3441522, 12.0790678, 0.4047106),
    ),
    (
        {
            "absent_surfaces": "zeroed",
            "surfaces": "ris2",
            "beamformer": "max-slnr",
            "combiner_noise": "printed",
        },
        (15.5915647, 7.7618003, 7.8320089, 0.0022445),
    ),
    ({"absent_surfaces": "zeroed", "surfaces": "none"}, (8.9019527, 4.5414876, 4.5414876, 0.1810226)),
    ({"link_angles": "line"}, (14.7089967, 7.433439, 7.433439, 0.1578812)),
    ({"link_angles": "line", "gpg_rule": "printed"}, (8.8863491, 4.5424614, 4.5384461, 0.1945584)),
    ({"link_angles": "line", "gpg_weight": 0.5}, (13.133213, 4.7919345, 8.5486525, 0.207374)),
    ({"link_angles": "line", "beamformer": "max-slnr"}, (11.9876523, 5.127028, 6.8682233, 0.007599)),
    ({"ris_rows": 10}, (16.0854616, 8.7481792, 8.7481792, 1.4108967)),
    (
        {"ris_elements": 400, "ris_rows": 20, "beamformer": "max-slnr"},
        (20.3744614, 10.148087, 12.1425807, 1.9162063),
    ),
]


@pytest.mark.parametrize(
    ("settings", "expected"), REFERENCE, ids=[str(settings) for settings, _ in REFERENCE]
)
def test_rates_match_the_reference(settings, expected):
    result = twdm.evaluate(twdm.Scenario(**settings))
    assert (result.ssr, result.rate_alice, result.rate_bob, result.rate_eve) == pytest.approx(
        expected, abs=1e-6
    )
