"""Keys, values and axes in the forms that people type.

A reader that is given ``remarks`` appends to that list wherever its reading may not be the one meant.
"""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from twdm import scenario as schema
from twdm.inputs.doubts import other_unit, radian_warnings
from twdm.inputs.errors import InputError, Note, shown
from twdm.inputs.lists import items_of, split_outside_brackets
from twdm.inputs.quantities import SEVERAL, has_unit, read_quantities, read_quantity, split_unit, tidied
from twdm.inputs.ranges import Range, step_comes_last
from twdm.scenario.schema import INFINITIES

__all__ = [
    "MAX_AXIS_POINTS",
    "SCENARIO_KEYS",
    "radian_warnings",
    "read_axis",
    "read_key",
    "read_keys",
    "read_number",
    "read_value",
    "require_plain_count",
    "written",
]

SCENARIO_KEYS = (*schema.Scenario.model_fields, *schema.SHORTHANDS)
MAX_AXIS_POINTS = 1_000_000

_OFF = ("", "off", "none", "null", "~")
_BEYOND_EVERY_LIMIT = 10**30


def read_key(typed: object, known: Collection[str]) -> str:
    """The known key that ``typed`` spells, in any letter case and with ``-`` or a space for ``_``."""
    key = re.sub(r"[\s-]+", "_", str(typed).strip().lower())
    if key not in known:
        raise InputError(schema.unknown_key(str(typed).strip(), known))
    return key


def read_keys(pairs: Iterable[tuple[object, Any]], known: Collection[str]) -> dict[str, Any]:
    """The pairs under their known keys. A key that is given twice is refused."""
    values: dict[str, Any] = {}
    for typed, value in pairs:
        key = read_key(typed, known)
        if key in values:
            raise InputError(f"duplicate key {key!r}: {shown(values[key])}, then {shown(value)}")
        values[key] = value
    return values


def read_value(key: str, typed: Any, *, name: str | None = None, remarks: list[str] | None = None) -> Any:
    """One valid value of a scenario key or shorthand, from text or a Python value.

    ``name`` stands for the key in a refusal, for an axis that takes another key's values.
    """
    try:
        value = _interpreted(key, typed)
    except ValueError as error:
        raise _refusal(key, name, typed, str(error)) from None
    value = _checked(key, name, typed, value)
    if remarks is not None and _is_bare(typed) and (doubt := other_unit(key, [value])):
        remarks.append(f"{name or key}: {doubt}")
    return value


def read_number(text: str, unit: str) -> int | float:
    """A typed quantity in ``unit``: an ``int`` if it is whole, so that a large seed keeps every digit."""
    return _plain(read_quantity(text, unit))


def require_plain_count(text: str, highest: float) -> None:
    """Refuse a count such as 1.000, if it may mean a thousand as well as one."""
    grouped = re.fullmatch(r"\+?([1-9]\d{0,2})\.(\d{3})", text.strip())
    if grouped and int(digits := grouped[1] + grouped[2]) <= highest:
        raise ValueError(f"the point is ambiguous: write {grouped[1]} or {digits}")


def read_axis(
    key: str, typed: Any, *, name: str | None = None, remarks: list[str] | None = None
) -> tuple[Any, ...]:
    """The values along an axis: a value, ``start:stop:step`` with the stop included, an expression such as
    ``2.^(4:10)``, or a list of these. A unit on the last item alone belongs to the whole list."""
    name = name or key
    if isinstance(typed, range) and typed[MAX_AXIS_POINTS:]:
        raise _wrong_length(name, typed)
    try:
        items = items_of(typed, lambda text: _is_value(key, text))
    except ValueError as error:
        raise InputError(f"{name}: {shown(typed)} is not allowed; {error}") from None
    found: list[str] = []
    values = _under_last_unit(key, name, items, found) or _listed(key, name, items, typed, found)
    if all(map(_is_bare, items)) and (doubt := other_unit(key, values)):
        found.append(doubt)
    if remarks is not None:
        remarks += [type(remark)(f"{name}: {remark}") for remark in dict.fromkeys(found)]
    return values


