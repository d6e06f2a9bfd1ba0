"""A figure's resolved and validated input.

From weakest to strongest: the defaults, the figure's settings in the paper, a parameter file's top level,
and the figure's own block. What a figure sweeps, compares or pins is not overridden by the top level.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from twdm.inputs.catalog import FIGURES, FigureSpec, Option
from twdm.inputs.errors import InputError, shown
from twdm.inputs.values import (
    SCENARIO_KEYS,
    read_axis,
    read_keys,
    read_number,
    read_value,
    require_plain_count,
    written,
)
from twdm.scenario import Scenario, choices_of, expand_shorthands, fields_of, placement, spread
from twdm.study.axes import read_axes
from twdm.study.gaps import find_gaps, scenario_under

_DEFAULTS = Scenario().model_dump()


@dataclass(frozen=True)
class Notice:
    """A setting that did not do to a figure what its author may expect."""

    setting: str
    figure: str
    reason: str
    #: What the setting does to the figure, as the verb of a sentence.
    effect: str = "had no effect on"


@dataclass(frozen=True)
class FigureSetup:
    """All that ``compute`` and ``plot`` need. A swept key keeps its default in ``scenario``."""

    name: str
    scenario: Scenario
    axes: Mapping[str, tuple[Any, ...]]
    options: Mapping[str, Any]
    notices: tuple[Notice, ...] = ()

    @property
    def title(self) -> str:
        return FIGURES[self.name].title

    def parameters(self) -> dict[str, Any]:
        """Every setting that reaches the figure, as a block from which :func:`resolve` gives this setup."""
        fixed = fixed_keys(FIGURES[self.name])
        scenario = {key: value for key, value in self.scenario.model_dump().items() if key not in fixed}
        return scenario | {key: list(values) for key, values in self.axes.items()} | dict(self.options)


def resolve(name: str, top_level: Mapping[str, Any] | None = None, *blocks: Mapping[str, Any]) -> FigureSetup:
    """The setup of a figure, from a file's top level and blocks of the figure's own keys, weakest first."""
    spec = FIGURES[name]
    own = expand_shorthands(spec.settings)
    general = {
        key: read_value(key, value)
        for key, value in read_keys((top_level or {}).items(), SCENARIO_KEYS).items()
    }
    layers = [read_block(name, block.items()) for block in blocks]
    chosen = {key: value for layer in layers for key, value in layer.items()}
    specific = [
        {key: value for key, value in layer.items() if key not in spec.axes and key not in spec.options}
        for layer in layers
    ]

    values = dict(own)
    for layer in (general, *specific):
        expanded = expand_shorthands(layer)
        values |= {key: value for key, value in expanded.items() if not _obstacle(spec, key, value)}

    axes = {key: chosen.get(key) or _read_own(spec, key, axis.default) for key, axis in spec.axes.items()}
    options = {key: chosen.get(key, option.default) for key, option in spec.options.items()}
    moving = {key: axes[key] for key in axes if key in SCENARIO_KEYS and placement.moves_a_node(key)}
    # A figure that places a node itself can start from any free place.
    free = {key: _DEFAULTS[key] + np.arange(4) for key in spec.compares if key.startswith("distance_")}
    scenario = scenario_under(values | expand_shorthands(spec.pinned), moving | free)
    notices = list(_notices(name, general, specific))
    if gaps := find_gaps(dict(scenario), read_axes(moving)).warning:
        notices.append(Notice(", ".join(moving), name, gaps, "leaves gaps in"))
    return FigureSetup(name, scenario, axes, options, tuple(notices))


def read_block(name: str, pairs: Iterable[tuple[object, Any]]) -> dict[str, Any]:
    """A figure's own block, each value read and checked: scenario keys, axes and options."""
    spec = FIGURES[name]
    typed = read_keys(pairs, (*SCENARIO_KEYS, *spec.axes, *spec.options))
    return {key: _read_own(spec, key, value) for key, value in typed.items()}


