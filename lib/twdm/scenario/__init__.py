"""The scenario: every parameter of the model, with its default, unit, range and source."""

import difflib
import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, Self, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from twdm.scenario import placement

#: Each shorthand and the keys that it sets.
SHORTHANDS: dict[str, tuple[str, ...]] = {
    "power_dbm": ("power_alice_dbm", "power_bob_dbm"),
    "antennas": ("antennas_alice", "antennas_bob", "antennas_eve"),
    "beta": ("beta_alice", "beta_bob"),
    "distance_ris_m": ("distance_ris1_m", "distance_ris2_m"),
    "noise_dbm": ("noise_alice_dbm", "noise_bob_dbm", "noise_eve_dbm"),
}

# The paper sets σa² = σb² = 2σe².
_EVE_NOISE_OFFSET_DB = 10 * math.log10(2)

_MULTISTREAM_NEEDS = {
    "eve_receiver": ("optimal", "the ZF-MRC Eve is defined for one stream"),
    "power_allocation": ("fixed", "it divides the power itself"),
    "phases": ("gpg", "it designs the phases itself, starting from GPG"),
    "combiner_noise": ("scaled", "its log-det receivers have no combiner"),
}

_POWER: dict[str, Any] = {"unit": "dBm", "ge": -200, "le": 200}
_NOISE: dict[str, Any] = {"unit": "dBm", "ge": -300, "le": 200}
_ANTENNAS: dict[str, Any] = {"ge": 1, "le": 1024}
_FRACTION: dict[str, Any] = {"ge": 0, "le": 1}
_DISTANCE: dict[str, Any] = {"unit": "m", "ge": 0, "le": 1e7}
_ANGLE: dict[str, Any] = {"unit": "deg", "ge": -360, "le": 360}


def _key(default: Any, source: str, description: str, unit: str = "", **limits: Any) -> Any:
    """A scenario key. ``source`` is ``paper``, ``assumed`` (the paper gives no value) or ``extension``."""
    extra: dict[str, Any] = {"unit": unit, "source": source}
    return Field(default, description=description, json_schema_extra=extra, **limits)