def written(value: Any, *, exact: bool = False) -> str:
    """A value as one would type it. Unless ``exact``, long numbers are rounded and long lists cut short."""
    if isinstance(value, list | tuple):
        items = [written(item, exact=exact) for item in value]
        if len(items) > 6 and not exact:
            return f"[{items[0]}, {items[1]}, …, {items[-1]}] ({len(items)} values)"
        return f"[{', '.join(items)}]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0") if exact else f"{value:.7g}"
    return "off" if value is None else str(value)


def _refusal(key: str, name: str | None, typed: Any, reason: str | None) -> InputError:
    because = f" ({reason})" if reason else ""
    return InputError(f"{name or key}: {shown(typed)} is not allowed{because}; give {schema.allowed(key)}")


def _wrong_length(name: str, typed: Any) -> InputError:
    return InputError(f"{name}: {shown(typed)} is not allowed; give 1 to {MAX_AXIS_POINTS:,} values")


def _checked(key: str, name: str | None, typed: Any, value: Any) -> Any:
    try:
        return _canonical(key, schema.checked(key, value))
    except ValueError:
        raise _refusal(key, name, typed, other_unit(key, [value]) if _is_bare(typed) else None) from None


def _interpreted(key: str, typed: Any) -> Any:
    if isinstance(typed, list | tuple | range) or np.ndim(typed) or str(typed).count(":") == 2:
        raise ValueError(SEVERAL)
    if choices := schema.choices_of(key):
        # str() because papermill passes the word None as Python's None.
        return next((choice for choice in choices if _letters(choice) == _letters(str(typed))), typed)
    if key in INFINITIES:
        word = re.sub(
            r"^\+?(-?)\.?(?:inf|infinity|∞)(?: ?db| ?bits?| ?ghz)?$", r"\1inf", tidied(str(typed)).lower()
        )
        if word in map(str, INFINITIES[key]):
            return INFINITIES[key][float(word)]
    if not isinstance(typed, str):
        return typed
    if schema.is_count(key):
        require_plain_count(typed, schema.limits_of(key)[1])
    if schema.word_of(key) and _letters(typed) == schema.word_of(key):
        return schema.word_of(key)
    if schema.is_optional(key) and typed.strip().lower() in _OFF:
        return None
    return read_number(typed, _unit(key))


def _is_value(key: str, text: str) -> bool:
    """Whether a text is one value of the key's kind, within its limits or not."""
    try:
        value = _interpreted(key, text)
    except ValueError:
        return False
    return value in schema.choices_of(key) or not schema.choices_of(key)


def _is_bare(typed: Any) -> bool:
    return not isinstance(typed, str) or not any(map(has_unit, typed.split(":")))


def _under_last_unit(key: str, name: str, items: list[Any], remarks: list[str]) -> tuple[Any, ...] | None:
    """The values, if the last item alone has a unit, and every item is valid in it.

    Any other mixture of bare numbers and units gives None, and a remark if the bare ones may be misread.
    """
    units = [item for item in items if not _is_bare(item)]
    if schema.choices_of(key) or len(units) in (0, len(items)):
        return None
    bare = [item for item in items if _is_bare(item) and re.search(r"\d", str(item))]
    own_unit = schema.unit_of(key) or "plain numbers"

    def differs(unit: str) -> bool:
        with suppress(ValueError):
            return any(read_quantities(f"{item} {unit}", _unit(key), []) != numbers(item) for item in bare)
        return True

    def numbers(item: Any) -> list[Fraction]:
        return read_quantities(str(item), _unit(key), [])

    bare = [f"({item})" if ":" in str(item) else item for item in bare]
    if not any(map(differs, {split_unit(item)[1] or "rad" for item in units})):
        return None
    if len(units) == 1 and units[0] is items[-1] and (unit := split_unit(items[-1])[1]):
        with suppress(InputError):
            whole = [f"({item}) {unit}" for item in items[:-1]]
            values = _listed(key, name, [*whole, items[-1]], items, remarks)
            gives = f"{written(values)} {schema.unit_of(key)}".rstrip()
            remarks.append(
                Note(f"the last item's unit, {unit}, applies to the whole list, which gives {gives}")
            )
            return values
    remarks.append(
        f"only some items have a unit, so the others ({written(bare).strip('[]')}) are read as {own_unit}; "
        "give each its unit to be sure"
    )
    return None


