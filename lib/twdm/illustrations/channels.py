"""Sizes for the chapter on real channels."""

from scipy.constants import speed_of_light

from twdm.scenario import Scenario


def row_metres(scenario: Scenario) -> tuple[float, float]:
    """The length D of one row of a surface, and the Fraunhofer distance 2D²/λ, both in metres."""
    assert scenario.carrier_ghz is not None
    wavelength = speed_of_light / (1e9 * scenario.carrier_ghz)
    length = scenario.ris_elements // scenario.ris_rows * scenario.spacing_wavelengths * wavelength
    return length, 2 * length**2 / wavelength