class Scenario(BaseModel):
    """One setting of the network, frozen and validated. Bad input raises ``ValueError``.

    Takes any scenario key, and the shorthands ``power_dbm``, ``antennas``, ``beta``, ``distance_ris_m``
    and ``noise_dbm``. A specific key given beside its shorthand wins.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    power_alice_dbm: float = _key(27.0, "paper", "Alice's transmit power", **_POWER)
    power_bob_dbm: float = _key(27.0, "paper", "Bob's transmit power", **_POWER)
    antennas_alice: int = _key(8, "paper", "Antennas at Alice", **_ANTENNAS)
    antennas_bob: int = _key(8, "paper", "Antennas at Bob", **_ANTENNAS)
    antennas_eve: int = _key(8, "paper", "Antennas at Eve", **_ANTENNAS)
    ris_elements: int = _key(100, "paper", "Elements on each surface", ge=1, le=10_000_000)
    spacing_wavelengths: float = _key(0.5, "paper", "Element spacing of every array", "λ", gt=0, le=100)
    beta_alice: float = _key(0.9, "paper", "Share of Alice's power in her message", **_FRACTION)
    beta_bob: float = _key(0.9, "paper", "Share of Bob's power in his message", **_FRACTION)
    distance_ris1_m: float = _key(30.0, "paper", "Distance from Alice to RIS-1", **_DISTANCE)
    distance_ris2_m: float = _key(30.0, "paper", "Distance from Alice to RIS-2", **_DISTANCE)
    distance_bob_m: float = _key(80.0, "paper", "Distance from Alice to Bob", **_DISTANCE)
    distance_eve_m: float = _key(80.0, "paper", "Distance from Alice to Eve", **_DISTANCE)
    angle_ris1_deg: float = _key(22.5, "paper", "Direction from Alice to RIS-1", **_ANGLE)
    angle_ris2_deg: float = _key(157.5, "paper", "Direction from Alice to RIS-2", **_ANGLE)
    angle_bob_deg: float = _key(100.0, "paper", "Direction from Alice to Bob", **_ANGLE)
    angle_eve_deg: float = _key(80.0, "paper", "Direction from Alice to Eve", **_ANGLE)
    noise_alice_dbm: float = _key(-25.0, "assumed", "Noise power per antenna at Alice", **_NOISE)
    noise_bob_dbm: float = _key(-25.0, "assumed", "Noise power per antenna at Bob", **_NOISE)
    noise_eve_dbm: float = _key(
        -25.0 - _EVE_NOISE_OFFSET_DB, "assumed", "Noise power per antenna at Eve", "dBm", ge=-310, le=200
    )
    reference_gain_db: float = _key(0.0, "assumed", "Path gain α at 1 m", "dB", ge=-200, le=100)
    path_loss_exponent: float = _key(2.0, "assumed", "Path-loss exponent c", ge=0, le=10)
    direct_loss_db: float = _key(
        0.0, "extension", "Extra loss on the Alice–Bob link alone (blockage)", "dB", ge=0, le=1000
    )
    array_gain: Literal["none", "ris", "all"] = _key(
        "ris", "assumed", "Nodes whose element count multiplies a link's power gain; none is as printed"
    )
    surfaces: Literal["both", "ris1", "ris2", "none"] = _key("both", "paper", "Surfaces that are present")
    phases: Literal["gpg", "random"] = _key("gpg", "paper", "Rule for the surfaces' phases")
    trials: int = _key(200, "assumed", "Draws averaged under random phases", ge=1, le=1_000_000)
    seed: int = _key(0, "assumed", "Seed of the random draws", ge=0, le=2**63 - 1)
    beamformer: Literal["max-sv", "max-slnr", "multistream"] = _key(
        "max-sv", "paper", "Transmit design; multistream is not in the paper, and implies the optimal Eve"
    )
    combiner_noise: Literal["scaled", "printed"] = _key(
        "scaled", "assumed", "Noise after a ZF-MRC combiner v: σ²‖v‖² (scaled, physical) or σ² (printed)"
    )
    eve_receiver: Literal["zf-mrc", "optimal"] = _key(
        "zf-mrc", "paper", "The receiver that judges the leakage; optimal is not in the paper"
    )
    power_allocation: Literal["fixed", "equal", "es-1d", "es-2d", "hicf", "exact-1d", "exact-2d"] = _key(
        "fixed", "paper", "How β is chosen; fixed uses beta_alice and beta_bob"
    )
    phase_bits: int | None = _key(
        None, "extension", "Resolution of the surfaces' phases; off means continuous", "bit", ge=1, le=32
    )
    eve_angle_error_deg: float = _key(
        0.0, "extension", "Eve's assumed direction minus her true one", "deg", ge=-180, le=180
    )
    self_interference_db: float | None = _key(
        None,
        "extension",
        "Residual self-interference per antenna, relative to the node's own transmit power",
        "dB",
        ge=-300,
        le=0,
    )

    def __init__(self, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise ValueError(_explain(error)) from None

    if not TYPE_CHECKING:
        # Tells pydantic that __init__ only rewords errors, so that model_validate need not call it.
        __init__.__pydantic_base_init__ = True

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some keys or shorthands changed."""
        return type(self)(**{**self.model_dump(exclude_unset=True), **expand_shorthands(changes)})

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """As :meth:`replace`. Pydantic's own copy would skip the validation and ignore shorthands."""
        return self.replace(**(update or {}))

    @model_validator(mode="before")
    @classmethod
    def _resolve(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        values = {key: _plain(key, value) for key, value in expand_shorthands(given).items()}
        if str(values.get("beamformer")) == "multistream":
            values.setdefault("eve_receiver", "optimal")
        return values

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        values = dict(self)
        require_compatible(values)
        placement.require_apart(values)
        return self


_COUNTS = {key for key, field in Scenario.model_fields.items() if field.annotation in (int, int | None)}


def require_scenario(scenario: object) -> Scenario:
    """The argument, or a ``TypeError`` that says how to make a scenario."""
    if not isinstance(scenario, Scenario):
        raise TypeError(
            f"expected a twdm.Scenario, such as Scenario(ris_elements=128), not {type(scenario).__name__}"
        )
    return scenario


@cache
def fields_of(key: str) -> tuple[str, ...]:
    """The fields of :class:`Scenario` that a key or shorthand sets."""
    if key in SHORTHANDS:
        return SHORTHANDS[key]
    if key in Scenario.model_fields:
        return (key,)
    raise ValueError(unknown_key(key, [*Scenario.model_fields, *SHORTHANDS]))


def unknown_key(key: object, known: Iterable[str]) -> str:
    """The message for a key that is not known, with the nearest one that is."""
    nearest = difflib.get_close_matches(str(key), list(known), n=1, cutoff=0.5)
    return f"unknown key {key!r}" + (f"; did you mean {nearest[0]!r}?" if nearest else "")


def unit_of(key: str) -> str:
    """The unit of a key or shorthand; empty for a pure number or a choice."""
    return str(_schema(key)["unit"])


def source_of(key: str) -> str:
    """Where a key's default comes from: ``paper``, ``assumed`` or ``extension``."""
    return str(_schema(key)["source"])


@cache
def choices_of(key: str) -> tuple[str, ...]:
    """The values of a key that is a choice; empty for a number."""
    annotation = Scenario.model_fields[fields_of(key)[0]].annotation
    return get_args(annotation) if get_origin(annotation) is Literal else ()


def is_count(key: str) -> bool:
    """Whether a key takes whole numbers only."""
    return fields_of(key)[0] in _COUNTS


def is_optional(key: str) -> bool:
    """Whether ``None`` switches a key off."""
    return Scenario.model_fields[fields_of(key)[0]].default is None


@cache
def limits_of(key: str) -> tuple[float, float, bool]:
    """A numeric key's lower and upper limit, and whether the lower one is itself allowed."""
    rules = Scenario.model_fields[fields_of(key)[0]].metadata
    bounds = {
        name: getattr(rule, name) for rule in rules for name in ("ge", "gt", "le") if hasattr(rule, name)
    }
    return bounds.get("ge", bounds.get("gt")), bounds["le"], "ge" in bounds  # type: ignore[return-value]


def allowed(key: str) -> str:
    """What a key or shorthand accepts, in words."""
    if choices := choices_of(key):
        return "one of " + ", ".join(choices)
    low, high, closed = limits_of(key)
    span = f"from {low:,} to {int(high):,}" if closed else f"above {low:,} and up to {int(high):,}"
    text = f"a {'whole ' if is_count(key) else ''}number {span} {unit_of(key)}".rstrip()
    return text + (", or None for off" if is_optional(key) else "")


def checked(key: str, value: Any) -> Any:
    """One value of a key or shorthand as a plain Python value, or a ``ValueError`` that says what fits."""
    value = _plain(fields_of(key)[0], value)
    if choices := choices_of(key):
        valid = isinstance(value, str) and value in choices
    elif value is None:
        valid = is_optional(key)
    else:
        low, high, closed = limits_of(key)
        is_number = type(value) is int or (type(value) is float and not is_count(key))
        valid = is_number and (low <= value if closed else low < value) and value <= high
    if not valid:
        raise ValueError(_refusal(key, value))
    return value


def expand_shorthands(values: Mapping[str, Any]) -> dict[str, Any]:
    """The same settings in specific keys alone. Expand each layer of settings before merging layers."""
    expanded: dict[str, Any] = {}
    for key, value in values.items():
        if key in SHORTHANDS:
            expanded |= spread(key, checked(key, value))
    return expanded | {key: value for key, value in values.items() if key not in SHORTHANDS}


def spread(key: str, value: Any) -> dict[str, Any]:
    """The fields that a key or shorthand sets, with their values. ``value`` may be an array."""
    values = dict.fromkeys(fields_of(key), value)
    if key == "noise_dbm":
        values["noise_eve_dbm"] = value - _EVE_NOISE_OFFSET_DB
    return values


def require_compatible(values: Mapping[str, Any]) -> None:
    """Raise a ``ValueError`` that names each choice which makes no sense beside the beamformer."""
    if values["beamformer"] == "multistream":
        clashes = [
            f"{key}={values[key]!r} ({reason}; use {needed!r})"
            for key, (needed, reason) in _MULTISTREAM_NEEDS.items()
            if values[key] != needed
        ]
        if clashes:
            raise ValueError("beamformer='multistream' cannot be used with " + " or ".join(clashes))


def _schema(key: str) -> dict[str, Any]:
    extra = Scenario.model_fields[fields_of(key)[0]].json_schema_extra
    assert isinstance(extra, dict)
    return extra


def _plain(field: str, value: Any) -> Any:
    """NumPy scalars as Python's, and 1e3 as a count."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, float) and value.is_integer() and field in _COUNTS:
        return int(value)
    return value


def _refusal(key: str, value: Any) -> str:
    return f"{key}: {value!r} is not allowed; give {allowed(key)}"


def _explain(error: ValidationError) -> str:
    messages = []
    for problem in error.errors():
        if not problem["loc"]:
            messages.append(problem["msg"].removeprefix("Value error, "))
        elif problem["type"] == "extra_forbidden":
            messages.append(unknown_key(problem["loc"][0], [*Scenario.model_fields, *SHORTHANDS]))
        else:
            messages.append(_refusal(str(problem["loc"][0]), problem["input"]))
    return "\n".join(messages)
