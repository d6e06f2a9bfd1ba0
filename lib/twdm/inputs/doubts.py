"""Numbers that were typed without a unit, and look as if they were meant in another."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from twdm.scenario import unit_of

_ANGLES = ("angle_ris1_deg", "angle_ris2_deg", "angle_bob_deg", "angle_eve_deg")
# A fraction of a decibel is an ordinary value of these.
_OFTEN_SMALL = ("direct_loss_db", "rician_k_db")
_TINY = 0.01
_THERMAL_DBM_PER_HZ = -174
# Above the bands that radio links use.
_MAX_USUAL_GHZ = 1000


def other_unit(key: str, numbers: Sequence[Any]) -> str | None:
    """What bare numbers for a key seem to be instead, with what to type. None if they seem right."""
    numbers = [number for number in numbers if type(number) in (int, float) and 0 < abs(number) < 1e30]
    if not numbers:
        return None
    unit, low = unit_of(key), min(numbers)
    if unit == "GHz" and low > _MAX_USUAL_GHZ:
        name, size = ("Hz", 1e9) if low >= 1e6 else ("MHz", 1e3)
        return f"{low:g} looks like {name}, but is read as GHz: write {low:g} {name} or {low / size:g}"
    if key.startswith("noise") and numbers == [_THERMAL_DBM_PER_HZ]:
        return f"{low:g} looks like a density in dBm/Hz, but is read as a power: {density_to_power(low)}"
    is_tiny = low <= _TINY and (len(numbers) <= 100 or max(numbers) <= _TINY)
    if unit in ("dBm", "dB") and low > 0 and (is_tiny or (max(numbers) < 1 and key not in _OFTEN_SMALL)):
        decibels = 10 * math.log10(low) * (-1 if key == "direct_loss_db" else 1)
        meant = f"watts, write {low:g} W" if unit == "dBm" else f"that ratio, write {decibels:.4g}"
        return f"{low:g} looks linear, but is read as {low:g} {unit}: for {meant}"
    return None


def density_to_power(dbm_per_hz: float) -> str:
    """How to get the noise power from its density."""
    return (
        f"add the bandwidth in dB, as in {dbm_per_hz:g} + 10*log10(20e6) for 20 MHz, "
        f"which is {dbm_per_hz + 10 * math.log10(20e6):.1f} dBm"
    )


def radian_warnings(values: Mapping[str, Any]) -> list[str]:
    """A warning if all four angles look like radians, which would put every node near the x axis."""
    if all(abs(values[key]) <= 2 * math.pi for key in _ANGLES):
        angles = ", ".join(f"{values[key]:g}" for key in _ANGLES)
        return [
            f"all four angles ({angles}) look like radians, but are read as degrees; "
            "for radians, write 0.39 rad or pi/8"
        ]
    return []