def _listed(key: str, name: str, items: Sequence[Any], typed: Any, remarks: list[str]) -> tuple[Any, ...]:
    values: list[Any] = []
    for item in items:
        values += _expanded(key, name, item, remarks)
        if len(values) > MAX_AXIS_POINTS:
            break
    if not 0 < len(values) <= MAX_AXIS_POINTS:
        raise _wrong_length(name, typed)
    is_one_range = len(items) == 1 and isinstance(items[0], str) and "(" not in items[0]
    if not is_one_range and len(set(values)) < len(values):
        raise InputError(f"{name}: {shown(typed)} repeats a value; give each once")
    return tuple(values)


def _expanded(key: str, name: str, item: Any, remarks: list[str]) -> list[Any]:
    """The values of one item of a list."""
    if isinstance(item, str) and len(parts := split_outside_brackets(item, ":")) > 1:
        numbers = _range(key, parts, name, remarks)
        # Evenly spaced numbers are all valid if the first two and the last are.
        for number in (*numbers[:2], numbers[-1]):
            read_value(key, number, name=name)
        return numbers if schema.is_count(key) else list(map(float, numbers))
    if not isinstance(item, str) or schema.choices_of(key) or not re.search(r"[(\[]", item):
        return [read_value(key, item, name=name)]
    try:
        numbers = list(map(_plain, read_quantities(item, _unit(key), remarks)))
    except ValueError as error:
        raise _refusal(key, name, item, str(error)) from None
    if schema.is_count(key) and (broken := [number for number in numbers if number % 1]):
        raise _refusal(key, name, item, f"it holds {broken[0]:g}; put round(…) around it")
    return [_checked(key, name, item, number) for number in numbers]


def _canonical(key: str, value: Any) -> Any:
    """27, 27.0 and −0.0 must not count as different settings."""
    return value if value is None or isinstance(value, str) or schema.is_count(key) else value + 0.0


def _letters(choice: str) -> str:
    return re.sub(r"[\s_−–‐‑-]", "", choice.lower())


def _unit(key: str) -> str:
    return "share" if key.startswith("beta") else schema.unit_of(key)


def _plain(number: Fraction) -> int | float:
    if abs(number) > _BEYOND_EVERY_LIMIT:
        raise ValueError("it is too large")
    return int(number) if number.denominator == 1 else float(number)


def _bounds(key: str, parts: Sequence[str]) -> Range:
    unit = _unit(key)
    start, stop = (read_quantity(part, unit) for part in parts[:2])
    step = read_quantity(parts[2], "dB" if unit == "dBm" else unit) if parts[2:] else Fraction(1)
    if max(abs(start), abs(stop)) > _BEYOND_EVERY_LIMIT:
        raise ValueError("it is too large")
    return Range(start, stop, step)


def _range(key: str, parts: list[str], name: str, remarks: list[str]) -> list[int | float]:
    try:
        if len(parts) > 3 or schema.choices_of(key):
            raise ValueError("a range is three numbers")
        if len({has_unit(part) for part in [*parts, "1"][:3] if part.strip() != "0"}) > 1:
            raise ValueError("give a unit with all three numbers, or after brackets, as in (1:5:1) W")
        if _unit(key) == "dBm" and parts[2:] and split_unit(parts[1])[1].lower() == "db":
            raise ValueError(step_comes_last(parts))
        if _unit(key) == "dBm" and parts[2:] and split_unit(parts[2])[1].lower().endswith("w"):
            raise ValueError("for even steps in watts, put the unit after brackets, as in (1:5:1) W")
        for part in parts if schema.is_count(key) else ():
            require_plain_count(part, schema.limits_of(key)[1])
        steps = _bounds(key, parts)
        steps.check(parts, remarks)
        if steps.count > MAX_AXIS_POINTS:
            raise ValueError(f"an axis has at most {MAX_AXIS_POINTS:,} values")
    except ValueError as error:
        raise InputError(
            f"{name}: {shown(':'.join(parts))} is not allowed ({error}); "
            "give start:stop:step, or a list such as 1,2,5"
        ) from None
    # Over a common denominator each value is rounded once, so that 0:1:0.1 holds 0.3 and ends at 1.
    scale = math.lcm(steps.start.denominator, steps.step.denominator)
    first, stride = int(steps.start * scale), int(steps.step * scale)
    numerators = range(first, first + steps.count * stride, stride)
    return [top / scale if top % scale else top // scale for top in numerators]
