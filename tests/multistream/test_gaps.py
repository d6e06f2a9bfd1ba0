"""The stored sample of Eves is what the library gives today."""

import pandas as pd
import pytest

from twdm.illustrations import gaps


def test_the_stored_places_are_the_seeded_sample_and_no_design_beats_its_bound():
    stored = gaps.stored()
    pd.testing.assert_frame_equal(stored[list(gaps.RANGES)], gaps.sample())
    assert (stored["gap"] >= 0).all()


@pytest.mark.parametrize("step", [29, pytest.param(1, marks=pytest.mark.slow)])
def test_the_stored_rates_are_current(step):
    stored = gaps.stored().sort_values("gap", ascending=False)[::step].drop(columns="gap")
    pd.testing.assert_frame_equal(gaps.measure(stored[list(gaps.RANGES)]), stored, rtol=0, atol=0.01)