def fixed_keys(spec: FigureSpec) -> dict[str, str]:
    """The scenario keys that the figure sets itself, each with the reason."""
    reasons = dict.fromkeys(spec.compares, "the figure compares its own values")
    reasons |= {key: f"held at {value} there" for key, value in spec.pinned.items()}
    reasons |= {
        key: f"swept there; to choose the values, set {key} in the figure's own block"
        for key in spec.axes
        if key in SCENARIO_KEYS
    }
    return {field: reason for key, reason in reasons.items() for field in fields_of(key)}


def describe(notices: Iterable[Notice]) -> list[str]:
    """Notices as sentences, one for all the figures that share a setting and a reason."""
    groups: dict[tuple[str, str, str], list[str]] = {}
    for notice in dict.fromkeys(notices):
        groups.setdefault((notice.setting, notice.effect, notice.reason), []).append(notice.figure)
    return [
        f"{setting} {effect} {', '.join(figures)}: {reason}"
        for (setting, effect, reason), figures in groups.items()
    ]


def _obstacle(spec: FigureSpec, field: str, value: Any) -> str | None:
    """Why a value does not reach the figure, if it does not."""
    if value in spec.excludes.get(field, ()):
        return "not defined there"
    return fixed_keys(spec).get(field)


def _notices(name: str, general: Mapping[str, Any], specific: list[dict[str, Any]]) -> Iterable[Notice]:
    spec = FIGURES[name]
    own, pinned = expand_shorthands(spec.settings), expand_shorthands(spec.pinned)
    in_blocks = {key: value for layer in specific for key, value in expand_shorthands(layer).items()}

    def outcome(field: str, value: Any, is_general: bool) -> tuple[str, ...] | None:
        """The reason for a notice, and its effect unless the value was ignored."""
        reason = _obstacle(spec, field, value)
        if is_general and not reason and in_blocks.get(field, value) != value:
            reason = "set again in the figure's own block"
        if not reason:
            displaces = is_general and own.get(field, value) != value
            return (f"it replaces the figure's own {own[field]}", "also applies to") if displaces else None
        # Asking for a pinned value, or spelling a default out at the top level, asks for no change.
        is_idle = value == pinned[field] if field in pinned else is_general and value == _DEFAULTS[field]
        return None if is_idle else (reason,)

    for layer in (general, *specific):
        for key, given in layer.items():
            setting = f"{key} = {written(given)}"
            outcomes = {
                field: outcome(field, value, layer is general) for field, value in spread(key, given).items()
            }
            is_uniform = len(set(outcomes.values())) == 1
            for field, found in outcomes.items():
                if found:
                    yield Notice(setting if is_uniform else f"{field} (from {setting})", name, *found)


def _read_own(spec: FigureSpec, key: str, typed: Any) -> Any:
    if key in spec.options:
        return _read_option(key, spec.options[key], typed)
    if key not in spec.axes:
        return read_value(key, typed)
    axis = spec.axes[key]
    values = read_axis(axis.like or key, typed, name=key)
    if len(values) > axis.max_points:
        raise InputError(
            f"{key}: {shown(typed)} has {len(values):,} values; give at most {axis.max_points:,}"
        )
    if choices_of(axis.like or key):
        return values
    # Lines are drawn in this order, with "off" last.
    return tuple(sorted(values, key=lambda value: np.inf if value is None else value))


def _read_option(key: str, option: Option, typed: Any) -> Any:
    whole = isinstance(option.default, int)
    reason = ""
    try:
        if whole and isinstance(typed, str):
            require_plain_count(typed, option.high)
        value = read_number(typed, option.unit) if isinstance(typed, str) else typed
    except ValueError as error:
        reason = f" ({error})"
    else:
        is_number = isinstance(value, int | float | np.integer) and not isinstance(value, bool)
        if is_number and option.low <= value <= option.high and (not whole or value == int(value)):
            return int(value) if whole else float(value)
    span = f"from {option.low:,} to {option.high:,} {option.unit}".rstrip()
    raise InputError(f"{key}: {shown(typed)} is not allowed{reason}; give a {'whole ' * whole}number {span}")
