"""The scenario: the keys, validated alone and together."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from pydantic import ValidationError, model_validator

from twdm.scenario import placement
from twdm.scenario.combinations import require_compatible
from twdm.scenario.keys import SHORTHANDS, Keys
from twdm.scenario.messages import explain, refusal
from twdm.scenario.schema import (
    COUNTS,
    INFINITIES,
    choices_of,
    fields_of,
    is_count,
    is_optional,
    limits_of,
    spread,
    word_of,
)


class Scenario(Keys):
    """One setting of the network, frozen and validated. Bad input raises ``ValueError``.

    Takes any scenario key, and the shorthands ``power_dbm``, ``antennas``, ``beta``, ``distance_ris_m``
    and ``noise_dbm``. A specific key given beside its shorthand wins.
    """

    def __init__(self, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise ValueError(explain(error)) from None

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
        checked("rician_k_db", values.get("rician_k_db"))
        if str(values.get("beamformer")) == "multistream":
            values.setdefault("eve_receiver", "optimal")
        return values

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        values = dict(self)
        require_compatible(values)
        placement.require_apart(values)
        return self


def require_scenario(scenario: object) -> Scenario:
    """The argument, or a ``TypeError`` that says how to make a scenario."""
    if not isinstance(scenario, Scenario):
        raise TypeError(
            f"expected a twdm.Scenario, such as Scenario(ris_elements=128), not {type(scenario).__name__}"
        )
    return scenario


def checked(key: str, value: Any) -> Any:
    """One value of a key or shorthand as a plain Python value, or a ``ValueError`` that says what fits."""
    value = _plain(fields_of(key)[0], value)
    if choices := choices_of(key):
        valid = isinstance(value, str) and value in choices
    elif value is None:
        valid = is_optional(key)
    elif isinstance(value, str):
        valid = bool(value) and value == word_of(key)
    else:
        low, high, closed = limits_of(key)
        is_number = type(value) is int or (type(value) is float and not is_count(key))
        valid = is_number and (low <= value if closed else low < value) and value <= high
    if not valid:
        raise ValueError(refusal(key, value))
    return value


def expand_shorthands(values: Mapping[str, Any]) -> dict[str, Any]:
    """The same settings in specific keys alone. Expand each layer of settings before merging layers."""
    expanded: dict[str, Any] = {}
    for key, value in values.items():
        if key in SHORTHANDS:
            expanded |= spread(key, checked(key, value))
    return expanded | {key: value for key, value in values.items() if key not in SHORTHANDS}


def _plain(field: str, value: Any) -> Any:
    """NumPy scalars as Python's, 1e3 as a count, and a sweep's infinite coordinate as what it stands for."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, float) and value.is_integer() and field in COUNTS:
        return int(value)
    if isinstance(value, float) and field in INFINITIES:
        return INFINITIES[field].get(value, value)
    return value
