"""Numbers with units, read exactly and without ``eval``."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction

from twdm.inputs.arithmetic import NUMBER, calculate
from twdm.inputs.doubts import density_to_power

SEVERAL = "only a figure's own axes, in its block, and --over take several values"

_MAX_LENGTH = 100
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–‐‑‒﹣－", "-")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("×·", "*")
    | {"µ": "u", "μ": "u"}
)
_QUANTITY = re.compile(rf"([+-]?) ?({NUMBER})(?: ?/ ?({NUMBER}))? ?([^\d\s.,:/_+-]\D*)?", re.IGNORECASE)
# 5*pi/9, 5π/9, 5/9 pi, λ/2
_MULTIPLE = re.compile(
    rf"([+-]?) ?(?:({NUMBER})(?: ?/ ?({NUMBER}))? ?\*? ?)?(\\?pi|π|\\?lambda|λ)"
    rf"(?: ?\* ?({NUMBER}))?(?: ?/ ?({NUMBER}))?(?: ?(?:rad|radians?))?",
    re.IGNORECASE,
)
_TRAILING_UNIT = re.compile(r"(.*[\d.)\]]|.*pi(?= )) ?((?!pi$)[a-z°%]+(?:/hz)?)", re.IGNORECASE)
# 10-40 and 10/20/30 are more often meant as several values than as arithmetic.
_SERIES = re.compile(rf"-?{NUMBER}(?:(?: ?- ?-?{NUMBER})+|(?:/{NUMBER}){{2,}})", re.IGNORECASE)

_WATTS_IN_DBM = {"kw": 60, "w": 30, "watt": 30, "watts": 30, "mw": 0, "uw": -30, "nw": -60, "pw": -90}
#: For each unit of a key: what may be typed after a number, and the factor to the key's unit.
_FACTORS: dict[str, Mapping[str, Fraction | int]] = {
    "dBm": {"dbm": 1},
    "dB": {"db": 1},
    "m": dict.fromkeys(("m", "metre", "metres", "meter", "meters"), Fraction(1))
    | {"km": Fraction(1000), "cm": Fraction(1, 100), "mm": Fraction(1, 1000)},
    "deg": dict.fromkeys(("°", "deg", "degree", "degrees"), 1)
    | dict.fromkeys(("rad", "radian", "radians"), 180 / Fraction(math.pi)),
    "λ": dict.fromkeys(("wavelength", "wavelengths"), 1),
    "bit": dict.fromkeys(("bit", "bits"), 1),
    "GHz": {f"{prefix}hz": Fraction(1000) ** power for power, prefix in enumerate(("", *"kmgt"), start=-3)},
    "share": {"%": Fraction(1, 100)},
}
_UNIT_HINTS = {
    "dBm": "dBm, dBW, W, mW, µW, nW or pW",
    "m": "m, km, cm or mm",
    "deg": "°, deg, rad or a multiple of pi",
    "GHz": "Hz, kHz, MHz, GHz or THz",
    "share": "%",
}


def read_quantity(text: str, unit: str) -> Fraction:
    """The value of ``text`` in ``unit``. A ``ValueError`` gives the reason when there is none."""
    first, *others = read_quantities(text, unit, [])
    if others:
        raise ValueError(SEVERAL)
    return first


def read_quantities(text: str, unit: str, remarks: list[str]) -> list[Fraction]:
    """The values in ``unit`` of a number or an expression, which a unit may follow."""
    text = tidied(text)
    if len(text) > _MAX_LENGTH:
        raise ValueError("it is too long to be a number")
    if multiple := _MULTIPLE.fullmatch(text):
        sign, top, bottom, symbol, factor, divisor = multiple.groups()
        is_angle = symbol.lower().lstrip("\\") in ("pi", "π")
        if unit != ("deg" if is_angle else "λ"):
            raise ValueError(f"a multiple of {symbol} does not fit this key")
        return [_ratio(sign, top, bottom) * _ratio("", factor, divisor) * (180 if is_angle else 1)]
    if (quantity := _QUANTITY.fullmatch(text)) and not re.search(r"[*^]", text):
        sign, top, bottom, typed_unit = quantity.groups()
        numbers = [_ratio(sign, top, bottom)]
    else:
        expression, typed_unit = split_unit(text)
        _require_one_meaning(expression)
        row = calculate(expression, remarks)
        if row.pis == 1 and unit == "deg":
            if typed_unit and not typed_unit.lower().startswith("rad"):
                raise ValueError(f"a multiple of pi is in radians, not in {typed_unit}")
            return [number * 180 for number in row.numbers]
        numbers = row.plain()
    return [_converted(number, typed_unit, unit) for number in numbers] if typed_unit else numbers


def tidied(text: str) -> str:
    """The text with plain signs and single spaces, less the semicolon that ends a line of MATLAB."""
    return " ".join(text.translate(_LOOKALIKES).split()).removesuffix(";").rstrip()


def split_unit(text: str) -> tuple[str, str]:
    """The number, and the unit after it, which is empty if there is none."""
    text = tidied(text)
    found = _TRAILING_UNIT.fullmatch(text) if len(text) <= _MAX_LENGTH else None
    return (found[1], found[2]) if found else (text, "")


def has_unit(text: str) -> bool:
    """Whether a unit was typed, or implied by a multiple of π or λ."""
    return bool(split_unit(text)[1] or re.search("pi|π|lambda|λ", text, re.IGNORECASE))


def _require_one_meaning(expression: str) -> None:
    if _SERIES.fullmatch(expression):
        raise ValueError(f"it is ambiguous: write a range with colons, or ({expression}) for arithmetic")
    if re.search(r"\d, ?\d", expression) and not re.search(r"[(\[]", expression):
        raise ValueError("a comma is ambiguous: write one number, such as 1000 or 0.5")


def _ratio(sign: str, top: str | None, bottom: str | None) -> Fraction:
    divisor = Fraction(bottom or 1)
    if not divisor:
        raise ValueError("it divides by zero")
    return Fraction(sign + (top or "1")) / divisor


def _converted(number: Fraction, typed: str, unit: str) -> Fraction:
    name = typed.lower()
    if (unit, typed) in (("dBm", "MW"), ("dBm", "Mw"), ("m", "Mm")):
        raise ValueError(f"{typed} could mean mega or milli")
    if name in _FACTORS.get(unit, {}):
        return number * _FACTORS[unit][name]
    if unit == "dBm" and name == "dbw":
        return number + 30
    if unit == "dBm" and name in _WATTS_IN_DBM:
        if number <= 0:
            raise ValueError("a power in watts must be above zero")
        # Scaled exactly first, so that 0.5 W and 500 mW give the same bits.
        milliwatts = number * Fraction(10) ** (_WATTS_IN_DBM[name] // 10)
        return Fraction(10 * (math.log10(milliwatts.numerator) - math.log10(milliwatts.denominator)))
    if unit == "dBm" and name.replace(" ", "").endswith("/hz") and abs(number) < 1000:
        density = _converted(number, typed.partition("/")[0].strip(), unit)
        raise ValueError(f"it is a density, not a power; {density_to_power(float(density))}")
    takes = _UNIT_HINTS.get(unit, unit) or "no unit"
    raise ValueError(f"{typed!r} does not fit this key, which takes {takes}")
